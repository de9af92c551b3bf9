# shellcheck shell=bash disable=SC2154
# Sourced by bench.sh, whose functions and variables it uses: UASTC HDR and --rdo.

echo
echo "Atlases: % of error and Mtexel/s, each of BC6H and UASTC HDR, and the MB of UASTC HDR"
pbrbake prefilter "$corpus"/hdri/*_1k.hdr --preset threejs-cubeuv -o 'atlases/{stem}.exr' 2>/dev/null
bench_uastc atlases/*.exr | tee uastc.txt
over_atlases() { awk "{ print $1 }" uastc.txt | jq -s "$2"; }
judge "UASTC HDR's error, over BC6H's" "$(over_atlases "\$3 / \$2" max)" x '<=' 1.25
judge "UASTC HDR's speed, over BC6H's" "$(over_atlases "\$5 / \$4" min)" x '>=' 0.333
judge "UASTC HDR's mean size" "$(over_atlases "\$6" 'add / length')" MB '<=' 0.46

echo
echo "RDO on Kodak: strength, dB, bits a texel, and seconds on one thread"
for format in bc1 bc7; do bench_rdo $format 0,1,2,4,8 "$corpus"/kodak/*.png | tee $format-rdo.txt; done
while read -r format bits least_db; do
  judge "$format at $bits bits or fewer" \
    "$(awk -v bits="$bits" '$3 <= bits { print $2; exit }' "$format-rdo.txt")" dB '>=' "$least_db"
done <<<$'bc7 5.28 41.0\nbc7 4.22 35.5\nbc1 2.73 36.35\nbc1 2.32 35.0'
