#!/usr/bin/env bash
# Installs what is missing, builds and runs the tests. Arguments go to ctest, as in `-R resampl`.
# The tests on real files run if PBRBAKE_CORPUS names their folder, and are skipped otherwise.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

if [[ -n ${PBRBAKE_CORPUS-} ]]; then
  PBRBAKE_CORPUS=$(realpath -e "$PBRBAKE_CORPUS")
  export PBRBAKE_CORPUS
fi
install_packages openimageio-tools
build all
ctest --test-dir "$root/build" --output-on-failure --no-tests=error --parallel "$(nproc)" "$@"
