find_package(Catch2 REQUIRED)
find_package(benchmark REQUIRED)
find_package(Squish REQUIRED)
find_package(Stb REQUIRED)
find_package(TIFF REQUIRED)
find_package(TurboJpeg REQUIRED)

# Made-up environments and independent references, for tests and benchmarks alike.
add_library(test_references STATIC support/accuracy.cpp support/bc1_peers.cpp support/commands.cpp
  support/cube_flaws.cpp support/photoshop.cpp support/random_scene.cpp support/rooms.cpp support/scenes.cpp
  support/workspace.cpp)
pbrbake_compile_by_folder(test_references)
target_include_directories(test_references PUBLIC . ../lib/src)
target_link_libraries(test_references PUBLIC pbrbake pbrbake_headers PRIVATE Squish::Squish Stb::Stb TIFF::TIFF)

add_library(test_harness STATIC support/chart.cpp support/main.cpp support/materials.cpp support/mesa.cpp
  support/shader.cpp)
pbrbake_compile_by_folder(test_harness)
target_link_libraries(test_harness PUBLIC test_references Catch2::Catch2 street_passes)
target_compile_options(test_harness PUBLIC ${pbrbake_cold_options})
# Catch2's own code is slow to optimise, and little time is spent in it.
set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS -O0)
set_source_files_properties(support/commands.cpp support/workspace.cpp PROPERTIES
  COMPILE_DEFINITIONS "PBRBAKE_BIN=\"${CMAKE_RUNTIME_OUTPUT_DIRECTORY}\";PBRBAKE_SOURCE=\"${PROJECT_SOURCE_DIR}\"")

# All that the tests need. It leaves out the benchmarks, and what is built only for the linters.
add_custom_target(all_tests)

include(Catch)
function(add_test_program name label)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_executable(${name} ${sources})
  pbrbake_compile_by_folder(${name} core+sphere+shading+codec+filter io+compatibility+portable+fuzz
    material+lint effects+probe+trace+render jobs+build+cli clients+techniques)
  target_link_libraries(${name} PRIVATE test_harness)
  add_dependencies(${name} pbrbake_cli cubemapgen sample-sky)
  add_dependencies(all_tests ${name})
  catch_discover_tests(${name} PROPERTIES LABELS ${label} ${catch_skip_property})
endfunction()

if(PBRBAKE_INSTALL)
  add_test_program(packaging_tests packaging packaging/*.cpp)
  add_dependencies(packaging_tests man_pages)
  # Built here too, for the linters.
  add_executable(bake_sky packaging/consumer/main.cpp)
  target_link_libraries(bake_sky PRIVATE pbrbake)
endif()

add_test_program(unit_tests unit
  core/*.cpp sphere/*.cpp shading/*.cpp codec/*.cpp io/*.cpp filter/*.cpp material/*.cpp lint/*.cpp effects/*.cpp
  probe/*.cpp trace/*.cpp render/*.cpp jobs/*.cpp build/*.cpp cli/*.cpp compatibility/*.cpp portable/*.cpp
  fuzz/*_test.cpp)

# Each program of today's manual must compile. One without a `main` becomes the body of a function.
foreach(page README.md docs/library.md)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${page})
  file(READ ${PROJECT_SOURCE_DIR}/${page} text)
  while(text MATCHES "```cpp\n((#include[^\n]*\n+)*)([^`]*)```(.*)")
    set(includes "${CMAKE_MATCH_1}")
    set(code "${CMAKE_MATCH_3}")
    set(text "${CMAKE_MATCH_4}")
    string(MD5 name "${code}")
    if(NOT code MATCHES "int main")
      set(code "void example() {\n${code}}\n")
    endif()
    file(CONFIGURE OUTPUT manual/${name}.cpp CONTENT "${includes}${code}")
    list(APPEND manual_programs ${CMAKE_CURRENT_BINARY_DIR}/manual/${name}.cpp)
  endwhile()
endforeach()
add_library(manual_programs OBJECT ${manual_programs})
target_link_libraries(manual_programs PRIVATE pbrbake)
target_compile_options(manual_programs PRIVATE -O0 -Wno-unused-variable)
set_target_properties(manual_programs PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
add_dependencies(all_tests manual_programs)

# For the linters.
add_library(no_commands OBJECT portable/target/no_commands.cpp)
target_link_libraries(no_commands PRIVATE test_references)

add_library(fuzz_targets STATIC fuzz/targets.cpp)
target_link_libraries(fuzz_targets PUBLIC test_references)
target_compile_options(fuzz_targets PRIVATE ${pbrbake_cold_options})
target_link_libraries(unit_tests PRIVATE fuzz_targets TBB::tbb TurboJpeg::TurboJpeg)
if(CMAKE_CXX_FLAGS MATCHES fuzzer-no-link)
  add_executable(fuzzer fuzz/main.cpp)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
else()
  # For the linters.
  add_library(fuzzer OBJECT fuzz/main.cpp)
endif()
target_link_libraries(fuzzer PRIVATE fuzz_targets)

add_test_program(peer_tests peers clients/*.cpp techniques/*.cpp)
add_dependencies(peer_tests rainy-street)
add_test_program(corpus_tests corpus corpus/*.cpp)

# These take long. With a cost they start first, and do not end alone.
if(PBRBAKE_PYTHON)
  find_package(Python REQUIRED)
  function(add_python_test name file)
    add_test(NAME "Python: ${name}" COMMAND Python::Interpreter -B -m pytest -q -rs -p no:cacheprovider
      ${CMAKE_CURRENT_SOURCE_DIR}/python/${file} ${ARGN})
    set_tests_properties("Python: ${name}" PROPERTIES LABELS python COST 2 ${skip_property}
      ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;BUILD=${PROJECT_BINARY_DIR}")
  endfunction()
  add_python_test(cycles test_cycles.py)
  add_python_test("install in clients" test_install.py -m clients)
  add_python_test(install test_install.py -m "not clients")
  add_python_test(module test_module.py)
  add_dependencies(all_tests python)
endif()

file(GLOB web_tests RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/clients/web CONFIGURE_DEPENDS clients/web/*.test.js)
foreach(file IN LISTS web_tests)
  add_test(NAME "Web: ${file}" COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/clients/web/run.sh ${file})
  set_tests_properties("Web: ${file}" PROPERTIES LABELS web COST 1 ${skip_property}
    ENVIRONMENT PBRBAKE=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/pbrbake)
endforeach()

add_executable(bench_steps bench/steps.cpp)
target_link_libraries(bench_steps PRIVATE test_references benchmark::benchmark)
foreach(name accuracy bc1 bc7 field radiance rdo uastc wet)
  add_executable(bench_${name} bench/${name}.cpp)
  target_link_libraries(bench_${name} PRIVATE test_references Zstd::Zstd)
endforeach()
