find_package(CLI11 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS pbrbake/*.cpp)
add_executable(pbrbake_cli ${sources})
set_target_properties(pbrbake_cli PROPERTIES OUTPUT_NAME pbrbake)
target_link_libraries(pbrbake_cli
  PRIVATE pbrbake CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
# Nothing here is hot, and the header-only libraries compile in half the time.
target_compile_options(pbrbake_cli PRIVATE $<$<CONFIG:Release>:-O1>)
if(PBRBAKE_WITH_OIIO)
  add_dependencies(pbrbake_cli pbrbake_oiio)
endif()

add_executable(sample-sky sample_sky/main.cpp)
target_link_libraries(sample-sky PRIVATE pbrbake)

add_executable(cubemapgen cubemapgen/main.cpp)
target_link_libraries(cubemapgen PRIVATE pbrbake)
