#!/usr/bin/env bash
# Installs what is missing, builds and runs the tests.
# Usage: scripts/test.sh [--clients] [--slurm] [--sanitize] [CTEST ARGUMENTS, as in `-R resampl`]
# --clients also loads our files in Babylon.js, Filament and ktx-parse, with Node.js and Chromium.
# --slurm also runs a build on a Slurm cluster of one node, on loopback. It needs root.
# --sanitize builds with ASan and UBSan, in build/sanitize.
# The tests on real files run if PBRBAKE_CORPUS names their folder, and are skipped otherwise.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

clients=false
arguments=()
for argument in "$@"; do
  case $argument in
    --clients) clients=true ;;
    --sanitize)
      preset=sanitize
      # Up to GCC 13, ASan can misjudge where a loaded library's thread-local memory lies, and its
      # search for leaks then crashes.
      export ASAN_OPTIONS=intercept_tls_get_addr=0:${ASAN_OPTIONS-}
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
  openexr imagemagick libtiff-tools locales
build all
ctest --test-dir "$root/build/${preset-}" --output-on-failure --no-tests=error --parallel "$(nproc)" \
  "${arguments[@]}"
if $clients; then
  install_packages chromium
  PBRBAKE=$root/build/bin/pbrbake run_npm test
fi
