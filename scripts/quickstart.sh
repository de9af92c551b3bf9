#!/usr/bin/env bash
# Installs what is missing, builds, bakes a panorama and draws its mip chain into out/.
# Usage: scripts/quickstart.sh [HDRI]
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

if (($# > 1)) || [[ ${1-} == -* ]]; then
  echo "usage: $0 [HDRI]" >&2
  exit 2
fi
if (($# == 1)) && [[ ! -f $1 ]]; then
  echo "error: there is no file $1" >&2
  exit 2
fi

build pbrbake_cli sample-sky
PATH=$root/build/bin:$PATH
out=$(realpath -m --relative-base=. "$root/out")
input=${1-$out/sky.hdr}
(($# == 1)) || sample-sky "$input"
name=$(basename "${input%.*}")

show() {
  printf '\n$ %s\n' "$*"
  "$@"
}
show pbrbake prefilter "$input" -o "$out/$name.dds"
show pbrbake info "$out/$name.dds" --sheet "$out/$name-levels.png"
printf '\nOpen %s to see the chain. The program is %s.\n' \
  "$out/$name-levels.png" "$(realpath --relative-base=. "$root/build/bin/pbrbake")"
