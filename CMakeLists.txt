cmake_minimum_required(VERSION 3.25)
project(pbrbake VERSION 0.1.0 DESCRIPTION "Asset baking for physically based rendering" LANGUAGES CXX)

option(PBRBAKE_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(PBRBAKE_INSTALL "Make the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(PBRBAKE_WITH_OIIO "Build the OpenImageIO module" ON)
option(PBRBAKE_UNITY "Compile the sources of each folder as one unit" ON)
option(PBRBAKE_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)

add_compile_options(
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
  $<$<BOOL:${PBRBAKE_WERROR}>:-Werror>
  # Only the fused multiply-adds that the code asks for, so that targets give the same bytes.
  -ffp-contract=off
  # Lets a square root be one instruction. It changes no result.
  -fno-math-errno)

include(cmake/Unity.cmake)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

add_subdirectory(lib)
add_subdirectory(tools)
include(cmake/AddBake.cmake)
if(PBRBAKE_INSTALL)
  include(cmake/Install.cmake)
endif()
if(PBRBAKE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
