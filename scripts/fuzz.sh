#!/usr/bin/env bash
# Runs libFuzzer on our readers and block decoders, under ASan and UBSan.
# Usage: scripts/fuzz.sh [SECONDS [TARGET...]]. The default is ten minutes for each target.
# PBRBAKE_FUZZ_JOBS run at once. Inputs, logs and findings stay in build/fuzz/runs.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

preset=fuzz build fuzzer
export fuzzer=$root/build/fuzz/bin/fuzzer runs=$root/build/fuzz/runs seconds=${1-600}

fuzz() {
  mkdir -p "$runs/$1"
  cd "$runs/$1"
  if PBRBAKE_FUZZ=$1 "$fuzzer" . -max_total_time="$seconds" -timeout=10 -max_len=4096 \
    -artifact_prefix="$runs/$1-" 2>"$runs/$1.log"; then
    echo "$1: $(grep '^Done' "$runs/$1.log")"
  else
    echo "$1: FAILED. See $runs/$1.log"
    return 1
  fi
}
export -f fuzz
# shellcheck disable=SC2016 # The inner shell expands it.
if (($# > 1)); then printf '%s\n' "${@:2}"; else "$fuzzer"; fi |
  xargs -P "${PBRBAKE_FUZZ_JOBS:-$(nproc)}" -n 1 bash -c 'fuzz "$1"' _
