#include <cfloat>
#include <cstring>

#include "core/text.h"
#include "lint/byte_sieve.h"
#include "lint/range.h"
#include "project/texel_statistics.h"

namespace pbrbake {
namespace {

/// Calls `fault(badness, measure, x, y, tally)` for each texel that is out of range.
template <typename Fault>
Verdict scan(const Range& range, const Context& context, Fault fault) {
  // Limits on F0 stand for 8-bit codes, and a float that rounds to one is inside.
  const double slack = range.view->role() == Role::specular || !range.by_luminance ? 0.5 : 0.005;
  const auto linear = [](double code) { return static_cast<float>(srgb_decode(code / 255)); };
  const float low = range.side == Mark::too_dark ? linear(range.allowed[0] - slack) : -FLT_MAX;
  const float high = range.side == Mark::too_bright ? linear(range.allowed[1] + slack)
                     : range.side == Mark::other    ? -FLT_MAX
                                                    : FLT_MAX;
  const float middle = linear(133);  // Half way between the ranges.
  const ByteSieve sieve(range, low, high);
  const Size grid = range.kinds.size();
  const auto judge = [&, low, high](int y, std::vector<Float4>& values, Tally& tally) {
    const std::uint8_t* kinds = range.kinds.row(y);
    tally.texels = grid.width - count_of(std::span(kinds, grid.width), Kind::unused);
    const auto check_texel = [&](int x, float value) {
      if (!(value < low || value > high) || !range.covers(kinds[x]) || !std::isfinite(value))
        return;
      fault(range.side == Mark::other ? -std::abs(value - middle)
            : value < low             ? -value
                                      : value,
            value, x, y, tally);
    };
    if (sieve.applies()) {
      sieve.for_each_suspect(y, check_texel);
      return;
    }
    values.resize(grid.width);
    range.view->read(grid, y, values.data());
    for (int x = 0; x < grid.width; ++x) check_texel(x, range.measure(values[x]));
  };
  std::vector<Tally> rows(grid.height);
  parallel_rows(context, grid.width, grid.height, [&](int first, int end) {
    std::vector<Float4> values;
    for (int y = first; y < end; ++y) {
      Tally tally;
      judge(y, values, tally);
      rows[y] = tally;
    }
  });
  return sum_of(rows).verdict(*range.view, grid);
}

/// Null if every role that a range rests on is sure.
const MapView* doubted_map(const ClassifiedMaterial& surface, const Range& range) {
  // A base colour that is too dark for a non-metal is too dark for a metal as well. What is a
  // non-metal by its F0 is one too if that map is a specular level.
  const bool any_kind = range.and_between && range.side == Mark::too_dark;
  for (const MapView* view :
       {range.view, range.kind == Kind::non_metal ? nullptr : surface.specular,
        any_kind ? nullptr : surface.metallic}) {
    if (view != nullptr && !view->map->doubt.empty()) return view;
  }
  return nullptr;
}

Verdicts check(const ClassifiedMaterial& surface, const Range& range, std::string_view what,
               std::string_view allowed = {}) {
  if (range.view == nullptr ||
      (!range.and_between &&
       std::memchr(range.kinds.row(0), range.kind, range.kinds.size().texels()) == nullptr))
    return {};
  Verdict verdict =
      scan(range, surface.context, [](float badness, float value, int x, int y, Tally& row) {
        row.add_fault(badness, value, x, y);
      });
  verdict.worst = artist_code(verdict.worst);
  verdict.allowed = range.allowed;
  verdict.message = fmt::format("{} of texels are {}: the worst is {:g}{}, allowed {:g} to {:g}{}",
                                percent(verdict.fraction), what, verdict.worst, place_of(verdict),
                                range.allowed[0], range.allowed[1], allowed);
  if (const Float4 factor = range.view->map->factor; range.view->raster && sum3(factor) != 3) {
    verdict.message +=
        fmt::format(". That includes the factor of {:g}, {:g}, {:g} in '{}'", float{factor[0]},
                    float{factor[1]}, float{factor[2]}, printable(surface.loaded.material->name));
  }
  if (range.view->raster && range.view->raster->depth != Raster::Depth::floats &&
      !range.view->map->is_srgb())
    verdict.message += ". It is imported as linear, and was checked as that";
  if (surface.assumes_non_metal())
    verdict.message += ". With no metallic or specular map, it was checked as a non-metal";
  verdict.doubted = doubted_map(surface, range);
  if (const MapView* view = verdict.doubted) {
    verdict.message += fmt::format(
        ". This assumes that {} is the {} map, though {}. To settle that, name the roles under "
        "{} in pbrbake.toml",
        printable(view->map->source.file.filename().string()), name_of(view->role()),
        view->map->doubt, view->map->settled_by);
  }
  const bool metal = range.kind == Kind::metal && range.side == Mark::too_dark;
  verdict.mark = metal ? Mark::dark_metal : range.side;
  verdict.faults = [range, &surface] {
    const Plane plane(range.kinds.size());
    scan(range, surface.context, [&](float, float, int x, int y, Tally&) { plane.row(y)[x] = 1; });
    return plane;
  };
  verdict.mend = [range, worst = verdict.worst, &surface](const Raster& raster) {
    ease_into(range, worst, surface, raster);
  };
  return {verdict};
}

/// The albedo that non-metals may have, by its luminance.
Range albedo_range(const ClassifiedMaterial& surface, std::uint8_t kind, Mark side) {
  const std::array allowed = {surface.limits.albedo_min, surface.limits.albedo_max};
  return {surface.albedo, surface.albedo_kinds, kind, allowed, true, side};
}

/// The F0 that non-metals may have, by its brightest channel.
Range specular_range(const ClassifiedMaterial& surface, std::uint8_t kind, Mark side) {
  const std::array allowed = {surface.limits.specular_min, surface.limits.specular_max};
  return {surface.specular, surface.metal_kinds, kind, allowed, false, side};
}

/// Of one grey throughout, with its shape in a soft alpha: a stain, a blob shadow, or a decal
/// before its tint.
bool is_stencil(const Verdict& verdict) {
  if (!verdict.view->raster || verdict.fraction < 0.95) return false;
  const TexelStatistics seen = texel_statistics(*verdict.view->raster);
  return seen.is_grey() && 1 - seen.at_ends[3] > 0.2F * seen.mean[3];
}

Verdicts albedo_too_dark(const ClassifiedMaterial& surface) {
  // The flat colour of a lamp or of glass is not what is seen of it.
  if (surface.has_flat_albedo() &&
      (surface.loaded.find(Role::emissive) != nullptr || surface.loaded.material->may_be_glass))
    return {};
  Range range = albedo_range(surface, Kind::non_metal, Mark::too_dark);
  range.and_between =
      surface.specular == nullptr && !surface.loaded.missing.contains(Role::specular);
  Verdicts verdicts = check(surface, range, "too dark for a non-metal");
  for (Verdict& verdict : verdicts) verdict.flat = is_stencil(verdict);
  return verdicts;
}

/// Plain white is every engine's default, and stands for a colour that is set elsewhere.
bool is_default_white(const ClassifiedMaterial& surface) {
  Float4 colour{};
  if (surface.has_flat_albedo()) surface.albedo->read({}, 0, &colour);
  return -max3(-colour) == 1 && max3(colour) == 1;
}

Verdicts albedo_too_bright(const ClassifiedMaterial& surface) {
  const Material& material = *surface.loaded.material;
  const MapView* light = surface.loaded.find(Role::emissive);
  const bool is_lamp = light != nullptr && light->raster && surface.albedo != nullptr &&
                       light->raster == surface.albedo->raster;
  if (material.may_be_glass || material.tinted || is_lamp || is_default_white(surface)) return {};
  Verdicts verdicts = check(surface, albedo_range(surface, Kind::non_metal, Mark::too_bright),
                            "too bright for a non-metal");
  std::erase_if(verdicts, is_stencil);
  return verdicts;
}

Verdicts metal_has_albedo(const ClassifiedMaterial& surface) {
  if (surface.specular == nullptr) return {};
  Range range = albedo_range(surface, Kind::metal, Mark::too_bright);
  range.allowed = {0, surface.limits.metal_albedo_max};
  return check(surface, range, "metal by their specular, yet have an albedo");
}

Verdicts metal_too_dark(const ClassifiedMaterial& surface) {
  Range range = surface.specular != nullptr ? specular_range(surface, Kind::metal, Mark::too_dark)
                                            : albedo_range(surface, Kind::metal, Mark::too_dark);
  range.allowed = {surface.limits.metal_min, 255};
  range.by_luminance = surface.limits.metal_by_luminance;
  return check(surface, range, "too dark for a metal");
}

Verdicts specular_too_low(const ClassifiedMaterial& surface) {
  return check(surface, specular_range(surface, Kind::non_metal, Mark::too_dark),
               "less reflective than any non-metal");
}

Verdicts specular_between_ranges(const ClassifiedMaterial& surface) {
  return check(surface, specular_range(surface, Kind::between, Mark::other),
               "neither non-metal nor metal",
               fmt::format(" or {:g} to 255", surface.limits.metal_min));
}

Verdicts non_finite(const ClassifiedMaterial& surface) {
  Verdicts verdicts;
  for (const MapView& view : surface.loaded.views) {
    if (!view.raster || view.raster->depth != Raster::Depth::floats) continue;
    const Plane faults(view.size());
    const auto judge = [&](int y, std::span<const Float4> values, Tally& row) {
      for (int x = 0; x < std::ssize(values); ++x) {
        if (surface.used.at(view.size(), x, y) == 0) continue;
        ++row.texels;
        if (std::isfinite(sum3(values[x] * 0.25F))) continue;
        row.add_fault(0, sum3(values[x]), x, y);
        faults.row(y)[x] = 1;
      }
    };
    Verdict& verdict = verdicts.emplace_back(tally_rows(view, view.size(), surface.context, judge));
    verdict.allowed = {0, 255};
    verdict.message = fmt::format("{} of texels are NaN or infinite: the first is{}",
                                  percent(verdict.fraction), place_of(verdict));
    verdict.faults = [faults] { return Plane(faults); };
    verdict.mend = replace_non_finite;
  }
  return verdicts;
}

constexpr auto range_rule_table = std::to_array<Rule>({
    {"non-finite", Severity::error, non_finite, "Maps of floats have no NaN and no infinity.",
     "One such texel spreads through mips, blurs and temporal filters, and shows as black or white "
     "blocks.",
     "Find the division by zero or the overflow in the graph or the bake that made the map. "
     "`--fix` copies the texel before.",
     "Only for a file that is no texture, but data for a shader that expects such values."},
    {"specular-too-low", Severity::error, specular_too_low,
     "In the specular workflow, the brightest channel of a non-metal's F0 is at least "
     "{specular_min}.",
     "Even water reflects 2 % head-on, and most non-metals 4 %. With less, a surface looks like "
     "chalk under every light.",
     "Fill non-metals with 56 unless you have a measured value. To dull a highlight, lower "
     "smoothness instead.",
     "Where the engine takes a very low F0 as a cavity mask, or for a surface under water."},
    {"specular-between-ranges", Severity::error, specular_between_ranges,
     "In the specular workflow, F0 is that of a non-metal, up to {specular_max}, or that of a "
     "metal, from {metal_min}. "
     "Texels on a step or a slope from the one to the other are not faults.",
     "Next to no material lies between. Such values are usually an older specular intensity map, "
     "and look like plastic with a metal's sheen.",
     "Decide what the surface is. Make a non-metal about 56, and give a metal its measured colour "
     "and a black albedo.",
     "For semiconductors such as silicon, and thin films. For gemstones, set `gemstones = true`, "
     "which allows up to 115."},
    {"metal-too-dark", Severity::error, metal_too_dark,
     "A metal's base colour, or its F0, is at least {metal_min} in its brightest channel. With the "
     "`strict` preset, in its luminance.",
     "Real metals reflect half of the light or more. A dark one looks like stained glass, and no "
     "light can make it shine.",
     "Start from a measured colour. Rust, paint, soot and dirt are non-metals: paint them into the "
     "metallic map, not into the metal's colour.",
     "For anodised, blued or black-plated metal, which is a thin coat that one layer cannot show."},
    {"metal-has-albedo", Severity::error, metal_has_albedo,
     "In the specular workflow, the albedo of a pure metal is black: its luminance is at most "
     "{metal_albedo_max}.",
     "A metal absorbs all light that it does not reflect. With an albedo as well, it gives back "
     "more light than it gets.",
     "Paint the albedo black there, and put the metal's colour in the specular map. Under dust or "
     "rust, lower the specular too.",
     "For metallic paint and woven metal thread, which are mixtures finer than a texel."},
    {"albedo-too-dark", Severity::error, albedo_too_dark,
     "A non-metal's albedo is at least as light, by CIE L*, as the grey {albedo_min}. Without a "
     "metallic or specular map, every texel is taken as a non-metal.",
     "Even charcoal reflects 2 %. Darker albedo swallows bounced light, and lighting artists then "
     "raise lights until all else burns out.",
     "Lift the darks with levels or curves, and take out shadows and occlusion, which the engine "
     "adds. `--fix` does that for a small fault.",
     "For holes that are only painted, black velvet and other light traps."},
    {"albedo-too-bright", Severity::error, albedo_too_bright,
     "A non-metal's albedo is at most as light, by CIE L*, as the grey {albedo_max}. Glass and "
     "lamps are not "
     "checked, nor is white that gets its colour elsewhere: a material's default, an albedo under "
     "vertex colours, and a white shape with a soft alpha.",
     "Fresh snow reflects about 81 %. Brighter albedo bounces light almost without loss, so "
     "corners glow and shapes go flat.",
     "Pull the whites down, and take out painted highlights. `--fix` does that for a small fault.",
     "For a texture that a script or a shader of your own tints."},
});

}  // namespace

constinit const std::span<const Rule> range_rules = range_rule_table;

}  // namespace pbrbake
