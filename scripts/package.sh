#!/usr/bin/env bash
# Builds a .deb and a tarball into build/packages.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

install_packages dpkg-dev file
build pbrbake_cli cubemapgen man_pages
cpack --config "$root/build/CPackConfig.cmake" -B "$root/build/packages"
