cmake_minimum_required(VERSION 3.25)
project(pbrbake VERSION 0.1.0 DESCRIPTION "Asset baking for physically based rendering" LANGUAGES CXX)

option(PBRBAKE_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(PBRBAKE_INSTALL "Make the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(PBRBAKE_PYTHON "Build the Python module" OFF)
option(PBRBAKE_UNITY "Compile many sources as one unit" ON)
option(PBRBAKE_WERROR "Treat warnings as errors" $ENV{PBRBAKE_WERROR})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)

set(options
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
  # Only the fused multiply-adds that the code asks for, so that targets give the same bytes.
  -ffp-contract=off
  # Lets a square root be one instruction. It changes no result.
  -fno-math-errno)
if(MSVC)
  message(FATAL_ERROR "pbrbake needs GCC or Clang. For Windows, scripts/cross.sh builds it with MinGW.")
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES aarch64)
  # Highway marks its NEON code as needing the crypto extension, and GCC then inlines it nowhere else.
  # None of those instructions is used.
  list(APPEND options -fsigned-char -Wno-psabi -march=armv8-a+crypto)
elseif(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC keeps AVX values on a stack that Windows aligns to 16 bytes only (its bug 54412).
  list(APPEND options -Wa,-muse-unaligned-vector-move -Wa,-mbig-obj)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC collects its garbage less often, and so compiles sooner. A unit still takes under 2 GB.
  list(APPEND options --param=ggc-min-heapsize=1000000)
endif()
add_compile_options(${options} $<$<BOOL:${PBRBAKE_WERROR}>:-Werror>)
# For code that is not hot, and so may as well compile quickly.
set(pbrbake_cold_options $<$<CONFIG:Release>:-O1>)
if(CMAKE_CXX_FLAGS MATCHES -fsanitize=address AND NOT CMAKE_CXX_FLAGS MATCHES fuzzer)
  set(pbrbake_cold_options -O0)
endif()
if(WIN32)
  add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN _CRT_SECURE_NO_WARNINGS)
endif()

include(cmake/Unity.cmake)
include(cmake/Dependencies.cmake)

include(CMakeDependentOption)
cmake_dependent_option(PBRBAKE_STATIC_PROGRAMS "Link libraries into the programs, for a quick start" ON
  "LINUX;CMAKE_CXX_COMPILER_ID STREQUAL GNU;NOT PBRBAKE_HEADERS" OFF)

# The library also goes into shared ones, such as the Python module.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# Otherwise none of its functions would be inlined.
add_compile_options($<$<PLATFORM_ID:Linux>:-fno-semantic-interposition>)

if(PBRBAKE_INSTALL OR PBRBAKE_PYTHON)
  set(pbrbake_library_folders ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES} ${Embree_INCLUDE_DIR}/../lib)
  configure_file(cmake/CarryLibraries.cmake.in CarryLibraries.cmake @ONLY)
endif()

add_subdirectory(lib)
add_subdirectory(tools)
if(PBRBAKE_PYTHON)
  add_subdirectory(python)
endif()
include(cmake/AddBake.cmake)
if(PBRBAKE_INSTALL)
  include(cmake/Install.cmake)
endif()
if(PBRBAKE_BUILD_TESTS)
  enable_testing()
  # The exit status of a test that is skipped. Catch2 3 insists on 4, which to pytest is an error.
  set(skip_property SKIP_RETURN_CODE 77)
  set(catch_skip_property SKIP_RETURN_CODE 4)
  if(PBRBAKE_HEADERS)
    add_subdirectory(tests/portable/target)
  else()
    add_subdirectory(shaders_ref/example)
    add_subdirectory(tests)
  endif()
endif()
