find_package(Deflate REQUIRED)
find_package(hwy REQUIRED)
find_package(pugixml REQUIRED)
find_package(Roboto REQUIRED)
find_package(Stb REQUIRED)
find_package(TBB REQUIRED)
find_package(tinyexr REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(TurboJpeg REQUIRED)
find_package(ZLIB REQUIRED)
find_package(zstd REQUIRED)

# Only their headers are used. Embree is loaded on first need.
find_path(Embree_INCLUDE_DIR embree3/rtcore.h REQUIRED)
find_path(xxHash_INCLUDE_DIR xxhash.h REQUIRED)

set(module_from_bin "")
if(PBRBAKE_WITH_OIIO)
  set(module_from_bin ../lib/pbrbake/pbrbake_oiio${CMAKE_SHARED_MODULE_SUFFIX})
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "/src/(io/module|jobs|build)/[^/]*$")
file(GLOB embedded CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders_ref/*.glsl src/render/viewer/*)
list(APPEND embedded ${PROJECT_SOURCE_DIR}/charts/materials.toml
  ${Roboto_DIR}/Roboto-Regular.ttf ${Roboto_DIR}/Roboto-Medium.ttf)
add_custom_command(OUTPUT embedded.cpp
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=embedded.cpp "-DFILES=${embedded}"
    -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  VERBATIM)

add_library(pbrbake STATIC ${sources})
pbrbake_compile_by_folder(pbrbake)
# A program links a unit whole. With these apart, one that only bakes cubes does not load toml++.
set_source_files_properties(src/core/toml_file.cpp src/core/toml_text.cpp PROPERTIES UNITY_GROUP toml)
target_sources(pbrbake PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp)
add_library(pbrbake::pbrbake ALIAS pbrbake)
target_compile_features(pbrbake PUBLIC cxx_std_20)
target_include_directories(pbrbake PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
target_link_libraries(pbrbake
  PRIVATE fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
    Stb::Stb TBB::tbb tinyexr::tinyexr ZLIB::ZLIB
    Deflate::Deflate pugixml::pugixml tomlplusplus::tomlplusplus TurboJpeg::TurboJpeg zstd::libzstd_shared
    ${CMAKE_DL_LIBS})
set_source_files_properties(src/core/version.cpp PROPERTIES
  COMPILE_DEFINITIONS PBRBAKE_VERSION="${PROJECT_VERSION}")
set_source_files_properties(src/io/oiio.cpp PROPERTIES
  COMPILE_DEFINITIONS PBRBAKE_OIIO_MODULE_FROM_BIN="${module_from_bin}")
# The few CPUs that have SSSE3 but not Highway's SSE4 run the baseline.
target_compile_definitions(pbrbake PRIVATE HWY_DISABLED_TARGETS=HWY_SSSE3)

# Highway's library is linked only where its assertions need it: see src/platform/dispatch.h.
target_include_directories(pbrbake SYSTEM
  PRIVATE $<TARGET_PROPERTY:hwy::hwy,INTERFACE_INCLUDE_DIRECTORIES>
    ${Embree_INCLUDE_DIR} ${xxHash_INCLUDE_DIR})
target_link_libraries(pbrbake PRIVATE $<$<NOT:$<CONFIG:Release>>:hwy::hwy>)

# Nothing in these folders is hot, and they compile in half the time.
file(GLOB job_sources CONFIGURE_DEPENDS src/jobs/*.cpp src/build/*.cpp)
add_library(pbrbake_jobs OBJECT ${job_sources})
pbrbake_compile_by_folder(pbrbake_jobs)
target_include_directories(pbrbake_jobs PRIVATE include src)
target_include_directories(pbrbake_jobs SYSTEM PRIVATE ${xxHash_INCLUDE_DIR})
target_link_libraries(pbrbake_jobs PRIVATE fmt::fmt nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
target_compile_options(pbrbake_jobs PRIVATE $<$<CONFIG:Release>:-O1>)
target_sources(pbrbake PRIVATE $<TARGET_OBJECTS:pbrbake_jobs>)

if(PBRBAKE_WITH_OIIO)
  find_package(OpenImageIO REQUIRED)
  find_package(OpenEXR 3 REQUIRED)
  find_package(TIFF REQUIRED)
  find_package(WebP REQUIRED)
  find_package(WebPDemux REQUIRED)
  add_library(pbrbake_oiio MODULE src/io/module/exr.cpp src/io/module/pictures.cpp src/io/module/webp.cpp)
  pbrbake_compile_by_folder(pbrbake_oiio)
  target_include_directories(pbrbake_oiio PRIVATE src)
  target_link_libraries(pbrbake_oiio PRIVATE OpenImageIO::OpenImageIO OpenEXR::OpenEXR TIFF::TIFF
    WebP::WebP WebPDemux::WebPDemux)
  set_target_properties(pbrbake_oiio PROPERTIES
    PREFIX ""
    CXX_VISIBILITY_PRESET hidden
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/pbrbake)
endif()
