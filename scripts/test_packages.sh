#!/usr/bin/env bash
# Tries what scripts/package.sh made on a new Debian that has no development package. It needs root.
# Usage: scripts/test_packages.sh 12|13 [FOLDER OF THE PACKAGES]
# The wheel is tried if it is for that Debian's Python.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
# shellcheck source=scripts/debian_root.sh
source "$root/scripts/debian_root.sh"

# This runs in the new Debian: PROGRAM.
bake_with() {
  "$1" prefilter sun.hdr -o sky.ktx2 --format astc4x4-hdr --clip
  printf 'v -1 0 -1\nv -1 0 1\nv 1 0 1\nv 1 0 -1\nf 1 2 3 4\n' >floor.obj
  "$1" lightmap floor.obj --sky sun.hdr --size 32 --samples 16 -o lit.glb
  "$1" info linear-profile.tif translucent.webp display-p3.jpg >/dev/null
}

# So does this.
try_all() {
  mkdir unpacked
  tar -xf pbrbake-*-Linux.tar.gz -C unpacked --strip-components 1
  bake_with unpacked/bin/pbrbake
  apt-get update -qq
  apt-get install -y -qq --no-install-recommends python3-venv &>/dev/null
  python3 -m venv venv
  local wheel
  wheel=$(echo pbrbake-*-"$(python3 -c 'import sys; print("cp%d%d" % sys.version_info[:2])')"-*.whl)
  if [[ ! -e $wheel ]]; then
    echo "skipped: there is no wheel for $(python3 --version)"
    return
  fi
  venv/bin/pip install --quiet --no-index "$wheel"
  bake_with venv/bin/pbrbake
  venv/bin/python -c 'import pbrbake
print(pbrbake.prefilter("linear-profile.tif", output="a.dds")["files"])
print(pbrbake.lightmap("floor.obj", sky="sun.hdr", size=32, samples=16, output="a.glb")["files"])'
}

if [[ ! ${1-} =~ ^1[23]$ ]]; then
  sed -n '3s/^# //p' "$0" >&2
  exit 2
fi
debian=$cache/debian-$1-clean
new_debian "$1" "$debian"
cp "${2-$root/build/packages}"/*.{tar.gz,whl} \
  "$root"/tests/cases/{sun.hdr,linear-profile.tif,translucent.webp,display-p3.jpg} "$debian/root"
in_debian "$debian" "$(declare -f bake_with try_all); cd && try_all"
rm -rf --one-file-system "$debian"
