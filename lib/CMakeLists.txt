file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER sources EXCLUDE REGEX "/src/io/module/")
if(WIN32)
  list(FILTER sources EXCLUDE REGEX "/platform/posix/")
else()
  list(FILTER sources EXCLUDE REGEX "/platform/windows/")
endif()
if(NOT PBRBAKE_WITH_ASTCENC)
  list(TRANSFORM sources REPLACE "src/codec/astc.cpp$" portable/no_astcenc.cpp)
endif()
file(GLOB embedded CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders_ref/*.glsl
  src/lint/report/* src/render/viewer/*)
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
  PRIVATE $<BUILD_INTERFACE:pbrbake_headers> Threads::Threads ZLIB::ZLIB
    Deflate::Deflate pugixml::pugixml TBB::tbb TurboJpeg::TurboJpeg Zstd::Zstd ${CMAKE_DL_LIBS})
foreach(name Stb tinyexr)
  if(${name}_FROM_HEADER)
    string(TOLOWER portable/${name}.cpp source)
    target_sources(pbrbake PRIVATE ${source})
    set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -w)
    target_link_libraries(pbrbake PRIVATE $<BUILD_INTERFACE:${name}::${name}>)
  else()
    target_link_libraries(pbrbake PRIVATE ${name}::${name})
  endif()
endforeach()
if(MINGW)
  target_link_options(pbrbake INTERFACE LINKER:--wrap=mbrtowc LINKER:--undefined=__wrap_mbrtowc)
  # scripts/windows_libraries.sh makes it. With it, std::filesystem::path knows network shares.
  find_file(pbrbake_PATH_OBJECT fs_path.o PATH_SUFFIXES lib REQUIRED)
  target_link_libraries(pbrbake INTERFACE ${pbrbake_PATH_OBJECT})
endif()
target_compile_definitions(pbrbake PRIVATE
  PBRBAKE_ASTCENC_LIBRARY="${astcenc_FILE}" PBRBAKE_LCMS_LIBRARY="${lcms2_FILE}"
  PBRBAKE_EMBREE_LIBRARY="${Embree_FILE}" PBRBAKE_EMBREE_HEADER="embree${Embree_MAJOR}/rtcore.h"
  PBRBAKE_MODULES_FROM_BIN="$<IF:$<PLATFORM_ID:Windows>,.,../lib/pbrbake>"
  PBRBAKE_MODULE_SUFFIX="${CMAKE_SHARED_MODULE_SUFFIX}")
list(TRANSFORM pbrbake_libraries REPLACE .+ "\"\\0\"" OUTPUT_VARIABLE quoted_libraries)
list(JOIN quoted_libraries , quoted_libraries)
set_source_files_properties(src/core/version.cpp PROPERTIES
  COMPILE_DEFINITIONS "PBRBAKE_VERSION=\"${PROJECT_VERSION}\";PBRBAKE_LIBRARIES=${quoted_libraries}")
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
    ${astcenc_INCLUDE_DIR} ${Embree_INCLUDE_DIR} ${lcms2_INCLUDE_DIR} ${utfcpp_INCLUDE_DIR} ${xxHash_INCLUDE_DIR})
target_link_libraries(pbrbake PRIVATE $<$<NOT:$<CONFIG:Release>>:hwy::hwy>)

add_library(pbrbake_cold OBJECT ${cold_sources})
pbrbake_compile_by_folder(pbrbake_cold io+formats+scene material+project+engines+lint+effects+probe+render jobs+build)
target_include_directories(pbrbake_cold PRIVATE include src)
target_include_directories(pbrbake_cold SYSTEM PRIVATE ${xxHash_INCLUDE_DIR})
target_link_libraries(pbrbake_cold PRIVATE pbrbake_headers pugixml::pugixml Stb::Stb)
target_compile_options(pbrbake_cold PRIVATE ${pbrbake_cold_options})
target_sources(pbrbake PRIVATE $<TARGET_OBJECTS:pbrbake_cold>)

# The readers that are loaded on first need: NAME SOURCES. `pbrbake_modules` builds them all.
add_custom_target(pbrbake_modules)
function(add_module name)
  list(TRANSFORM ARGN REPLACE .+ src/io/module/\\0.cpp)
  add_library(pbrbake_${name} MODULE ${ARGN})
  pbrbake_compile_by_folder(pbrbake_${name})
  pbrbake_look_in(pbrbake_${name} "")
  target_include_directories(pbrbake_${name} PRIVATE src)
  set_target_properties(pbrbake_${name} PROPERTIES
    PREFIX ""
    EXPORT_NAME ${name}
    CXX_VISIBILITY_PRESET hidden
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/$<IF:$<PLATFORM_ID:Windows>,bin,lib/pbrbake>)
  add_dependencies(pbrbake_modules pbrbake_${name})
  set(pbrbake_modules ${pbrbake_modules} pbrbake_${name} CACHE INTERNAL "")
endfunction()
set(pbrbake_modules "" CACHE INTERNAL "")

if(PBRBAKE_WITH_FORMATS)
  foreach(package Draco Meshopt OpenEXR TIFF WebP WebPDemux)
    find_package(${package} REQUIRED)
  endforeach()
  add_module(formats exr meshes tiff webp)
  target_link_libraries(pbrbake_formats
    PRIVATE Draco::Draco Meshopt::Meshopt OpenEXR::OpenEXR TIFF::TIFF WebPDemux::WebPDemux WebP::WebP)
  if(WIN32)
    # These are archives there, which do not name what they need.
    find_package(JPEG REQUIRED)
    target_link_libraries(pbrbake_formats PRIVATE Deflate::Deflate JPEG::JPEG ZLIB::ZLIB Zstd::Zstd)
  endif()
endif()
if(PBRBAKE_WITH_OIIO)
  find_package(OpenImageIO REQUIRED)
  add_module(oiio oiio)
  target_link_libraries(pbrbake_oiio PRIVATE OpenImageIO::OpenImageIO)
endif()
