#!/usr/bin/env bash
# Checks formatting, layering, the scripts and the JavaScript, and all C++ with lint_unit.sh.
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
layers=(core sphere shading codec io filter material lint effects probe render batch)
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

build all
mapfile -t units < <(jq -r '.[].file | select(endswith("/embedded.cpp") | not)' build/compile_commands.json)
if ! diff <(printf '%s\n' "${sources[@]/#/$root/}" | grep '\.cpp$' | sort) \
  <(for unit in "${units[@]}"; do sources_of "$unit"; done | sort); then
  echo "error: each source must be compiled exactly once, or it cannot be checked" >&2
  exit 1
fi
printf '%s\n' "${units[@]}" | xargs -d '\n' -P "$(nproc)" -n 1 scripts/lint_unit.sh
echo "lint: all clean"
