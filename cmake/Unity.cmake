# Compiles a target's sources as one unit for each folder, so that their headers and templates are
# parsed and instantiated once. Each further argument, such as "codec+io", names folders that share a
# unit. CMake leaves out any source that has definitions or options of its own.
#
# A Highway kernel includes itself once for every instruction set. So kernels form a second unit,
# which does the same.
function(pbrbake_compile_by_folder target)
  if(NOT PBRBAKE_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  set(kernel_folders)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    foreach(group IN LISTS ARGN)
      string(REPLACE + ";" members ${group})
      if(folder IN_LIST members)
        list(GET members 0 folder)
      endif()
    endforeach()
    file(STRINGS ${source} is_kernel REGEX "^#define HWY_TARGET_INCLUDE")
    if(is_kernel)
      set_source_files_properties(${source} PROPERTIES HEADER_FILE_ONLY ON)
      list(APPEND kernel_folders ${folder})
      string(APPEND ${folder}_kernels "#undef HWY_TARGET_INCLUDE\n#include \"${source}\"\n")
    else()
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endif()
  endforeach()

  list(REMOVE_DUPLICATES kernel_folders)
  foreach(folder IN LISTS kernel_folders)
    set(unit ${CMAKE_CURRENT_BINARY_DIR}/Unity/${folder}_kernels.cpp)
    set(name_itself "#undef HWY_TARGET_INCLUDE\n#define HWY_TARGET_INCLUDE \"${unit}\"\n")
    file(CONFIGURE OUTPUT ${unit} @ONLY
      CONTENT "${name_itself}#include <hwy/foreach_target.h>\n${${folder}_kernels}${name_itself}")
    target_sources(${target} PRIVATE ${unit})
  endforeach()
endfunction()
