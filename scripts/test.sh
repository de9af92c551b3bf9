#!/usr/bin/env bash
# Installs what is missing, builds and runs the tests.
# Usage: scripts/test.sh [--unit] [--clients] [--slurm] [--sanitize] [CTEST ARGUMENTS, as in `-R resampl`]
# --unit builds and runs only the unit tests.
# --clients also loads our files in the web engines and ktx-parse, with Node.js and Chromium,
# runs the Python module in Blender, and has pip build it from source.
# --slurm also runs a build on a Slurm cluster of one node, on loopback. It needs root.
# --sanitize builds with Clang, ASan and UBSan, in build/sanitize.
# The tests on real files run if PBRBAKE_CORPUS names their folder, and are skipped otherwise.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

target=all_tests
arguments=()
for argument in "$@"; do
  case $argument in
    --unit)
      target=unit_tests
      arguments+=(--label-regex unit)
      ;;
    --clients)
      install_packages blender chromium
      install_npm_packages
      export PBRBAKE_TEST_CLIENTS=1
      ;;
    --sanitize)
      preset=sanitize
      export LSAN_OPTIONS="print_suppressions=0:suppressions='$root/tests/support/foreign_leaks.txt'"
      ;;
    --slurm)
      install_packages slurm-wlm iproute2
      export PBRBAKE_TEST_SLURM=1
      ;;
    *) arguments+=("$argument") ;;
  esac
done
if [[ -n ${PBRBAKE_CORPUS-} ]]; then
  PBRBAKE_CORPUS=$(realpath -e "$PBRBAKE_CORPUS")
  export PBRBAKE_CORPUS
fi
install_packages openimageio-tools libfilament-tools libegl-mesa0 libgl1-mesa-dri git pre-commit \
  libxml2-utils opencolorio-tools glslang-tools make strace dpkg-dev file man-db \
  gltfpack draco astcenc zstd openexr imagemagick libtiff-tools locales python3-numpy python3-pytest python3-pip python3-venv mypy
build "$target"
ctest --test-dir "$root/build/${preset-}" --output-on-failure --no-tests=error --parallel "$(nproc)" \
  "${arguments[@]}"
