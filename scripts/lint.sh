#!/usr/bin/env bash
# Checks formatting, layering, the scripts, the JavaScript, and all C++ with clang-tidy.
# Usage: scripts/lint.sh [--fix], where --fix reformats first.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
cd "$root"

install_packages clang-format-19 clang-tidy-19 shellcheck jq
mapfile -t sources < <(
  find lib tools tests -name node_modules -prune -o \( -name '*.cpp' -o -name '*.h' \) -print | sort
)
if [[ ${1-} == --fix ]]; then clang-format-19 -i "${sources[@]}"; fi
clang-format-19 --dry-run -Werror "${sources[@]}"
shellcheck -x scripts/*.sh tests/packaging/*.sh .ci/run hooks/pre-commit
run_npm lint

# A folder of the library includes only itself and those before it.
allowed=pbrbake
for layer in core sphere shading codec io filter material lint effects probe render batch; do
  allowed+="|$layer"
  if grep -rn '^#include "' "lib/src/$layer" | grep -vE "#include \"($allowed)/"; then
    echo "error: lib/src/$layer may include only $allowed" >&2
    exit 1
  fi
done

# Runs clang-tidy on one file, unless it has passed with the same settings, command and content,
# every included header's too. Ninja knows those headers from the build.
tidy() {
  set -euo pipefail
  local command object key
  command=$(jq -r --arg file "$root/$1" '.[] | select(.file == $file) | .command' \
    build/compile_commands.json)
  object=$(sed -E 's/.* -o ([^ ]+) .*/\1/' <<<"$command")
  key=$({
    echo "$settings ${command//$root/}"
    cd build
    ninja -t deps "$object" | sed -n 's/^    //p' | xargs -d '\n' cat "$root/$1"
  } | sha256sum | cut -d ' ' -f 1)
  [[ -e $cache/tidy/$key ]] && return
  local report
  # GCC 12's std::stable_sort calls a function that it also marks as deprecated.
  if ! report=$(clang-tidy-19 -p build --quiet --extra-arg=-Wno-deprecated-declarations "$1" 2>&1); then
    echo "$report" >&2
    return 1
  fi
  touch "$cache/tidy/$key"
}

build all
mkdir -p "$cache/tidy"
settings=$({ clang-tidy-19 --version | grep version; cat .clang-tidy tests/.clang-tidy; } | sha256sum)
export -f tidy
export root cache settings
# shellcheck disable=SC2016 # The inner shell expands it.
printf '%s\n' "${sources[@]}" | grep '\.cpp$' | xargs -P "$(nproc)" -n 1 bash -c 'tidy "$1"' _
echo "lint: all clean"
