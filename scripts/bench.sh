#!/usr/bin/env bash
# Measures pbrbake beside other programs, and exits with 1 if a target is missed.
# Usage: scripts/bench.sh [PANORAMA.hdr]. Give it a 1k panorama and an otherwise idle machine.
# It needs 4 GB in the temporary folder.
# Block compression, lint and wet need the corpus, in PBRBAKE_CORPUS or ../shared/data.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
export LC_ALL=C

install_packages blender python3-numpy hyperfine jq libfilament-tools openimageio-tools time
build all >&2
corpus=$(realpath -m "${PBRBAKE_CORPUS:-$root/../shared/data}")
PATH=$root/build/bin:$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
if (($# > 0)); then cp "$1" "$work/in.hdr"; else sample-sky "$work/in.hdr"; fi
cd "$work"

missed=0
# Prints a figure with its target: NAME VALUE UNIT OPERATOR LIMIT.
judge() {
  local verdict=ok
  jq -e -n "$2 $4 $5" >/dev/null || verdict=MISSED missed=1
  printf '%-44s %8.2f %-3s target %s %s: %s\n' "$@" "$verdict"
}

# Times a whole process RUNS times and adds the seconds to NAME.times: NAME RUNS COMMAND.
measure() {
  hyperfine -N --ignore-failure --style none --runs "$2" --export-json run.json "$3" 2>/dev/null
  jq -e '.results[0].exit_codes | max < 2' run.json >/dev/null # 1 is lint's finding faults.
  jq '.results[0].times[]' run.json >>"$1.times"
}
median_ms() { jq -s 'sort | .[length / 2 | floor] * 1000' "$1.times"; }
ratio() { jq -n "$1 / $2"; }
megabytes() { jq '. * 1024 / 1e6' "$1.kib"; }

presets=(remember-me:dds filament:ktx gltf:ktx2 bevy:ktx2 unity:dds babylon:env threejs:ktx2 threejs-cubeuv:ktx2 playcanvas:png)
ggx='--size 256 --levels 5 --lobe ggx --ramp filament'
echo "$(sed -n 's/^model name.*: //p;T;q' /proc/cpuinfo), $(nproc) cores"
echo
echo "Whole process, median ms"
# Taking turns spreads a machine's changes of pace over all the commands alike.
for _ in 1 2 3 4 5; do
  measure cmgen 1 'cmgen -q -s 256 -f ktx -x cmgen in.hdr'
  measure ggx 10 "pbrbake prefilter in.hdr -o ggx.dds $ggx"
  measure blinn 10 'pbrbake prefilter in.hdr -o blinn.dds'
  measure charlie 3 'pbrbake prefilter in.hdr -o charlie.dds --lobe charlie'
  for pair in "${presets[@]}"; do
    measure "$pair" 3 "pbrbake prefilter in.hdr --clip --preset ${pair%:*} -o preset.${pair#*:}"
  done
  measure start 100 'pbrbake --version'
  measure true 100 /bin/true
  for bake in ggx blinn; do
    measure "$bake-files" 10 "sh -c 'cat in.hdr >/dev/null; cp $bake.dds new; mv new $bake.copy'"
  done
done
for name in cmgen ggx blinn charlie "${presets[@]}" ggx-files blinn-files start true; do
  printf '  %-42s %8.1f\n' "$name" "$(median_ms "$name")"
done

echo
echo "Other lobes at 128 px, over the default bake"
others=('--lobe blinn --power 2' '--lobe phong --power '{0.01,1e4,1e5,1e7} '--lobe ggx --ramp '{linear,filament,unity,babylon}
  '--lobe ggx --rotate 10,20,30' '--lobe ggx --ramp filament --rotate 10,20,30')
for _ in 1 2 3 4 5; do
  measure usual 10 'pbrbake prefilter in.hdr -o other.dds'
  for i in "${!others[@]}"; do measure "other-$i" 3 "pbrbake prefilter in.hdr -o other.dds ${others[i]}"; done
done
for i in "${!others[@]}"; do
  judge "${others[i]}" "$(ratio "$(median_ms "other-$i")" "$(median_ms usual)")" x '<=' 4
done

echo
echo "Steps in one process, median ms on 1 and 2 threads"
bench_steps in.hdr . --benchmark_format=json --benchmark_repetitions=41 --benchmark_min_time=0.05 \
  --benchmark_enable_random_interleaving >steps.json
step_ms() {
  jq --arg name "$1/$2/real_time_median" \
    '.benchmarks[] | select(.name == $name) | .real_time' steps.json
}
for step in read filter-{ggx,blinn,blinn-from-128px-cube} write-ggx independent-ggx; do
  printf '  %-42s %8.1f %8.1f\n' "$step" "$(step_ms "$step" 1)" "$(step_ms "$step" 2)"
done

echo
echo "Large panoramas, GGX bake: median ms and peak MB"
for name in 4096.hdr 8192.hdr 16384.hdr 16384.exr; do
  if [[ $name == *.hdr ]]; then sample-sky "$name" "${name%.*}"; else oiiotool 16384.hdr -d float --scanline -o "$name"; fi
  measure "$name" 3 "/usr/bin/time -f %M -o $name.kib pbrbake prefilter $name -o big.dds $ggx"
  printf '  %-42s %8.0f %8.0f\n' "$name" "$(median_ms "$name")" "$(megabytes "$name")"
done
rm 16384.{hdr,exr}

echo
echo "A distance field: median ms on one thread and on all"
bench_field

echo
if [[ -d $corpus/kodak && -d $corpus/hdri ]]; then
  bench_radiance . "$corpus"/hdri/*.hdr | tee radiance.txt
  judge 'BC6H default, the median panorama' "$(awk '$2 == "default" { print $6 }' radiance.txt | jq -s 'sort | .[length / 2 | floor]')" Mt/s '>=' 34
  echo
  echo "BC1 on Kodak: dB by a truncating and by a rounding decoder, and Mtexel/s on one thread"
  bench_bc1 "$corpus"/kodak/*.png | tee bc1.txt
  echo
  db() { awk -v name="$1" '$1 == name { print $2 }' bc1.txt; }
  speed() { awk -v name="$1" '$1 == name { print $4 }' bc1.txt; }
  judge 'BC1 fast, over stb_dxt' "$(jq -n "$(db fast) - $(db stb_dxt)")" dB '>=' 0
  judge 'BC1 fast, faster than stb_dxt' "$(ratio "$(speed fast)" "$(speed stb_dxt)")" x '>=' 1
  judge 'BC1 default, over libsquish' "$(jq -n "$(db default) - $(db libsquish)")" dB '>=' 0
  judge 'BC1 default, faster than libsquish' "$(ratio "$(speed default)" "$(speed libsquish)")" x '>=' 10
  judge 'BC1 best, over libsquish' "$(jq -n "$(db best) - $(db libsquish)")" dB '>=' 0.1
  echo
  echo "BC7 on Kodak: dB, Mtexel/s on one thread, and that over stb_dxt's"
  bench_bc7 "$corpus"/kodak/*.png | tee bc7.txt
  while read -r name least_db least_speed; do
    judge "BC7 $name" "$(awk -v name="$name" '$1 == name { print $2 }' bc7.txt)" dB '>=' "$least_db"
    judge "BC7 $name, over stb_dxt" "$(awk -v name="$name" '$1 == name { print $4 }' bc7.txt)" x '>=' "$least_speed"
  done <<<$'fast 44.1 1\ndefault 45.3 0.2\nbest 46.0 0.02'
  # shellcheck source=scripts/bench_packing.sh
  source "$root/scripts/bench_packing.sh"
else
  echo "Block compression: SKIPPED, as $corpus has no folders kodak and hdri"
fi
if [[ -d $corpus/pbr ]]; then
  # shellcheck source=scripts/bench_materials.sh
  source "$root/scripts/bench_materials.sh"
else
  echo "Lint and wet: SKIPPED, as $corpus has no folder pbr"
fi
# shellcheck source=scripts/bench_build.sh
source "$root/scripts/bench_build.sh"
# shellcheck source=scripts/bench_growth.sh
source "$root/scripts/bench_growth.sh"
echo
echo "Lightmaps beside Cycles"
lead=$(BUILD=$root/build PYTHONPATH=$root/build/python /usr/bin/python3 -B "$root/tests/python/beside_cycles.py")
judge 'The same noise, faster than Cycles' "$lead" x '>=' 3
awk -v n=709 'BEGIN {
  for (i = 0; i < n * n; i++) { x = i % n; z = int(i / n); print "v", x, 20 * sin(x / 15) * cos(z / 21), z }
  for (i = 1; i < n * (n - 1); i++) if (i % n) print "f", i, i + n, i + n + 1, i + 1
}' >hills.obj
/usr/bin/time -f %M -o hills.kib pbrbake lightmap hills.obj --sky in.hdr --size 2048 --samples 4 -o hills.glb
judge 'Memory for a million triangles at 2048 px' "$(megabytes hills)" MB '<=' 2000
echo
judge 'GGX chain, faster than cmgen' "$(ratio "$(median_ms cmgen)" "$(median_ms ggx)")" x '>=' 140
judge 'Blinn chain, faster than cmgen' "$(ratio "$(median_ms cmgen)" "$(median_ms blinn)")" x '>=' 280
judge 'Charlie, over the default bake' "$(ratio "$(median_ms charlie)" "$(median_ms blinn)")" x '<=' 4
for pair in "${presets[@]}"; do
  judge "${pair%:*}, faster than cmgen" "$(ratio "$(median_ms cmgen)" "$(median_ms "$pair")")" x '>=' 60
done
judge 'Starting, over /bin/true' "$(ratio "$(median_ms start)" "$(median_ms true)")" x '<=' 3
for step in filter-ggx filter-blinn; do
  judge "$step, two threads over one" "$(ratio "$(step_ms $step 1)" "$(step_ms $step 2)")" x '>=' 1.7
done
judge 'Time for 16 times the texels' "$(ratio "$(median_ms 16384.hdr)" "$(median_ms 4096.hdr)")" x '<=' 16
judge 'Memory for 8192.hdr' "$(megabytes 8192.hdr)" MB '<=' 200
for name in 16384.{hdr,exr}; do judge "Memory for $name" "$(megabytes "$name")" MB '<=' 400; done
exit "$missed"
