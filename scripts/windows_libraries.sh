#!/usr/bin/env bash
# Builds libraries for Windows from Debian's source packages, with MinGW, and prints their folder.
# They are the versions that the Linux build has, so both give the same bytes. Each is built once,
# and is then in the cache.
# Usage: scripts/windows_libraries.sh PACKAGE...
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
# shellcheck source=scripts/other_packages.sh
source "$root/scripts/other_packages.sh"

install_packages g++-mingw-w64-x86-64-posix libz-mingw-w64-dev cmake ninja-build nasm
tools=x86_64-w64-mingw32
export CC=$tools-gcc-posix CXX=$tools-g++-posix
prefix=$cache/windows-$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
mkdir -p "$prefix"/{bin,include,lib,licences,recipes}

# Builds and installs the project in a folder: FOLDER FLAGS.
with_cmake() {
  cmake -S "$1" -B _build -G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_SYSTEM_NAME=Windows \
    -DCMAKE_SYSTEM_PROCESSOR=x86_64 -DCMAKE_RC_COMPILER=$tools-windres -DCMAKE_INSTALL_PREFIX="$prefix" \
    -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_PREFIX_PATH="$prefix;/usr/$tools" -DCMAKE_IGNORE_PREFIX_PATH='/usr;/' \
    -DZLIB_LIBRARY=/usr/$tools/lib/libz.a -DCMAKE_SHARED_LINKER_FLAGS='-static -s' \
    -DCMAKE_{C,CXX}_FLAGS_RELEASE='-O2 -DNDEBUG -ffp-contract=off' -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF "${@:2}"
  cmake --build _build --parallel "$(nproc)" --target install
}

# Each of these runs in the source package of its name.

build_libzstd() {
  with_cmake build/cmake -DZSTD_{BUILD_PROGRAMS,BUILD_SHARED,LEGACY_SUPPORT,MULTITHREAD_SUPPORT}=OFF
}

build_libdeflate() {
  $CC -O2 -I. -c lib/*.c lib/x86/*.c
  $tools-ar rcs "$prefix/lib/libdeflate.a" ./*.o
  cp libdeflate.h "$prefix/include"
}

build_libjpeg-turbo() { with_cmake . -DENABLE_SHARED=OFF -DREQUIRE_SIMD=ON -DCMAKE_INSTALL_LIBDIR="$prefix/lib"; }

build_pugixml() { with_cmake .; }

# It is a DLL, so that the program and Embree share its threads.
build_onetbb() { with_cmake . -DBUILD_SHARED_LIBS=ON -DTBB_{TEST,STRICT}=OFF -DTBBMALLOC_BUILD=OFF -DTBB_ENABLE_IPO=OFF -DTBB_DISABLE_HWLOC_AUTOMATIC_SEARCH=ON; }

build_lcms2() {
  $CC -O2 -shared -static -s -Iinclude src/*.c -o "$prefix/bin/liblcms2.dll"
  cp include/lcms2.h "$prefix/include"
}

build_libwebp() {
  with_cmake . -DWEBP_BUILD_{ANIM_UTILS,CWEBP,DWEBP,EXTRAS,GIF2WEBP,IMG2WEBP,VWEBP,WEBPINFO,WEBPMUX}=OFF
}

build_tiff() { with_cmake . -Dtiff-{contrib,docs,tests,tools}=OFF -D{cxx,jbig,lerc,lzma,webp}=OFF -Djpeg=ON; }

build_imath() { with_cmake .; }

build_openexr() { with_cmake . -DOPENEXR_{BUILD_EXAMPLES,BUILD_TOOLS,INSTALL_EXAMPLES,INSTALL_TOOLS}=OFF; }

build_draco() { with_cmake . -DDRACO_GLTF_BITSTREAM=ON -DDRACO_JS_GLUE=OFF; }

build_meshoptimizer() { with_cmake .; }

# GCC's std::filesystem::path takes \\server\share for a folder on the current drive, unless it is
# compiled as for Cygwin. This object takes the place of the one in its library.
build_gcc() {
  tar -xf gcc-*.tar.xz --wildcards --no-anchored --transform 's|.*/||' 'c++17/fs_path.cc'
  $CXX -std=gnu++17 -O2 -DSLASHSLASH_IS_ROOTNAME=1 -c fs_path.cc -o "$prefix/lib/fs_path.o"
}

# Only triangles and single rays, up to the instruction set that scene/rays.cpp asks for.
build_embree() {
  # Its build takes any compiler for Windows to be Microsoft's, and gives GCC the flags of ELF.
  sed -i 's/IF *(WIN32)/IF (MSVC)/' CMakeLists.txt kernels/CMakeLists.txt common/tasking/CMakeLists.txt
  sed -i '/embree.rc/d' kernels/CMakeLists.txt
  sed -i '/ -z \| -pie\|_FORTIFY_SOURCE/d' common/cmake/gnu.cmake
  with_cmake . -DBUILD_SHARED_LIBS=ON -DEMBREE_{ISPC_SUPPORT,TUTORIALS,RAY_PACKETS}=OFF \
    -DEMBREE_GEOMETRY_{CURVE,GRID,INSTANCE_ARRAY,POINT,QUAD,SUBDIVISION,USER}=OFF -DEMBREE_MAX_ISA=SSE4.2 \
    -DEMBREE_IGNORE_CMAKE_CXX_FLAGS=OFF -DCMAKE_CXX_FLAGS=-Wa,-mbig-obj
}

for package in "$@"; do
  recipe=$(declare -f with_cmake "build_$package")
  [[ -e $prefix/recipes/$package && $(<"$prefix/recipes/$package") == "$recipe" ]] && continue
  echo "Building $package for Windows" >&2
  source=$(unpack_source "${package/#gcc/gcc-$(echo __GNUC__ | $CC -E -P -)}")
  log=$cache/sources/$package.log
  (cd "$source" && "build_$package") &>"$log" &
  wait $! || { tail -n 30 "$log" >&2 && exit 1; }
  cp "$source/debian/copyright" "$prefix/licences/$package.txt"
  echo "$recipe" >"$prefix/recipes/$package"
  rm -rf "${source%/*}"
done
echo "$prefix"
