# shellcheck shell=bash
# Sourced by bench.sh: `build` on levels of probes.

# Makes a folder with a manifest and this many 128 px RGBA32F cubes, each turned differently.
make_level() {
  mkdir -p "level-$1/probes"
  for ((probe = 0; probe < $1; probe++)); do
    echo "--rotate $((probe * 7)),$((probe % 41 - 20)) -o level-$1/probes/$probe.dds"
  done | xargs -P "$(nproc)" -L 1 pbrbake convert in.hdr -q --size 128 --format rgba32f
  cat >"level-$1/bake.toml" <<END
version = 1
[[job]]
run = "prefilter"
inputs = ["probes/*.dds"]
output = "baked/{stem}.dds"
format = "bc1"
clip = true
END
}

# Times a build from nothing: PROBES.
measure_level() {
  rm -rf "level-$1/baked" "level-$1/.pbrbake-cache"
  sync
  measure "level-$1" 1 "/usr/bin/time -f %M -o level-$1.kib pbrbake build level-$1/bake.toml"
}

make_level 200
make_level 2000
for _ in 1 2 3; do
  measure level-cmgen 1 'cmgen -q -s 256 -f ktx -x cmgen in.hdr'
  measure_level 200
  # The first run after a build has the most to do: it reads each output once more.
  measure idle 1 'pbrbake build level-200/bake.toml'
  measure_level 2000
done
rm -r level-200 level-2000

echo
echo "Levels of probes: median ms, and peak MB of the largest process"
for probes in 200 2000; do
  printf '  %-42s %8.0f %8.1f\n' "$probes" "$(median_ms "level-$probes")" "$(megabytes "level-$probes")"
done
printf '  %-42s %8.0f\n' '200, with nothing to do' "$(median_ms idle)" cmgen "$(median_ms level-cmgen)"
judge '200 probes, over one cmgen' "$(ratio "$(median_ms level-200)" "$(median_ms level-cmgen)")" x '<=' 0.4
judge 'Nothing to do, of that' "$(ratio "100 * $(median_ms idle)" "$(median_ms level-200)")" % '<' 2
judge 'Time for 2,000 probes' "$(ratio "$(median_ms level-2000)" "$(median_ms level-200)")" x '<=' 11
judge 'Memory for 2,000 probes' "$(ratio "$(cat level-2000.kib)" "$(cat level-200.kib)")" x '<=' 1.3
