#!/usr/bin/env bash
# Installs what is missing, and builds the programs for another system into build/TARGET/bin.
# Usage: scripts/cross.sh windows|aarch64|clang [--hashes | --quick | --bench | --test [CTEST ARGUMENTS]]
# windows also makes build/windows/pbrbake-windows.zip. clang is for this machine, with libc++.
# --hashes checks that they give the same bytes as every other build, under Wine or QEMU.
# --quick does that without the zip and its slowest libraries, such as Embree and OpenEXR.
# --bench times them beside this machine's own.
# --test runs the unit tests there: the library's, and then those of the commands.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
# shellcheck source=scripts/other_packages.sh
source "$root/scripts/other_packages.sh"

usage() {
  sed -n '3s/^# //p' "$0" >&2
  exit 2
}

# Debian's folder of headers also has this machine's own, so the portable ones get a folder apart.
gather_headers() {
  install_packages cmake ninja-build ccache libhwy-dev libfmt-dev libstb-dev libtinyexr-dev libutfcpp-dev \
    libcli11-dev nlohmann-json3-dev libtomlplusplus-dev libxxhash-dev libembree-dev liblcms2-dev \
    fonts-roboto-unhinted catch2
  mkdir -p "$root/build/headers"
  ln -sf -t "$root/build/headers" /usr/include/{CLI,catch2,embree?,fmt,hwy,lcms2.h,nlohmann,stb,toml++,utf8cpp,xxhash.h}
  dpkg-query --listfiles libtinyexr-dev | grep '^/usr/include/.' | xargs ln -sf -t "$root/build/headers"
}

# Unpacks Debian's packages for ARM, without adding that architecture to the system.
unpack_arm_packages() {
  local folder=$root/build/arm64-root package link
  [[ -e $folder ]] && return
  other_apt deb arm64 clean
  other_apt deb arm64 install --download-only --no-install-recommends --yes libc6-dev libastcenc-dev \
    libdeflate-dev libembree-dev liblcms2-2 libopenexr-dev libpugixml-dev libtbb-dev libtiff-dev \
    libturbojpeg0-dev libwebp-dev libzstd-dev zlib1g-dev libdraco-dev libmeshoptimizer-dev >/dev/null
  mkdir -p "$folder.part/usr/lib"
  ln -sfn usr/lib "$folder.part/lib"
  for package in "$cache"/apt-deb-arm64/archives/*.deb; do
    dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$folder.part"
  done
  find "$folder.part/usr/lib" -lname '/*' | while read -r link; do
    ln -sfr "$folder.part$(readlink "$link")" "$link"
  done
  mv "$folder.part" "$folder"
}

make_zip() (
  cd "$root/build/windows"
  rm -rf pbrbake pbrbake-windows.zip
  mkdir pbrbake
  cp -r bin/{pbrbake.exe,cubemapgen.exe,*.dll} "$libraries/licences" \
    "$root"/{README.md,CHANGELOG.md,LICENSE,NOTICE,docs,hooks,shaders_ref} pbrbake
  rm -r pbrbake/shaders_ref/example
  for package in libcli11-dev libfmt-dev nlohmann-json3-dev libtomlplusplus-dev libstb-dev libhwy-dev \
    libtinyexr-dev libutfcpp-dev libxxhash-dev libz-mingw-w64-dev mingw-w64-common fonts-roboto-unhinted; do
    # Slim systems leave these out.
    cp "/usr/share/doc/$package/copyright" "pbrbake/licences/$package.txt" ||
      echo "warning: the zip lacks the licence of $package" >&2
  done
  cmake -E tar cf pbrbake-windows.zip --format=zip pbrbake
)

# Writes scripts that start the programs as if they were this machine's: LAUNCHER SUFFIX [FOLDER].
make_starters() {
  mkdir -p "$starters"
  for name in pbrbake cubemapgen; do
    printf '#!/usr/bin/env bash\nexec %s %q "$@"\n' "$1" "$root/build/$target/${3-bin}/$name$2" >"$starters/$name"
    chmod +x "$starters/$name"
  done
}

prepare_to_run() {
  case $target in
    windows)
      install_packages wine wine64
      export WINEPREFIX=$cache/wine WINEDEBUG=-all LC_ALL=C.UTF-8
      mkdir -p "$WINEPREFIX"
      # Without a server that stays, each start takes seconds.
      wineserver --persistent=60 </dev/null &>/dev/null || true
      wine wineboot </dev/null &>/dev/null
      if [[ $mode == --quick ]]; then
        make_starters wine .exe
      else
        make_starters wine .exe pbrbake
        export PBRBAKE_TEST_ZIP=1
      fi
      ;;
    aarch64)
      install_packages qemu-user
      export QEMU_LD_PREFIX=$root/build/arm64-root
      make_starters qemu-aarch64 ''
      ;;
    clang) make_starters '' '' ;;
  esac
}

# Each time is less that of starting. The first bake does little but filter, and the second spends
# half of its time on files and fresh memory.
bench() {
  install_packages hyperfine jq
  build pbrbake_cli sample-sky
  cd "$root/build/$target"
  ../bin/sample-sky in.hdr
  local commands=() ratios
  for flags in --version 'prefilter in.hdr -o out.dds --lobe blinn --power 2' \
    'prefilter in.hdr -o out.dds --size 256 --levels 5 --lobe ggx'; do
    commands+=("../bin/pbrbake $flags" "starters/pbrbake $flags")
  done
  hyperfine -N --warmup 1 --runs 9 --style none --export-json times.json "${commands[@]}" 2>/dev/null
  ratios='[.results[].median] | [(.[3] - .[1]) / (.[2] - .[0]), (.[5] - .[1]) / (.[4] - .[0])]'
  jq -r "$ratios"' | map(100 * . | round / 100) |
    "Filtering takes \(.[0]) times as long (target 1.3), and a short bake \(.[1]) times"' times.json
  jq -e "$ratios | .[0] <= 1.3" times.json >/dev/null
}

target=${1-} mode=${2-}
[[ $mode =~ ^(--hashes|--quick|--bench|--test|)$ ]] || usage
flags=()
case $target in
  windows)
    sources=(gcc libzstd libdeflate libjpeg-turbo pugixml onetbb) formats=OFF
    [[ $mode == --quick ]] || sources+=(lcms2 libwebp tiff imath openexr embree draco meshoptimizer) formats=ON
    libraries=$("$root/scripts/windows_libraries.sh" "${sources[@]}")
    flags=(-DCMAKE_PREFIX_PATH="$libraries" -DPBRBAKE_WITH_FORMATS="$formats")
    mkdir -p "$root/build/windows/bin"
    cp "$libraries"/bin/*.dll "$root/build/windows/bin"
    ;;
  aarch64)
    install_packages g++-aarch64-linux-gnu
    unpack_arm_packages
    ;;
  clang)
    install_packages clang-19 libc++-19-dev libc++abi-19-dev libastcenc-dev libdeflate-dev libpugixml-dev \
      libtbb-dev libturbojpeg0-dev libzstd-dev zlib1g-dev
    ;;
  *) usage ;;
esac
gather_headers
preset=$target configure "${flags[@]}"
cmake --build "$root/build/$target" --parallel "$(nproc)" --target pbrbake_cli cubemapgen
if [[ $target == windows && $mode != --quick ]]; then make_zip; fi
[[ -n $mode ]] || exit 0

starters=$root/build/$target/starters
prepare_to_run
export PBRBAKE_TEST_PROGRAMS=$starters PBRBAKE_TEST_SYSTEM=$target
if [[ $mode == --bench ]]; then
  bench
elif [[ $mode != --test ]]; then
  "$root/scripts/test.sh" --unit --tests-regex 'same bytes on every system|^on Windows'
else
  cmake --build "$root/build/$target" --parallel "$(nproc)" --target library_tests
  # A filter may match only tests of the commands.
  ctest --test-dir "$root/build/$target" --output-on-failure --parallel "$(nproc)" \
    --no-tests="$( (($# == 2)) && echo error || echo ignore)" "${@:3}"
  "$root/scripts/test.sh" --unit "${@:3}"
fi
