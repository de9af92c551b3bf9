#!/usr/bin/env bash
# Checks that each source in one unit of the build compiles alone, and runs clang-tidy on the unit.
# A unit that has passed with the same settings, command and content is skipped.
# Usage: scripts/lint_unit.sh UNIT, where UNIT is a `file` of build/compile_commands.json.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
cd "$root/build"

unit=$1
command=$(jq -er --arg file "$unit" '.[] | select(.file == $file) | .command' compile_commands.json)
object=$(sed -E 's/.* -o ([^ ]+) .*/\1/' <<<"$command")
mapfile -t sources < <(sources_of "$unit")
settings=$root/.clang-tidy
[[ $object != tests/* ]] || settings=$root/tests/.clang-tidy

# Ninja knows every header from the build. A unity file is left out, as it holds the checkout's path.
key=$({
  clang-tidy-19 --version | grep version
  echo "${command//$root/}"
  ninja -t deps "$object" | sed -n '/\/Unity\//d; s/^    //p' |
    xargs -d '\n' cat "$root"/{.clang-tidy,tests/.clang-tidy,scripts/lint_unit.sh} "${sources[@]}"
} | sha256sum | cut -d ' ' -f 1)
[[ ! -e $cache/tidy/$key ]] || exit 0

# Within a unit, a source could rely on what an earlier one includes or declares.
if ((${#sources[@]} > 1)); then
  bash -c "${command% -o *} -fsyntax-only \"\$@\"" _ "${sources[@]}"
fi

# Several checks, and the analyser, pass over code that is only included. So clang-tidy is given the
# sources joined end to end, in place of the unity file that includes them.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
awk 1 "${sources[@]}" >"$work/joined"
jq -n --arg unit "$unit" --arg joined "$work/joined" \
  '{version: 0, "use-external-names": false,
    roots: [{type: "file", name: $unit, "external-contents": $joined}]}' >"$work/overlay"

# GCC 12's std::stable_sort calls a function that it also marks as deprecated.
if clang-tidy-19 -p . --quiet --config-file="$settings" --vfsoverlay="$work/overlay" \
  --extra-arg=-Wno-deprecated-declarations "$unit" >"$work/report" 2>&1; then
  mkdir -p "$cache/tidy"
  touch "$cache/tidy/$key"
  exit 0
fi

# Turns each line number of the joined text back into a source and its own line.
awk -v unit="$unit:" -v report="$work/report" '
  FILENAME != report { place[NR] = FILENAME ":" FNR; next }
  index($0, unit) == 1 {
    rest = substr($0, length(unit) + 1)
    $0 = place[rest + 0] substr(rest, index(rest, ":"))
  }
  { print }' "${sources[@]}" "$work/report" >&2
exit 1
