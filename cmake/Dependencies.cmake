# Finds the libraries, and holds what differs between their versions.
set(PBRBAKE_HEADERS "" CACHE PATH "A folder with the headers of libraries that are to be compiled from those")
option(PBRBAKE_WITH_ASTCENC "Read and write ASTC, with astcenc" ON)
option(PBRBAKE_WITH_FORMATS "Read TIFF, WebP, every kind of OpenEXR, and compressed meshes" ON)
option(PBRBAKE_WITH_OIIO "Read camera RAW and rare formats, with OpenImageIO" ON)

find_package(Roboto REQUIRED)

# The packages that a program needs in order to link the library.
set(pbrbake_packages Deflate pugixml TBB Threads TurboJpeg ZLIB Zstd)
foreach(package IN LISTS pbrbake_packages)
  find_package(${package} REQUIRED)
endforeach()

# Sets NAME_FROM_HEADER if PBRBAKE_HEADERS has this header, and otherwise finds the package.
macro(find_header_or_package name header)
  if(PBRBAKE_HEADERS AND EXISTS ${PBRBAKE_HEADERS}/${header})
    set(${name}_FROM_HEADER ON)
    add_library(${name}::${name} INTERFACE IMPORTED)
    target_include_directories(${name}::${name} INTERFACE ${PBRBAKE_HEADERS} ${ARGN})
  else()
    find_package(${name} REQUIRED)
  endif()
endmacro()
find_header_or_package(CLI11 CLI)
find_header_or_package(fmt fmt)
find_header_or_package(hwy hwy)
find_header_or_package(nlohmann_json nlohmann)
find_header_or_package(Stb stb ${PBRBAKE_HEADERS}/stb)
find_header_or_package(tinyexr tinyexr.h)
find_header_or_package(tomlplusplus toml++)
foreach(package hwy Stb tinyexr)
  if(NOT ${package}_FROM_HEADER)
    list(APPEND pbrbake_packages ${package})
  endif()
endforeach()
find_path(xxHash_INCLUDE_DIR xxhash.h HINTS ${PBRBAKE_HEADERS} REQUIRED)
find_path(utfcpp_INCLUDE_DIR utf8/checked.h HINTS ${PBRBAKE_HEADERS} PATH_SUFFIXES utf8cpp REQUIRED)

# fmt and toml++ are always compiled from their headers, since each shared library slows the start.
add_library(pbrbake_headers INTERFACE)
get_target_property(fmt_folders fmt::fmt INTERFACE_INCLUDE_DIRECTORIES)
target_include_directories(pbrbake_headers SYSTEM INTERFACE
  ${fmt_folders} $<TARGET_PROPERTY:tomlplusplus::tomlplusplus,INTERFACE_INCLUDE_DIRECTORIES>)
# lib/portable/fmt.cpp compiles an installed version 9 once. Any other is compiled into each unit.
set(is_fmt_9 "")
if(EXISTS "${fmt_folders}/fmt/core.h")
  file(STRINGS "${fmt_folders}/fmt/core.h" is_fmt_9 REGEX "^#define FMT_VERSION 9")
endif()
if(NOT is_fmt_9)
  target_compile_definitions(pbrbake_headers INTERFACE FMT_HEADER_ONLY)
endif()
target_link_libraries(pbrbake_headers INTERFACE nlohmann_json::nlohmann_json)

# Embree, Little CMS and astcenc are loaded on first need, so the build needs only their headers and
# the names of their files. Sets NAME_FILE.
set(pbrbake_late_libraries)
macro(name_late_library name stem version)
  if(WIN32)
    set(${name}_FILE lib${stem}.dll)
  elseif(APPLE)
    set(${name}_FILE lib${stem}.${version}.dylib)
  else()
    set(${name}_FILE lib${stem}.so.${version})
  endif()
  list(APPEND pbrbake_late_libraries ${${name}_FILE})
endmacro()

find_path(Embree_INCLUDE_DIR NAMES embree4/rtcore.h embree3/rtcore.h HINTS ${PBRBAKE_HEADERS} REQUIRED)
set(Embree_MAJOR 3)
if(EXISTS ${Embree_INCLUDE_DIR}/embree4/rtcore.h)
  set(Embree_MAJOR 4)
endif()
name_late_library(Embree embree${Embree_MAJOR} ${Embree_MAJOR})
find_path(lcms2_INCLUDE_DIR lcms2.h HINTS ${PBRBAKE_HEADERS} REQUIRED)
name_late_library(lcms2 lcms2 2)
# Debian's packages of those, and what --version lists.
set(pbrbake_late_packages libembree${Embree_MAJOR}-${Embree_MAJOR} liblcms2-2)
set(pbrbake_libraries "Embree ${Embree_MAJOR}")
if(PBRBAKE_WITH_ASTCENC)
  find_path(astcenc_INCLUDE_DIR astcenc.h REQUIRED)
  find_library(astcenc_LIBRARY astcenc REQUIRED)
  # Its interface changes with each release, and Debian's link names the one of these headers.
  file(READ_SYMLINK ${astcenc_LIBRARY} astcenc_link)
  string(REGEX REPLACE ".*\\.so\\." "" astcenc_version ${astcenc_link})
  name_late_library(astcenc astcenc ${astcenc_version})
  list(APPEND pbrbake_late_packages libastcenc${astcenc_version})
  list(APPEND pbrbake_libraries astcenc)
endif()
if(PBRBAKE_WITH_OIIO)
  list(APPEND pbrbake_libraries OpenImageIO)
endif()

# Lets a program or a module find the libraries that a package carries in this folder beside it.
function(pbrbake_look_in target folder)
  if(LINUX)
        # A path that CMake rewrites when it installs gets an empty entry, which means the current folder.
    set_target_properties(${target} PROPERTIES
      INSTALL_RPATH $ORIGIN${folder} INSTALL_RPATH_USE_LINK_PATH ON BUILD_WITH_INSTALL_RPATH ON)
# This older kind of path also serves the libraries that those need.
    target_link_options(${target} PRIVATE LINKER:--disable-new-dtags)
  endif()
endfunction()
