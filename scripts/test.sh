#!/usr/bin/env bash
# Installs what is missing, builds and runs the tests.
# Usage: scripts/test.sh [--clients] [CTEST ARGUMENTS, as in `-R resampl`]
# --clients also loads our files in Babylon.js, Filament and ktx-parse, with Node.js and Chromium.
# The tests on real files run if PBRBAKE_CORPUS names their folder, and are skipped otherwise.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

clients=false
arguments=()
for argument in "$@"; do
  if [[ $argument == --clients ]]; then clients=true; else arguments+=("$argument"); fi
done
if [[ -n ${PBRBAKE_CORPUS-} ]]; then
  PBRBAKE_CORPUS=$(realpath -e "$PBRBAKE_CORPUS")
  export PBRBAKE_CORPUS
fi
install_packages openimageio-tools libfilament-tools libegl-mesa0 libgl1-mesa-dri git pre-commit \
  libxml2-utils opencolorio-tools glslang-tools
build all
ctest --test-dir "$root/build" --output-on-failure --no-tests=error --parallel "$(nproc)" \
  "${arguments[@]}"
if $clients; then
  install_packages chromium
  PBRBAKE=$root/build/bin/pbrbake run_npm test
fi
