find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS pbrbake/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(pbrbake_commands OBJECT ${sources})
pbrbake_compile_by_folder(pbrbake_commands)
# Manifests and depfiles need the library's own headers: see docs/library.md.
target_include_directories(pbrbake_commands PUBLIC pbrbake ../lib/src)
target_link_libraries(pbrbake_commands PUBLIC pbrbake fmt::fmt nlohmann_json::nlohmann_json)
# Nothing here is hot, and the header-only libraries compile in half the time.
target_compile_options(pbrbake_commands PUBLIC $<$<CONFIG:Release>:-O1>)

add_executable(pbrbake_cli pbrbake/main.cpp)
add_executable(pbrbake::cli ALIAS pbrbake_cli)
set_target_properties(pbrbake_cli PROPERTIES OUTPUT_NAME pbrbake EXPORT_NAME cli)
target_link_libraries(pbrbake_cli PRIVATE pbrbake_commands CLI11::CLI11)
if(PBRBAKE_WITH_OIIO)
  add_dependencies(pbrbake_cli pbrbake_oiio)
endif()

add_executable(cubemapgen cubemapgen/main.cpp)
add_executable(pbrbake::cubemapgen ALIAS cubemapgen)
target_include_directories(cubemapgen PRIVATE ../lib/src)
target_link_libraries(cubemapgen PRIVATE pbrbake)

if(PBRBAKE_INSTALL)
  add_executable(pbrbake-pages pages/main.cpp)
  target_link_libraries(pbrbake-pages PRIVATE pbrbake_commands)
  add_custom_command(TARGET pbrbake-pages POST_BUILD
    COMMAND pbrbake-pages ${PROJECT_BINARY_DIR}/pages VERBATIM)
endif()

if(PROJECT_IS_TOP_LEVEL OR PBRBAKE_BUILD_TESTS)
  add_executable(sample-sky sample_sky/main.cpp)
  target_link_libraries(sample-sky PRIVATE pbrbake)
endif()
