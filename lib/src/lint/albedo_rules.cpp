#include <numbers>

#include "core/maths.h"
#include "lint/paint.h"
#include "lint/rule.h"
#include "lint/shadows.h"

namespace pbrbake {
namespace {

constexpr int albedo_sample_side = 256;
/// Of the used texels. With fewer non-metals than this, their look says little.
constexpr double least_non_metal_share = 0.1;

/// An even sample of the albedo's non-metals. Empty if there are too few, and for glass.
std::vector<AlbedoSample> samples_of(const ClassifiedMaterial& surface) {
  std::vector<AlbedoSample> samples;
  if (surface.albedo == nullptr || surface.loaded.material->may_be_glass) return samples;
  const Size grid = sample_grid(surface.albedo->size(), albedo_sample_side);
  std::vector<Float4> values(grid.width);
  double used = 0;
  for (int y = 0; y < grid.height; ++y) {
    surface.albedo->read(grid, y, values.data());
    for (int x = 0; x < grid.width; ++x) {
      const std::uint8_t kind = surface.albedo_kinds.at(grid, x, y);
      used += kind == Kind::unused ? 0 : 1;
      if (kind == Kind::non_metal && std::isfinite(sum3(values[x])))
        samples.push_back({max4(values[x], Float4{}), x, y});
    }
  }
  if (static_cast<double>(samples.size()) < least_non_metal_share * used) samples.clear();
  return samples;
}

Verdict verdict_at(const ClassifiedMaterial& surface, const AlbedoSample& sample, double fraction) {
  Verdict verdict = Tally{.at = {sample.x, sample.y}}.verdict(
      *surface.albedo, sample_grid(surface.albedo->size(), albedo_sample_side));
  verdict.fraction = fraction;
  return verdict;
}

/// For `Verdict::faults`: the samples of which `is_fault` holds.
template <typename Test>
std::function<Plane()> samples_where(const ClassifiedMaterial& surface, Test is_fault) {
  return [surface, is_fault] {
    Plane plane(sample_grid(surface.albedo->size(), albedo_sample_side));
    for (const AlbedoSample& sample : samples_of(surface))
      plane.row(sample.y)[sample.x] = is_fault(sample) ? 1 : 0;
    return plane;
  };
}

/// The ends of the darkest and of the lightest tenth of some samples.
struct Spread {
  AlbedoSample dark;
  AlbedoSample light;
  double lightness;
};

/// What is out of range is another rule's to report, and counts here as at the limit.
Spread spread_of(std::vector<AlbedoSample>& samples, const Limits& limits) {
  const auto ranked = [&](std::size_t rank) {
    std::ranges::nth_element(samples, samples.begin() + static_cast<std::ptrdiff_t>(rank), {},
                             [](const AlbedoSample& one) { return luminance(one.rgb); });
    return samples[rank];
  };
  const auto in_range = [&](const AlbedoSample& sample) {
    return lightness(std::clamp<double>(luminance(sample.rgb), srgb_decode(limits.albedo_min / 255),
                                        srgb_decode(limits.albedo_max / 255)));
  };
  const AlbedoSample dark = ranked(samples.size() / 10);
  const AlbedoSample light = ranked(samples.size() - 1 - samples.size() / 10);
  return {dark, light, std::round(in_range(light) - in_range(dark))};
}

Verdicts albedo_contrast(const ClassifiedMaterial& surface) {
  constexpr int patches_across = 8;
  std::vector<AlbedoSample> samples = samples_of(surface);
  if (samples.empty()) return {};
  const Limits& limits = surface.limits;
  std::vector<Spread> patches;
  for (std::vector<AlbedoSample>& patch :
       by_cell(samples, sample_grid(surface.albedo->size(), albedo_sample_side), patches_across)) {
    if (!patch.empty()) patches.push_back(spread_of(patch, limits));
  }
  std::ranges::stable_sort(patches, {}, &Spread::lightness);
  const Spread whole = spread_of(samples, limits);
  const bool local = whole.lightness <= limits.contrast_max;
  const Spread& spread = local ? patches[patches.size() * 4 / 10] : whole;
  Verdict verdict = verdict_at(surface, spread.dark, 0.2);
  verdict.faults = samples_where(surface, [spread](const AlbedoSample& one) {
    return luminance(one.rgb) <= luminance(spread.dark.rgb) ||
           luminance(one.rgb) >= luminance(spread.light.rgb);
  });
  verdict.worst = spread.lightness;
  verdict.allowed = {0, local ? limits.local_contrast_max : limits.contrast_max};
  verdict.fires = verdict.worst > verdict.allowed[1] &&
                  !is_paint(samples, sample_grid(surface.albedo->size(), albedo_sample_side));
  verdict.message = fmt::format(
      "{} a tenth of the non-metal texels are {:.0f} or darker, as{}, and a tenth {:.0f} or "
      "lighter: {:g} apart in L*, allowed up to {:g}",
      local ? "in a typical patch" : "over the whole map", artist_code(luminance(spread.dark.rgb)),
      place_of(verdict), artist_code(luminance(spread.light.rgb)), verdict.worst,
      verdict.allowed[1]);
  return {verdict};
}

Verdicts albedo_too_many_colours(const ClassifiedMaterial& surface) {
  constexpr int hue_count = 12;
  constexpr float least_chroma = 40.0F / 255;
  constexpr double least_hue_share = 0.02;
  const std::vector<AlbedoSample> samples = samples_of(surface);
  if (samples.empty()) return {};
  std::array<double, hue_count> shares{};
  const AlbedoSample* most_vivid = samples.data();
  float highest = 0;
  for (const AlbedoSample& sample : samples) {
    const Float4 rgb = sqrt4(sample.rgb);  // Close enough to sRGB.
    const float chroma = max3(rgb) + max3(-rgb);
    if (chroma < least_chroma) continue;
    if (chroma > highest) std::tie(highest, most_vivid) = std::pair(chroma, &sample);
    const double turns =
        maths::atan2(std::numbers::sqrt3 * (rgb[1] - rgb[2]), 2.0 * rgb[0] - rgb[1] - rgb[2]) /
        (2 * std::numbers::pi);
    shares[std::lround((turns + 1) * hue_count) % hue_count] +=
        1.0 / static_cast<double>(samples.size());
  }
  Verdict verdict = verdict_at(surface, *most_vivid, 0);
  verdict.faults = samples_where(surface, [](const AlbedoSample& one) {
    return max3(sqrt4(one.rgb)) + max3(-sqrt4(one.rgb)) >= least_chroma;
  });
  for (const double share : shares) {
    verdict.fraction = std::min(verdict.fraction + share, 1.0);
    verdict.worst += share >= least_hue_share ? 1 : 0;
  }
  verdict.allowed = {0, surface.limits.hues_max};
  verdict.fires = verdict.worst > verdict.allowed[1];
  verdict.message = fmt::format(
      "{} of texels are vivid, most of all{}, in {:g} of {} hues: allowed up to {:g}",
      percent(verdict.fraction), place_of(verdict), verdict.worst, hue_count, verdict.allowed[1]);
  return {verdict};
}

Verdicts albedo_baked_shadow(const ClassifiedMaterial& surface) {
  const std::vector<AlbedoSample> samples = samples_of(surface);
  if (samples.empty()) return {};
  const Size grid = sample_grid(surface.albedo->size(), albedo_sample_side);
  const MapView* occlusion = surface.loaded.find(Role::occlusion);
  Shadows shadows = occlusion == nullptr
                        ? Shadows{}
                        : find_baked_occlusion(samples, grid, occlusion->codes(surface.context));
  const bool occluded = shadows.share > 0;
  if (!occluded) shadows = find_shadows(samples, grid);
  Verdict verdict = verdict_at(surface, shadows.deepest, shadows.share);
  verdict.faults = [places = shadows.places] { return Plane(places); };
  verdict.worst = std::round(artist_code(luminance(shadows.deepest.rgb)));
  verdict.allowed = {std::round(artist_code(shadow_ratio * shadows.lit)), 255};
  // The parts of an atlas differ from each other for many reasons, so it takes more to be sure.
  const double most = surface.limits.shadow_share;
  verdict.fires = (occluded || shadows.share > most) &&
                  (shadows.share > 2.5 * most || !is_atlas(samples, grid));
  verdict.message = fmt::format(
      "{} of non-metal texels {}: a surface of {:.0f} falls to {:g}{}, allowed down to {:g}",
      percent(shadows.share),
      occluded ? "are dark just where the occlusion map is" : "lie in what looks like shadow",
      artist_code(shadows.lit), verdict.worst, place_of(verdict), verdict.allowed[0]);
  return {verdict};
}

constexpr auto albedo_rule_table = std::to_array<Rule>({
    {"albedo-contrast", Severity::warning, albedo_contrast,
     "The darkest and the lightest tenth of an albedo's non-metals are at most {contrast_max} "
     "apart in CIE L*, and within most patches of an eighth of its width at most "
     "{local_contrast_max}. Print and atlases pass: maps whose dark and light parts differ in "
     "colour, or are even areas with steps between them.",
     "Albedo is flatter than a photograph. Strong contrast is mostly light and shade, and fights "
     "the lighting of the scene.",
     "Lower the contrast, and move the detail into the smoothness and the normal map.",
     "For chequered floors, and stone with a strong pattern of its own."},
    {"albedo-too-many-colours", Severity::warning, albedo_too_many_colours,
     "Of twelve hues, at most {hues_max} each cover 2 % or more of an albedo's non-metals with a "
     "vivid colour.",
     "A real material has a few related colours. Many unrelated ones are noise, coloured light in "
     "a photograph, or an ID map under the wrong name.",
     "Bring the colours towards one or two hues, or split the texture by material.",
     "For posters, graffiti, toys and palette textures."},
    {"albedo-baked-shadow", Severity::warning, albedo_baked_shadow,
     "At most {shadow_share} of an albedo's non-metals lie in large areas where one surface falls "
     "below half of its light and keeps its colour: by fading, or at an edge with the same grain "
     "on both sides. Nor is the albedo below half wherever the occlusion map is dark, and falling "
     "faster than that map does. Faint occlusion passes. In an atlas, the share may be two and a "
     "half times as large.",
     "The engine darkens those places again, and the shadow stays when the light moves.",
     "Take the lighting out of the photograph or scan, with a high-pass filter or a de-lighting "
     "tool. Keep occlusion in a map of its own.",
     "For soot, damp, scorch marks and painted gradients."},
});

}  // namespace

constinit const std::span<const Rule> albedo_rules = albedo_rule_table;

}  // namespace pbrbake
