#include <numeric>

#include "codec/packed_texels.h"
#include "lint/rule.h"
#include "project/texel_statistics.h"

namespace pbrbake {
namespace {

constexpr int map_sample_side = 512;
/// A map with fewer texels than this is a deliberate constant.
constexpr std::size_t least_texels = 1024;

bool is_painted(const MapView* view) {
  return view != nullptr && view->size().texels() >= least_texels && view->map->factor[0] != 0 &&
         (view->map->slot.channel != Channel::a || has_alpha(view->raster->channels));
}

/// Calls `judge(code, grid, x, y, tally)` on a sample of a plane's used texels.
template <typename Judge>
Verdict tally_codes(const ClassifiedMaterial& surface, const MapView& view, const Plane& codes,
                    Judge judge) {
  const Size grid = sample_grid(codes.size(), map_sample_side);
  const Plane sample = codes.resized(grid);
  const Plane used = grid == Size{} ? Plane(grid, 1) : surface.used.resized(grid);
  Tally tally = Tally::of_sample(grid, grid);
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x) {
      if (used.row(y)[x] == 0) continue;
      ++tally.texels;
      judge(sample.row(y)[x], grid, x, y, tally);
    }
  }
  return tally.verdict(view, grid);
}

Verdicts specular_tinted(const ClassifiedMaterial& surface) {
  if (surface.specular == nullptr) return {};
  const Size grid = sample_grid(surface.specular->size(), map_sample_side);
  const double most = surface.limits.tint_max;
  const Plane faults(grid);
  const auto judge = [&](int y, std::span<const Float4> values, Tally& tally) {
    for (int x = 0; x < grid.width; ++x) {
      const std::uint8_t kind = surface.metal_kinds.at(grid, x, y);
      tally.texels += kind == Kind::unused ? 0 : 1;
      const auto tint =
          static_cast<float>(srgb_code(max3(values[x])) - srgb_code(-max3(-values[x])));
      if (kind != Kind::non_metal || tint <= most) continue;
      tally.add_fault(tint, tint, x, y);
      faults.row(y)[x] = 1;
    }
  };
  Verdict verdict = tally_rows(*surface.specular, grid, surface.context, judge);
  verdict.allowed = {0, most};
  verdict.faults = [faults] { return Plane(faults); };
  verdict.fires = verdict.fraction > surface.limits.tint_share;
  verdict.message = fmt::format(
      "{} of texels are non-metal with a coloured F0: channels are {:g} apart{}, allowed up to "
      "{:g}",
      percent(verdict.fraction), verdict.worst, place_of(verdict), most);
  return {verdict};
}

Verdicts metallic_not_binary(const ClassifiedMaterial& surface) {
  if (surface.metallic == nullptr) return {};
  // A slider at 0.1 or 0.9 rounds to a code just inside the grey.
  if (!surface.metallic->raster && std::abs(surface.metallic->map->factor[0] - 0.5F) > 0.399F)
    return {};
  const Plane& kinds = surface.metal_kinds;
  const auto is_grey_all_round = [&](Size grid, int x, int y) {
    const auto [width, height] = kinds.size();
    const int reach = std::max(2, width / 512);
    x = nearest_index(x, grid.width, width);
    y = nearest_index(y, grid.height, height);
    if (kinds.row(y)[x] != Kind::between) return false;
    bool grey = true;
    for (const auto [dx, dy] : {std::array{-reach, 0}, {reach, 0}, {0, -reach}, {0, reach}}) {
      const std::uint8_t kind =
          kinds.row(std::clamp(y + dy, 0, height - 1))[std::clamp(x + dx, 0, width - 1)];
      grey &= kind != Kind::metal && kind != Kind::non_metal;
    }
    return grey;
  };
  Verdict verdict = tally_codes(surface, *surface.metallic, surface.metal_codes,
                                [&](float code, Size grid, int x, int y, Tally& tally) {
                                  if (is_grey_all_round(grid, x, y))
                                    tally.add_fault(-std::abs(code - 127.5F), code, x, y);
                                });
  verdict.allowed = {0, 1.0 * surface.metal_bounds[0]};
  verdict.fires = verdict.fraction > surface.limits.grey_metallic_share;
  verdict.message = fmt::format(
      "{} of texels are neither metal nor non-metal, and on no blend: the worst is {:g}{}, allowed "
      "0 to {} or {} to 255",
      percent(verdict.fraction), verdict.worst, place_of(verdict), surface.metal_bounds[0],
      surface.metal_bounds[1]);
  return {verdict};
}

Verdicts smoothness_flat(const ClassifiedMaterial& surface) {
  if (!is_painted(surface.gloss)) return {};
  std::array<std::size_t, 257> below{};  // How many texels have a lower code.
  Verdict verdict =
      tally_codes(surface, *surface.gloss, surface.gloss_codes,
                  [&](std::uint8_t code, Size, int, int, Tally&) { ++below[code + 1]; });
  std::partial_sum(below.begin(), below.end(), below.begin());
  const std::size_t count = below.back();
  if (count == 0) return {};
  const auto ranked = [&](std::size_t rank) {
    return static_cast<int>(std::ranges::upper_bound(below, rank) - below.begin()) - 1;
  };
  const int low = ranked(count / 100);
  const int high = ranked(count - 1 - count / 100);
  verdict.fraction = static_cast<double>(below[high + 1] - below[low]) / static_cast<double>(count);
  verdict.worst = high - low;
  verdict.at.reset();
  verdict.faults = {};
  verdict.allowed = {surface.limits.smoothness_spread_min, 255};
  verdict.fires = verdict.worst < verdict.allowed[0];
  verdict.message = fmt::format(
      "{} of texels have a {} from {} to {}: expected a spread of {:g} or more",
      percent(verdict.fraction), name_of(surface.gloss->role()), low, high, verdict.allowed[0]);
  return {verdict};
}

Verdicts smoothness_clipped(const ClassifiedMaterial& surface) {
  if (!is_painted(surface.gloss)) return {};
  std::array<int, 2> counts{};
  const auto judge = [&](std::uint8_t code, Size, int x, int y, Tally& tally) {
    // The count so far serves as the badness, so that the commoner end is the one reported.
    if (code == 0 || code == 255)
      tally.add_fault(static_cast<float>(++counts[code / 255]), code, x, y);
  };
  Verdict verdict = tally_codes(surface, *surface.gloss, surface.gloss_codes, judge);
  verdict.allowed = {1, 254};
  verdict.fires = verdict.fraction > surface.limits.clipped_share;
  verdict.message = fmt::format(
      "{} of texels are at an end of the {} range: most are {:g}, as{}, allowed 1 to 254",
      percent(verdict.fraction), name_of(surface.gloss->role()), verdict.worst, place_of(verdict));
  return {verdict};
}

Verdicts smoothness_size_differs(const ClassifiedMaterial& surface) {
  const MapView* other = is_painted(surface.normal) ? surface.normal : surface.albedo;
  if (!is_painted(surface.gloss) || !is_painted(other)) return {};
  const Size own = surface.gloss->size();
  const Size wanted = other->size();
  return {{.view = surface.gloss,
           .fires = other == surface.normal ? own != wanted : own.texels() < wanted.texels(),
           .fraction = 1,
           .worst = 1.0 * own.width,
           .allowed = {1.0 * wanted.width, 1.0 * wanted.width},
           .message = fmt::format("the {} is {}x{}, but the {} is {}x{}",
                                  name_of(surface.gloss->role()), own.width, own.height,
                                  name_of(other->role()), wanted.width, wanted.height)}};
}

Verdicts solid_colour(const ClassifiedMaterial& surface) {
  Verdicts verdicts;
  for (const MapView& view : surface.loaded.views) {
    if (view.role() >= Role::mask || view.size().texels() < least_texels || !is_solid(*view.raster))
      continue;
    verdicts.push_back(
        {.view = &view,
         .fires = true,
         .fraction = 1,
         .worst = static_cast<double>(view.size().texels()),
         .allowed = {1, least_texels - 1},
         .message = fmt::format("all {}x{} texels are the same, so a constant would do",
                                view.size().width, view.size().height)});
  }
  return verdicts;
}

constexpr auto map_rule_table = std::to_array<Rule>({
    {"specular-tinted", Severity::warning, specular_tinted,
     "In the specular workflow, at most {tint_share} of the used texels are non-metals whose "
     "channels of F0 are more than {tint_max} apart.",
     "Non-metals reflect all colours alike. A tint is a habit from shaders that did not work in "
     "linear light, and now colours every highlight.",
     "Desaturate the specular map outside its metals.",
     "For coated glass, iridescent shells and feathers, and silk."},
    {"metallic-not-binary", Severity::warning, metallic_not_binary,
     "At most {grey_metallic_share} of a metallic map is grey, from 26 to 229. A step or a slope "
     "from metal to non-metal does not count, nor do specks a few texels wide.",
     "A surface is metal or it is not. Grey gives a mixture that nothing real looks like, and the "
     "range rules cannot judge it.",
     "Raise the map's contrast until only edges and thin dirt are grey. To dull a metal, raise its "
     "roughness.",
     "For metal under an even film of dust or oxide, and for metallic paint."},
    {"smoothness-flat", Severity::warning, smoothness_flat,
     "A smoothness or roughness map of 32×32 or more spreads over at least {smoothness_spread_min} "
     "codes, leaving out 1 % at each end.",
     "Smoothness is where wear, prints and damp show. Without variation a surface looks like new "
     "plastic.",
     "Paint variation in, or drop the map for a constant.",
     "For clean glass and the like, and for a channel that only fills a packed texture."},
    {"smoothness-clipped", Severity::warning, smoothness_clipped,
     "At most {clipped_share} of a smoothness or roughness map of 32×32 or more is at 0 or 255.",
     "Detail there has been cut off. A perfect mirror makes highlights flicker, and the roughest "
     "value leaves no room for dust.",
     "Ease the levels that pushed the map past its ends.",
     "For mirrors and still water, and where the ends are only the padding of an atlas."},
    {"smoothness-size-differs", Severity::warning, smoothness_size_differs,
     "The smoothness or roughness map has the size of the normal map. Without a normal map, it is "
     "no smaller than the albedo. Maps below 32×32 are not checked.",
     "The two describe one relief at two scales, and mips turn the normals' detail into roughness "
     "texel by texel. Smoothness also carries more visible detail than albedo.",
     "Export both at one size, or keep smoothness in the normal map's alpha. To save memory, "
     "shrink the albedo first.",
     "Where a memory budget has decided otherwise, or the normal map is a tiling detail."},
    {"solid-colour", Severity::warning, solid_colour,
     "No file of 32×32 or more has the same value in every texel.",
     "It costs memory and a fetch for what a constant does, and is often a failed bake or export.",
     "Use a constant in the material, or a tiny texture. If there should be detail, export it "
     "again.",
     "For a placeholder, or where a texture array needs one size."},
});

}  // namespace

constinit const std::span<const Rule> map_rules = map_rule_table;

}  // namespace pbrbake
