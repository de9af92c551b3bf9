# shellcheck shell=bash disable=SC2154
# Sourced by bench.sh, whose functions and variables it uses: how time and memory grow with a job.

# Runs the program once, for `median_ms` and `megabytes`: NAME WORDS...
measure_once() { measure "$1" 1 "/usr/bin/time -f %M -o $1.kib pbrbake ${*:2}"; }
memory_ratio() { ratio "$(cat "$1.kib")" "$(cat "$2.kib")"; }

echo
echo "Growth"
for count in 20 2000; do
  /usr/bin/python3 "$root/scripts/bench_scenes.py" lamps $count lamps.gltf
  measure_once lamps-$count capture lamps.gltf --at 1,1.5,2 --size 64 -o lamps.exr
done
judge '2,000 lamps, over 20' "$(ratio "$(median_ms lamps-2000)" "$(median_ms lamps-20)")" x '<=' 3

for count in 1 1000; do
  /usr/bin/python3 "$root/scripts/bench_scenes.py" instances $count balls.gltf
  measure_once balls-$count preview balls.gltf -o balls.png
done
judge 'Memory to preview 1,000 instances, over 1' "$(memory_ratio balls-1000 balls-1)" x '<=' 1.5

for side in 1024 8192 16384; do
  oiiotool in.hdr --resize:filter=triangle ${side}x$side -d uint8 -o $side.png
done
for count in 5 50; do
  mapfile -t layers < <(seq $count | sed 's/.*/1024.png/')
  measure_once layers-$count assemble "${layers[@]}" -o layers.dds
done
judge 'Memory to assemble 50 layers, over 5' "$(memory_ratio layers-50 layers-5)" x '<=' 2
for pair in 8192:400 16384:1200; do
  side=${pair%:*}
  measure_once "picture-$side" compress "$side.png" -o picture.dds
  judge "Memory to compress $side px" "$(megabytes "picture-$side")" MB '<=' "${pair#*:}"
done
rm {1024,8192,16384}.png picture.dds

sample-sky 16384.hdr 16384
for pair in "${presets[@]}"; do
  measure_once "large-$pair" prefilter 16384.hdr --clip --preset "${pair%:*}" -o "large.${pair#*:}"
  judge "Memory for 16384.hdr, ${pair%:*}" "$(megabytes "large-$pair")" MB '<=' 400
done
rm 16384.hdr
