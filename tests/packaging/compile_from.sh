#!/usr/bin/env bash
# A compiler launcher that runs ccache in FOLDER. ccache knows an object by the paths from there to
# its sources, so a copy of the project with the same layout gets the objects of the main build.
# Usage: compile_from.sh FOLDER COMPILER ARGUMENTS...
set -euo pipefail

folder=$1
shift
words=()
previous=
for word in "$@"; do
  if [[ $previous == -o || $previous == -MF ]]; then word=$PWD/$word; fi
  words+=("$word")
  previous=$word
done
cd "$folder"
exec ccache "${words[@]}"
