#!/usr/bin/env bash
# Draws the pictures of docs/samaritan.md and the README, into docs/street/.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
install_packages imagemagick libegl-mesa0 libgl1-mesa-dri
build rainy-street
mkdir -p "$root/build/street" "$root/docs/street"
cd "$root/build/street"

"$root/build/bin/rainy-street" -o all.png --width 2000
convert all.png -quality 90 -sampling-factor 1x1 "$root/docs/street/street.jpg"

# Each line is a technique, where to look, the field of view, how much to enlarge the pixels, and what
# else to switch off so that the technique shows.
while read -r technique target field zoom others; do
  view=(--look-at="$target" --fov "$field" --width $((640 / zoom)))
  "$root/build/bin/rainy-street" -o on.png "${view[@]}" ${others:+--off "$others"}
  "$root/build/bin/rainy-street" -o off.png "${view[@]}" --off "$technique${others:+,$others}"
  convert on.png off.png -scale "${zoom}00%" -gravity center -crop 440x320+0+0 +repage \
    -bordercolor white -border 2x0 +append -quality 88 -sampling-factor 1x1 "$root/docs/street/$technique.jpg"
done <<'END'
bokeh 0,1.45,-5.2 14 1
rain-blur 0.5,1.6,-5.2 16 1
skin -0.42,0.46,-5.1 3 1 bokeh,rain
hair -0.47,1.52,-5.2 5 1 bokeh,rain
msaa -0.25,1.65,-5.2 7 2 bokeh,rain
tessellation -0.4,0.9,-5.2 17 1
moving-shadows -0.4,-0.25,-5.2 16 1 bokeh
still-shadows 0.4,0.5,-8 14 1 bokeh,rain
bilateral 0.45,1.03,-8 5 4 bokeh,rain
highlight 0.3,-0.5,-5.2 24 1
END
