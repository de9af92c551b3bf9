# shellcheck shell=bash disable=SC2154
# Sourced by bench.sh, whose functions and variables it uses: lint and wet.

ln -s "$corpus/pbr" pbr
pictures=(pbr/*/*.{png,jpg})
for _ in 1 2 3 4 5; do
  measure stats 1 "oiiotool --stats ${pictures[*]}"
  measure lint 3 'pbrbake lint pbr'
done

# Copies of a 1k material of three maps, and the same at 8k and 4k.
hull=(pbr/*hull*/*.jpg)
for count in 10 500; do
  for ((i = 0; i < count; ++i)); do
    mkdir -p "copies-$count/$i"
    ln -s "${hull[@]/#/$PWD/}" "copies-$count/$i"
  done
done
mkdir 8k 4k
for file in "${hull[@]}"; do
  oiiotool "$file" --resample 8192x8192 -o "8k/$(basename "${file%.*}").png"
  oiiotool "$file" --resize 4096x4096 -o "4k/$(basename "${file%.*}").png"
done

echo
echo "Lint: median ms and peak MB"
printf '  %-42s %8.0f\n' 'oiiotool --stats' "$(median_ms stats)" pbr "$(median_ms lint)"
for folder in copies-10 copies-500 8k; do
  measure "$folder" 1 "/usr/bin/time -q -f %M -o $folder.kib pbrbake lint $folder"
  printf '  %-42s %8.0f %8.0f\n' "$folder" "$(median_ms "$folder")" "$(jq '. * 1024 / 1e6' "$folder.kib")"
done
read -r wetting files < <(bench_wet 4k wet)
printf '\nA 4k material, median ms\n  %-42s %8.0f\n  %-42s %8.0f\n\n' wet "$wetting" 'reading and writing' "$files"
judge 'Wetting, over reading and writing' "$(ratio "$wetting" "$files")" x '<=' 1.3
judge 'Lint, faster than oiiotool --stats' "$(ratio "$(median_ms stats)" "$(median_ms lint)")" x '>=' 2
judge 'Memory for 50 times the materials' "$(ratio "$(cat copies-500.kib)" "$(cat copies-10.kib)")" x '<=' 1.25
