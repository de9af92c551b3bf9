cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

if(PBRBAKE_URL)
  include(FetchContent)
  FetchContent_Declare(pbrbake GIT_REPOSITORY ${PBRBAKE_URL} GIT_TAG main)
  FetchContent_MakeAvailable(pbrbake)
else()
  find_package(pbrbake 0.1 REQUIRED)
endif()

add_executable(bake_sky main.cpp)
target_link_libraries(bake_sky PRIVATE pbrbake::pbrbake)

pbrbake_add_bake(table ALL COMMAND brdf-table OUTPUT table.dds OPTIONS --size 8)
