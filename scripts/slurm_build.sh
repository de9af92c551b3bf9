#!/usr/bin/env bash
# Builds a manifest as a Slurm array with one task for each shard, and waits for it.
# Usage: slurm_build.sh SHARDS MANIFEST [SBATCH OPTIONS, as in --cpus-per-task=8]
# Exits with 2 unless every shard did all its work, and otherwise with 1 if a check found faults.
# The nodes must share the manifest's folder, and have the program at the same path. PBRBAKE names
# it, if it is not on the PATH. Each shard's messages go to .pbrbake-cache/slurm beside the manifest.
set -euo pipefail

if [[ ${1-} == --as-task ]]; then
  status=0
  "$2" build "$4" --shard "$SLURM_ARRAY_TASK_ID/$3" --threads "${SLURM_CPUS_ON_NODE:-0}" \
    ${SLURM_MEM_PER_NODE:+--memory "$((SLURM_MEM_PER_NODE * 3 / 4))M"} || status=$?
  if ((status <= 1)); then echo "$status" >"$5/$SLURM_ARRAY_TASK_ID"; fi
  exit "$status"
fi

if (($# < 2)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 SHARDS MANIFEST [SBATCH OPTIONS]" >&2
  exit 2
fi
trap 'exit 2' ERR INT TERM
shards=$1
manifest=$(realpath -s "$2")
program=$(command -v "${PBRBAKE:-pbrbake}") || {
  echo "error: pbrbake is not on the PATH. PBRBAKE can name it." >&2
  exit 2
}
program=$(realpath "$program")

# A wrong manifest is refused here, and not once on each node.
if ! plan=$("$program" build "$manifest" --dry-run --json 2>/dev/null) && [[ -z $plan ]]; then
  "$program" build "$manifest" --dry-run || true
  exit 2
fi

logs=$(dirname "$manifest")/.pbrbake-cache/slurm
mkdir -p "$logs"
echo '*' >"$logs/../.gitignore"
# sbatch gives 0 for a job that was cancelled before it ran, and with --test-only. So each shard
# leaves its status here when it has done all its work.
marks=$(mktemp -d "$logs/marks.XXXXXX")
trap 'rm -rf "$marks"' EXIT
chmod --reference="$logs" "$marks"
job=$(sbatch --parsable --wait --job-name=pbrbake --array="1-$shards" --chdir="$logs" \
  --output=%A_%a.log "${@:3}" "$(realpath "$0")" --as-task "$program" "$shards" "$manifest" \
  "$marks") || true
if [[ -n $job ]]; then tail -v -n +1 "$logs/${job%%;*}"_*.log >&2 2>/dev/null || true; fi

# A new entry makes a network file system list the folder afresh.
: >"$marks/listed"
missing=()
for ((shard = 1; shard <= shards; shard++)); do
  [[ -s $marks/$shard ]] || missing+=("$shard")
done
if ((${#missing[@]} > 0)); then
  echo "error: of $shards shards, these failed, were cancelled or never ran: ${missing[*]}" >&2
  exit 2
fi
if grep -qx 1 "$marks"/*; then exit 1; fi
