#!/usr/bin/env bash
# Checks formatting, layering, the scripts, the JavaScript, the Python, and all C++ with clang-tidy.
# Usage: scripts/lint.sh [--fix | --alone]
# --fix reformats first.
# The sources that changed last are also compiled one by one, which finds a missing #include.
# --alone does that for all sources, and takes several times as long.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
cd "$root"

# Older versions of clang-tidy spend most of their time in the system's headers.
install_packages clang-format-19 clang-tidy-22 shellcheck jq flake8 mypy python3-numpy \
  g++-mingw-w64-x86-64-posix
mapfile -t sources < <(
  find lib python shaders_ref tools tests -name node_modules -prune -o \( -name '*.cpp' -o -name '*.h' \) -print | sort
)
if [[ ${1-} == --fix ]]; then clang-format-19 -i "${sources[@]}"; fi
clang-format-19 --dry-run -Werror "${sources[@]}"
shellcheck -x scripts/*.sh tests/{clients/web,packaging}/*.sh .ci/run hooks/pre-commit
install_npm_packages
npm run --silent --prefix tests/clients/web lint
/usr/bin/python3 -m flake8 python scripts tests/python
/usr/bin/python3 -m mypy --cache-dir "$cache/mypy" python scripts/bench_scenes.py

# A folder of the library includes only itself and those before it.
layers=(platform core sphere shading codec io filter scene project material lint effects probe trace render jobs build)
if ! diff <(printf '%s\n' "${layers[@]}" | sort) <(ls lib/src); then
  echo "error: the layers in scripts/lint.sh must be the folders of lib/src" >&2
  exit 1
fi
allowed=pbrbake
for layer in "${layers[@]}"; do
  allowed+="|$layer"
  if grep -rn '^#include "' "lib/src/$layer" | grep -vE "#include \"($allowed)/"; then
    echo "error: lib/src/$layer may include only $allowed" >&2
    exit 1
  fi
done

if grep -rnE '^#include "[a-z]+/' tools python shaders_ref | grep -v '#include "pbrbake/' || grep -rnF '"../' tools; then
  echo "error: tools/, python/ and the example may include only the public headers" >&2
  exit 1
fi
if grep -rnE '\bstd::(pow|a?sin|a?cos|a?tan|atan2|exp|exp2|expm1|log|log2|log10|log1p|cbrt|hypot)\b' lib/src; then
  echo "error: these differ from system to system. Use core/maths.h" >&2
  exit 1
fi
# Any header in angle brackets that ends in .h is the system's, unless it belongs to one of these.
libraries='astcenc|draco/|meshoptimizer|fmt/|half|hwy/|Imf|OpenImageIO/|tbb/|utf8|toml\+\+/|stb_|lcms2|libdeflate|tiffio|tinyexr|turbojpeg|webp/|xxhash|zlib|zstd'
if grep -rnE '^#include <(.*\.h|csignal)>|"/(proc|sys|dev)/' lib tools --exclude-dir=platform |
  grep -vE "#include <($libraries)"; then
  echo "error: only lib/src/platform may include the system's headers or read its files" >&2
  exit 1
fi

# Prints the sources of one unit of the build: those that a unity file includes, or the file itself.
sources_of() {
  if [[ $1 == */Unity/* ]]; then sed -n 's/^#include "\(.*\)"$/\1/p' "$1"; else echo "$1"; fi
}

# Prints the command that compiles a unit.
command_of() {
  jq -er --arg file "$1" '.[] | select(.file == $file) | .command' "$root/build/compile_commands.json"
}

# Checks that a source needs no #include of the others in its unit: UNIT SOURCE.
compile_alone() {
  local command words=()
  command=$(command_of "$1") || return
  eval "words=(${command% -o *})"
  "${words[@]}" -fsyntax-only -w "$2"
}

# Runs clang-tidy on one unit of the build. Its sources are pasted into it, as several checks pass
# over code that is only included. What has passed with the same settings, flags and content is skipped.
tidy() {
  set -euo pipefail
  local unit=$1 config=$root/.clang-tidy command object first pasted key report words=()
  cd build
  command=$(command_of "$unit")
  object=$(sed -E 's/.* -o ([^ ]+) .*/\1/' <<<"$command")
  key=$({
    echo "$settings ${command//$root/}"
    ninja -t deps "$object" | sed -n '/\/Unity\//d; s/^    //p' | xargs -d '\n' cat
  } | sha256sum | cut -d ' ' -f 1)
  [[ -e $cache/tidy/$key ]] && return
  eval "words=(${command% -o *})"
  first=$(sources_of "$unit" | sed -n 1p)
  [[ $first == "$root"/tests/* ]] && config=$root/tests/.clang-tidy
  pasted=$PWD/$object.pasted.cpp
  awk -F '"' -v places="$pasted.places" '
    function put(line, place) { print line; print place >places }
    FILENAME ~ /\/Unity\// && /^#include "/ { for (n = 1; (getline line <$2) > 0; ++n) put(line, $2 ":" n); next }
    { put($0, FILENAME ":" FNR) }' "$unit" >"$pasted"
  # GCC 12's std::stable_sort calls a function that it also marks as deprecated, and Catch2's macros
  # use __COUNTER__. Clang has no use for GCC's --param. fmt's own code is not ours to check.
  if ! report=$(clang-tidy-22 --quiet --config-file "$config" "$pasted" -- "${words[@]:1}" -iquote "${first%/*}" \
    -Wno-deprecated-declarations -Wno-c2y-extensions -Qunused-arguments -UFMT_HEADER_ONLY 2>&1); then
    # Names each line by the source that it came from.
    awk -F: -v file="$pasted" '
      FILENAME != "-" { place[NR] = $0; next }
      $1 == file { $0 = place[$2] substr($0, length($1 $2) + 2) } 1' "$pasted.places" - <<<"$report" >&2
    return 1
  fi
  touch "$cache/tidy/$key"
}

build all
mapfile -t units < <(jq -r '.[].file' build/compile_commands.json | grep -v "/embedded.cpp$\|^$root/lib/portable/")
declare -A unit_of
for unit in "${units[@]}"; do
  while read -r source; do unit_of[$source]=$unit; done < <(sources_of "$unit")
done

changed=$(printf '%s\n' "${sources[@]}")
if [[ ${1-} != --alone && -e .git ]]; then
  changed=$(
    git diff --name-only HEAD
    git ls-files --others --exclude-standard
    git log -n 100 --format= --name-only -- '*.cpp' | awk 'NF && !seen[$0]++ && ++count <= 25'
  )
fi
alone=()
for source in "${sources[@]}"; do
  [[ $source == *.cpp && $source != */platform/windows/* && $source != lib/portable/* ]] || continue
  unit=${unit_of[$root/$source]:?is in no target, so it cannot be checked}
  if [[ $unit != "$root/$source" ]] && grep -qxF "$source" <<<"$changed"; then alone+=("$unit" "$source"); fi
done
echo "Compiling $((${#alone[@]} / 2)) sources one by one"
export -f command_of compile_alone sources_of tidy
export root cache
for word in "${alone[@]}"; do echo "$word"; done |
  xargs -r -d '\n' -P "$(nproc)" -n 2 bash -c 'compile_alone "$@"' _

mkdir -p "$cache/tidy"
settings=$({ clang-tidy-22 --version | grep version; cat .clang-tidy tests/.clang-tidy; } | sha256sum)
export settings
# shellcheck disable=SC2016 # The inner shell expands it.
printf '%s\n' "${units[@]}" | xargs -d '\n' -P "$(nproc)" -n 1 bash -c 'tidy "$1"' _

# These are in no target of this build.
mingw=/usr/lib/gcc/x86_64-w64-mingw32/12-posix/include/c++
printf '%s\n' lib/src/platform/windows/*.cpp lib/portable/no_*.cpp |
  xargs -P "$(nproc)" -I{} clang-tidy-22 --quiet {} -- --target=x86_64-w64-mingw32 -std=c++20 \
    -DNOMINMAX -DWIN32_LEAN_AND_MEAN -Ilib/include -Ilib/src -idirafter /usr/include \
    -isystem "$mingw" -isystem "$mingw/x86_64-w64-mingw32" 2>/dev/null
echo "lint: all clean"
