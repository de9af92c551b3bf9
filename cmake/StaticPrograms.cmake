# Loading shared libraries would take most of a program's start. So these programs hold their own
# copy of each one that the system has as an archive, and the shared one is then not needed.
function(pbrbake_link_statically)
  set(archives)
  foreach(name deflate pugixml stb turbojpeg z zstd)
    find_library(pbrbake_${name}_ARCHIVE lib${name}.a)
    if(pbrbake_${name}_ARCHIVE)
      list(APPEND archives ${pbrbake_${name}_ARCHIVE})
    endif()
  endforeach()
  add_library(pbrbake_tinyexr OBJECT ${PROJECT_SOURCE_DIR}/lib/portable/tinyexr.cpp)
  target_compile_options(pbrbake_tinyexr PRIVATE -w -O2)
  target_link_libraries(pbrbake_tinyexr PRIVATE tinyexr::tinyexr)
  foreach(program IN LISTS ARGN)
    target_sources(${program} PRIVATE $<TARGET_OBJECTS:pbrbake_tinyexr>)
    # CMake puts these after our library, and before the shared ones that it names.
    target_link_libraries(${program} PRIVATE ${archives})
        # oneTBB has no archive, and brings the shared C++ library with it.
    target_link_options(${program} PRIVATE LINKER:--as-needed)
endforeach()
endfunction()
