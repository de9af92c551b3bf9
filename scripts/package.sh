#!/usr/bin/env bash
# Builds a .deb, a tarball, a wheel and a source distribution into build/packages.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

install_packages dpkg-dev file
build pbrbake_cli cubemapgen man_pages python
cpack --config "$root/build/CPackConfig.cmake" -B "$root/build/packages"
/usr/bin/python3 -B "$root/python/build_backend.py" "$root/build/python/pbrbake" "$root/build/packages"
