#!/usr/bin/env bash
# Builds a manifest as a Slurm array with one task for each shard, and waits for it.
# Usage: slurm_build.sh SHARDS MANIFEST [SBATCH OPTIONS, as in --cpus-per-task=8]
# The nodes must share the manifest's folder, and have the program at the same path. PBRBAKE names
# it, if it is not on the PATH. Each shard's messages go to .pbrbake-cache/slurm beside the manifest.
set -euo pipefail

if [[ ${1-} == --as-task ]]; then
  exec "$2" build "$4" --shard "$SLURM_ARRAY_TASK_ID/$3" --threads "${SLURM_CPUS_ON_NODE:-0}" \
    ${SLURM_MEM_PER_NODE:+--memory "$((SLURM_MEM_PER_NODE * 3 / 4))M"}
fi

if (($# < 2)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 SHARDS MANIFEST [SBATCH OPTIONS]" >&2
  exit 2
fi
shards=$1
manifest=$(realpath -s "$2")
program=$(command -v "${PBRBAKE:-pbrbake}") || {
  echo "error: pbrbake is not on the PATH. PBRBAKE can name it." >&2
  exit 2
}
program=$(realpath "$program")

# A wrong manifest is refused here, and not once on each node.
plan=$("$program" build "$manifest" --dry-run --json 2>/dev/null) || [[ -n $plan ]] ||
  exec "$program" build "$manifest" --dry-run

logs=$(dirname "$manifest")/.pbrbake-cache/slurm
mkdir -p "$logs"
echo '*' >"$logs/../.gitignore"
status=0
job=$(sbatch --parsable --wait --job-name=pbrbake --array="1-$shards" --chdir="$logs" \
  --output=%A_%a.log "${@:3}" "$(realpath "$0")" --as-task "$program" "$shards" "$manifest") ||
  status=$?
if [[ -n $job ]]; then tail -v -n +1 "$logs/${job%%;*}"_*.log >&2 || true; fi
if [[ -z $job ]] || ((status > 2)); then status=2; fi
exit "$status"
