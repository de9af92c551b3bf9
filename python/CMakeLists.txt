# Puts the package together in python/pbrbake of the build folder.
find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED)

set(package ${CMAKE_CURRENT_BINARY_DIR}/pbrbake)
pybind11_add_module(_native NO_EXTRAS native.cpp)
target_link_libraries(_native PRIVATE pbrbake)
target_compile_options(_native PRIVATE ${pbrbake_cold_options})
set_target_properties(_native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
pbrbake_look_in(_native /lib/pbrbake)
if(LINUX)
  # A host such as Blender has its own copies of the same libraries.
  target_link_options(_native PRIVATE LINKER:--exclude-libs,ALL)
endif()

file(GLOB sources CONFIGURE_DEPENDS pbrbake/*.py pbrbake/*.pyi)
# The program runs the tasks of a build.
set(copies COMMAND ${CMAKE_COMMAND} -E make_directory ${package}/bin ${package}/lib/pbrbake
  COMMAND ${CMAKE_COMMAND} -E copy ${sources} ${package}
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:pbrbake_cli> ${package}/bin)
set(needs _native pbrbake_cli ${sources} write_stubs.py)
foreach(module IN LISTS pbrbake_modules)
  list(APPEND copies COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:${module}> ${package}/lib/pbrbake)
  list(APPEND needs ${module})
endforeach()
add_custom_command(OUTPUT ${package}/__init__.pyi ${copies}
  COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR}
    ${Python_EXECUTABLE} -c "import runpy, sys; runpy.run_path(sys.argv[1], run_name='__main__')"
    ${CMAKE_CURRENT_SOURCE_DIR}/write_stubs.py
  DEPENDS ${needs} VERBATIM)
add_custom_target(python ALL DEPENDS ${package}/__init__.pyi)
