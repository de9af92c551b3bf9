set(module_from_bin "")
if(PBRBAKE_WITH_OIIO)
  set(module_from_bin ../lib/pbrbake/pbrbake_oiio${CMAKE_SHARED_MODULE_SUFFIX})
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "/src/io/module/")
if(WIN32)
  list(FILTER sources EXCLUDE REGEX "/platform/posix/")
else()
  list(FILTER sources EXCLUDE REGEX "/platform/windows/")
endif()
if(NOT PBRBAKE_WITH_EMBREE)
  list(TRANSFORM sources REPLACE "src/scene/rays.cpp$" portable/no_embree.cpp)
endif()
if(NOT PBRBAKE_WITH_ASTCENC)
  list(TRANSFORM sources REPLACE "src/codec/astc.cpp$" portable/no_astcenc.cpp)
endif()
if(NOT PBRBAKE_WITH_LCMS)
  list(TRANSFORM sources REPLACE "src/io/profile.cpp$" portable/no_lcms.cpp)
endif()
file(GLOB embedded CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders_ref/*.glsl src/render/viewer/*)
list(APPEND embedded ${PROJECT_SOURCE_DIR}/charts/materials.toml
  ${Roboto_DIR}/Roboto-Regular.ttf ${Roboto_DIR}/Roboto-Medium.ttf)
add_custom_command(OUTPUT embedded.cpp
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=embedded.cpp "-DFILES=${embedded}"
    -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  VERBATIM)

include(ColdSources.cmake)
list(REMOVE_ITEM sources ${cold_sources})

add_library(pbrbake STATIC ${sources})
# A program links a unit whole. Grouped like this, one that only bakes cubes holds no code for
# materials, scenes or TOML.
pbrbake_compile_by_folder(pbrbake
  core+platform+shading codec+io+formats filter+sphere material+project+lint+render effects+scene+probe+trace)
set_source_files_properties(src/core/toml_file.cpp src/core/toml_text.cpp PROPERTIES UNITY_GROUP toml)
target_sources(pbrbake PRIVATE portable/fmt.cpp ${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp)
add_library(pbrbake::pbrbake ALIAS pbrbake)
target_compile_features(pbrbake PUBLIC cxx_std_20)
target_include_directories(pbrbake PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
target_link_libraries(pbrbake
  PRIVATE $<BUILD_INTERFACE:pbrbake_headers> Stb::Stb Threads::Threads tinyexr::tinyexr ZLIB::ZLIB
    ${pbrbake_optional_targets} ${CMAKE_DL_LIBS})
if(PBRBAKE_HEADERS)
  target_sources(pbrbake PRIVATE portable/stb.cpp portable/tinyexr.cpp)
  set_source_files_properties(portable/stb.cpp portable/tinyexr.cpp PROPERTIES COMPILE_OPTIONS -w)
endif()
if(MINGW)
  target_link_options(pbrbake INTERFACE LINKER:--wrap=mbrtowc LINKER:--undefined=__wrap_mbrtowc)
endif()
foreach(name ZSTD LIBDEFLATE TURBOJPEG)
  target_compile_definitions(pbrbake PRIVATE PBRBAKE_WITH_${name}=$<BOOL:${PBRBAKE_WITH_${name}}>)
endforeach()
target_compile_definitions(pbrbake PRIVATE PBRBAKE_ASTCENC_LIBRARY="${astcenc_FILE}")
list(TRANSFORM pbrbake_libraries REPLACE .+ "\"\\0\"" OUTPUT_VARIABLE quoted_libraries)
list(JOIN quoted_libraries , quoted_libraries)
set_source_files_properties(src/core/version.cpp PROPERTIES
  COMPILE_DEFINITIONS "PBRBAKE_VERSION=\"${PROJECT_VERSION}\";PBRBAKE_LIBRARIES=${quoted_libraries}")
set_source_files_properties(src/io/formats/oiio.cpp PROPERTIES
  COMPILE_DEFINITIONS PBRBAKE_OIIO_MODULE_FROM_BIN="${module_from_bin}")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64|ARM64")
  # Every such CPU has NEON.
  target_compile_definitions(pbrbake PRIVATE HWY_COMPILE_ONLY_STATIC)
else()
  # The few CPUs that have SSSE3 but not Highway's SSE4 run the baseline.
  target_compile_definitions(pbrbake PRIVATE HWY_DISABLED_TARGETS=HWY_SSSE3)
endif()

# Highway's library is linked only where its assertions need it: see src/platform/dispatch.h.
target_include_directories(pbrbake SYSTEM
  PRIVATE $<TARGET_PROPERTY:hwy::hwy,INTERFACE_INCLUDE_DIRECTORIES>
    ${astcenc_INCLUDE_DIR} ${Embree_INCLUDE_DIR} ${lcms2_INCLUDE_DIR} ${xxHash_INCLUDE_DIR})
target_link_libraries(pbrbake PRIVATE $<$<NOT:$<CONFIG:Release>>:hwy::hwy>)

add_library(pbrbake_cold OBJECT ${cold_sources})
pbrbake_compile_by_folder(pbrbake_cold io+formats+scene material+project+engines+lint+effects+probe+render jobs+build)
target_include_directories(pbrbake_cold PRIVATE include src)
target_include_directories(pbrbake_cold SYSTEM PRIVATE ${xxHash_INCLUDE_DIR})
target_link_libraries(pbrbake_cold PRIVATE pbrbake_headers Stb::Stb)
target_compile_options(pbrbake_cold PRIVATE ${pbrbake_cold_options})
target_sources(pbrbake PRIVATE $<TARGET_OBJECTS:pbrbake_cold>)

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
