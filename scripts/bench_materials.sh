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

# One material lacks a texture, so every .meta file has to be read.
mkdir -p unity/ProjectSettings unity/Assets/{0..499}
material='--- !u!21 &2100000\nMaterial:\n  m_Shader: {fileID: 46, guid: 0000000000000000f000000000000000}
  - _MainTex: {fileID: 2800000, guid: %032x}\n  - _BumpMap: {fileID: 2800000, guid: %032x}\n%4000s\n'
for ((i = 0; i < 50000; ++i)); do
  if ((i % 10 == 0)); then
    file=unity/Assets/$((i / 100))/$i.mat
    # shellcheck disable=SC2059
    printf -- "$material" $((i + 1)) $((i + 50000)) '' >"$file"
  else
    file=unity/Assets/$((i / 100))/$i.jpg
    : >"$file"
  fi
  printf 'fileFormatVersion: 2\nguid: %032x\n' "$i" >"$file.meta"
done
cp "${hull[1]}" unity/Assets/0/1.jpg
measure unity 5 'pbrbake lint unity/Assets/0/1.jpg'

echo
echo "Lint: median ms and peak MB"
printf '  %-42s %8.0f\n' 'oiiotool --stats' "$(median_ms stats)" pbr "$(median_ms lint)"
for folder in copies-10 copies-500 8k; do
  measure "$folder" 1 "/usr/bin/time -q -f %M -o $folder.kib pbrbake lint $folder"
  printf '  %-42s %8.0f %8.0f\n' "$folder" "$(median_ms "$folder")" "$(megabytes "$folder")"
done
read -r wetting files < <(bench_wet 4k wet)
printf '\nA 4k material, median ms\n  %-42s %8.0f\n  %-42s %8.0f\n\n' wet "$wetting" 'reading and writing' "$files"
judge 'Wetting, over reading and writing' "$(ratio "$wetting" "$files")" x '<=' 1.3
judge 'Lint, faster than oiiotool --stats' "$(ratio "$(median_ms stats)" "$(median_ms lint)")" x '>=' 6
judge 'Memory for 50 times the materials' "$(ratio "$(cat copies-500.kib)" "$(cat copies-10.kib)")" x '<=' 1.25
judge 'One texture among 50,000 .meta files' "$(median_ms unity)" ms '<' 1000
