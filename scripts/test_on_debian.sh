#!/usr/bin/env bash
# Runs the README's two commands on a copy of this checkout, in a new Debian. It needs root.
# Usage: scripts/test_on_debian.sh 12|13 [ARGUMENTS OF scripts/test.sh]
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
# shellcheck source=scripts/debian_root.sh
source "$root/scripts/debian_root.sh"

if [[ ! ${1-} =~ ^1[23]$ ]]; then
  sed -n '3s/^# //p' "$0" >&2
  exit 2
fi
debian=$cache/debian-$1
new_debian "$1" "$debian"
shift
mkdir "$debian/root/pbrbake"
git -C "$root" ls-files -z --cached --others --exclude-standard |
  tar -c -C "$root" --null --ignore-failed-read --files-from - | tar -x -C "$debian/root/pbrbake"
in_debian "$debian" "cd ~/pbrbake && scripts/quickstart.sh && scripts/test.sh ${*@Q}"
