file(GLOB sources CONFIGURE_DEPENDS pbrbake/*.cpp)
add_executable(pbrbake_cli ${sources})
add_executable(pbrbake::cli ALIAS pbrbake_cli)
set_target_properties(pbrbake_cli PROPERTIES OUTPUT_NAME pbrbake EXPORT_NAME cli)
target_link_libraries(pbrbake_cli PRIVATE pbrbake CLI11::CLI11 pbrbake_headers)
# Nothing here is hot, and CLI11 compiles in half the time.
target_compile_options(pbrbake_cli PRIVATE ${pbrbake_cold_options})
if(PBRBAKE_WITH_OIIO)
  add_dependencies(pbrbake_cli pbrbake_oiio)
endif()

add_executable(cubemapgen cubemapgen/main.cpp)
add_executable(pbrbake::cubemapgen ALIAS cubemapgen)
target_link_libraries(cubemapgen PRIVATE pbrbake)

if(PBRBAKE_STATIC_PROGRAMS)
  include(${PROJECT_SOURCE_DIR}/cmake/StaticPrograms.cmake)
  pbrbake_link_statically(pbrbake_cli cubemapgen)
endif()

if(WIN32)
  enable_language(RC)
  foreach(program pbrbake_cli cubemapgen)
    target_sources(${program} PRIVATE windows/program.rc)
    target_link_options(${program} PRIVATE $<$<BOOL:${MSVC}>:/MANIFEST:NO>)
  endforeach()
endif()

if(PBRBAKE_INSTALL)
  add_executable(man_pages man_pages/main.cpp)
  target_link_libraries(man_pages PRIVATE pbrbake pbrbake_headers)
  add_custom_command(TARGET man_pages POST_BUILD
    COMMAND man_pages ${PROJECT_BINARY_DIR}/pages VERBATIM)
endif()

if(PROJECT_IS_TOP_LEVEL OR PBRBAKE_BUILD_TESTS)
  add_executable(sample-sky sample_sky/main.cpp)
  target_link_libraries(sample-sky PRIVATE pbrbake)
endif()
