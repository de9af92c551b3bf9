#include "material/guesses.h"

#include <algorithm>

#include "project/file_names.h"
#include "project/name_words.h"
#include "project/texel_statistics.h"

namespace pbrbake {
namespace {

using enum Role;

Settled taken_as(const Map& map, std::initializer_list<Slot> slots) {
  Settled settled;
  for (Slot slot : slots) {
    // What is known of a normal map's green holds for any picture that proves to be one.
    slot.green_down = slot.role == normal && map.slot.green_down;
    slot.green_unknown = map.slot.green_unknown;
    settled.maps.emplace_back(map).slot = slot;
  }
  return settled;
}

Settled as_guessed(const Map& map) {
  return taken_as(map, {{map.slot.role, map.slot.channel}});
}

Settled refuted(std::string reason) {
  return {.reason = std::move(reason)};
}

bool is_cut_out(const TexelStatistics& seen, int channel) {
  return seen.at_ends[channel] > 0.8F;
}

Settled settle_alpha(const Map& map, const Raster& raster) {
  if (is_opaque(raster)) return {};
  if (map.slot.guess == Guess::alpha) return as_guessed(map);
  const TexelStatistics seen = texel_statistics(raster);
  // DXT5nm keeps x there.
  const bool swizzled = seen.is_detail() && !seen.is_normals();
  return is_cut_out(seen, 3) || seen.alpha_as_height > 0.5F || !seen.alpha_varies || swizzled
             ? Settled{}
             : as_guessed(map);
}

Settled settle_masks(const Map& map, const Raster& raster, const TexelStatistics& seen) {
  const bool as_metallic = map.slot.guess == Guess::letter_m;
  if (seen.is_grey() && as_metallic) return as_guessed(map);
  if (seen.is_grey() && is_cut_out(seen, 0) && is_opaque(raster)) return taken_as(map, {{opacity}});
  if (seen.is_grey() || is_cut_out(seen, 3)) {
    return refuted(as_metallic ? "it is in colour, so it is a set of masks and not a metallic map"
                               : "it is a mask, but neither an opacity nor Unity's mask map");
  }
  return taken_as(map, {{metallic, Channel::r}, {smoothness, Channel::a}, {occlusion, Channel::g}});
}

Settled settle_guess(const Map& map, const Raster& raster, const TexelStatistics& seen) {
  const Guess guess = map.slot.guess;
  if (guess == Guess::letter_m || guess == Guess::mask) return settle_masks(map, raster, seen);
  if ((guess == Guess::letter_d || guess == Guess::second_d) && seen.is_detail())
    return refuted("its texels are those of a detail map");
  if (guess == Guess::second_d && seen.is_grey()) return taken_as(map, {{height}});
  const bool may_be_grey = has_word(map.source.file.stem().string(), word_lists::greys);
  if (guess == Guess::normals || (guess == Guess::colour && seen.is_grey() && !may_be_grey))
    return refuted("its name does not say what map it is");
  if (map.slot.role == albedo || guess == Guess::bump) return as_guessed(map);
  if (!seen.is_grey()) return refuted("its name does not say what map it is");
  return guess == Guess::letter_a && !is_cut_out(seen, 0) ? taken_as(map, {{occlusion}})
                                                          : as_guessed(map);
}

/// F0 is that of a non-metal, or more where the albedo is dark.
Settled settle_specular(const Map& map, const TexelStatistics& seen, const MapView* colour) {
  const float dark =
      colour != nullptr && colour->raster ? texel_statistics(*colour->raster).dark : 1;
  const float metal = std::min(seen.above_non_metal_f0, dark);
  if (seen.non_metal_f0 + metal > 0.75F) return as_guessed(map);
  return {.reason = "by its texels it is a specular level and not F0", .may_hide_metal = metal > 0};
}

/// Empty where the texels leave no doubt. A `_D` that is no detail map is the only albedo.
std::string_view doubt_about(Guess guess) {
  if (guess == Guess::specular) return "it may be a specular level and not F0";
  return guess == Guess::bump || guess == Guess::letter_d ? "" : doubtful_name;
}

/// For a picture whose texels show another role than its name does.
Settled misnamed(const Map& map, Role role) {
  Settled settled = taken_as(map, {{role}});
  if (map.slot.guess == Guess::none || map.slot.guess == Guess::normals)
    settled.maps[0].named = map.slot.role;
  return settled;
}

}  // namespace

Settled settle(const Map& map, const Raster& raster, const LoadedMaterial& loaded) {
  if (map.slot.is_spare()) return settle_alpha(map, raster);
  if (map.slot.guess == Guess::none && !map.by_name) return {{map}};
  if (raster.cube) return refuted("it is a cube, and so no material's map");
  const TexelStatistics seen = texel_statistics(raster);
  if (map.slot.role == normal) {
    if (seen.is_height()) return misnamed(map, height);
    // As in `tab_normal.png` beside `tab_pressed.png`.
    const bool alone = std::ranges::all_of(loaded.material->maps, [&](const Map& other) {
      return other.source.file == map.source.file;
    });
    const bool vectors = seen.unit > 0.3F || seen.mean[2] == 0 ||
                         seen.mean[2] > std::max(seen.mean[0], seen.mean[1]);
    return alone && !vectors ? refuted("its texels are not normals") : Settled{{map}};
  }
  // Unity's own sample materials fill the metallic channel with white, and leave it to the slider.
  if (map.slot.role == metallic && map.slot.channel == Channel::r && map.import.has_sliders &&
      seen.mean[0] > 0.999F && !is_solid(raster))
    return {.unknown = true};
  if (seen.is_normals() && map.slot.channel == Channel::all) return misnamed(map, normal);
  if (map.slot.guess == Guess::none) return {{map}};
  Settled settled = map.slot.guess == Guess::specular
                        ? settle_specular(map, seen, loaded.find(albedo))
                        : settle_guess(map, raster, seen);
  for (Map& one : settled.maps) one.doubt = doubt_about(map.slot.guess);
  return settled;
}

}  // namespace pbrbake
