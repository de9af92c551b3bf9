#!/usr/bin/env bash
# Runs one file of tests for CTest. Usage: run.sh NAME.test.js
set -euo pipefail
if [[ -z ${PBRBAKE_TEST_CLIENTS-} ]]; then
  echo "SKIPPED: scripts/test.sh --clients runs this"
  exit 77
fi
cd "$(dirname "$0")"
status=0
report=$(node --test --test-reporter=spec "$1" 2>&1) || status=1
echo "$report"
if ((status == 0)) && [[ $report != *" skipped 0"* ]]; then status=77; fi
exit "$status"
