# The unit tests of the library, for another system: by scripts/cross.sh, or with the preset conda.
find_package(Catch2 REQUIRED CONFIG PATHS /usr/lib/cmake/Catch2)
include(Catch)

set(tests ${PROJECT_SOURCE_DIR}/tests)
set(patterns core sphere shading codec io filter material lint effects probe render)
list(TRANSFORM patterns REPLACE .+ ${tests}/\\0/*.cpp)
file(GLOB sources CONFIGURE_DEPENDS ${patterns})
# These link libsquish and libjpeg-turbo, as references.
list(FILTER sources EXCLUDE REGEX "/(block|ordinary)_test.cpp$")
foreach(name accuracy chart cube_flaws main materials photoshop random_scene rooms scenes workspace)
  list(APPEND sources ${tests}/support/${name}.cpp)
endforeach()

add_executable(library_tests EXCLUDE_FROM_ALL ${sources} no_commands.cpp)
pbrbake_compile_by_folder(library_tests)
target_include_directories(library_tests PRIVATE ${tests} ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(library_tests PRIVATE pbrbake pbrbake_headers TBB::tbb)
# Version 2 is only a header, which is among PBRBAKE_HEADERS.
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_link_libraries(library_tests PRIVATE Catch2::Catch2)
endif()
target_compile_options(library_tests PRIVATE -O1)
set_source_files_properties(${tests}/support/main.cpp PROPERTIES COMPILE_OPTIONS -O0)
set_source_files_properties(${tests}/support/workspace.cpp PROPERTIES
  COMPILE_DEFINITIONS PBRBAKE_SOURCE="${PROJECT_SOURCE_DIR}")
if(WIN32)
  enable_language(RC)
  target_sources(library_tests PRIVATE ${PROJECT_SOURCE_DIR}/tools/windows/program.rc)
endif()
catch_discover_tests(library_tests PROPERTIES ${catch_skip_property})
