# Compiles a target's sources as one unit for each folder. A folder's files use much the same headers
# and templates, which are then parsed and instantiated once.
#
# A Highway kernel is compiled alone, since it includes itself once for every instruction set. So is
# a source with definitions or options of its own: CMake leaves those out.
function(pbrbake_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${PBRBAKE_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    file(STRINGS ${source} is_kernel REGEX "^#define HWY_TARGET_INCLUDE")
    if(NOT is_kernel)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME folder)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endif()
  endforeach()
endfunction()
