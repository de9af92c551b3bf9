# The component `tools` has pbrbake::cli, pbrbake::cubemapgen and pbrbake_add_bake(). The component
# `library` has pbrbake::pbrbake, which is static and so needs its dependencies' development files.
# With no component named, both are loaded.
include("${CMAKE_CURRENT_LIST_DIR}/pbrbakeTools.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/AddBake.cmake")

if(NOT pbrbake_FIND_COMPONENTS OR "library" IN_LIST pbrbake_FIND_COMPONENTS)
  include(CMakeFindDependencyMacro)
  list(PREPEND CMAKE_MODULE_PATH "${CMAKE_CURRENT_LIST_DIR}")
  foreach(pbrbake_needs IN ITEMS Deflate fmt hwy pugixml Stb TBB tinyexr tomlplusplus TurboJpeg ZLIB zstd)
    find_dependency(${pbrbake_needs})
  endforeach()
  list(POP_FRONT CMAKE_MODULE_PATH)
  include("${CMAKE_CURRENT_LIST_DIR}/pbrbakeLibrary.cmake")
endif()
