#include "lint/classified_material.h"

#include <cmath>

#include "codec/packed_texels.h"
#include "core/parallel.h"
#include "core/report.h"
#include "lint/padding.h"
#include "material/uv_space.h"

namespace pbrbake {
namespace {

/// Metallic maps are pure up to 0.1 and from 0.9, which leaves room for JPEG's noise.
constexpr std::array metallic_bounds = {25, 230};
constexpr int codes_per_bin = 8;
/// How far from a straight line a long slope may run, in codes. A noisy plateau runs further.
constexpr double most_detour = 25;

bool hides(const MapView& view) {
  return view.role() == Role::opacity || view.role() == Role::mask;
}

Plane brightest_codes(const MapView& view, const Context& context) {
  const Plane plane(view.size());
  const Raster* raster = view.raster.get();
  if (raster != nullptr && raster->depth == Raster::Depth::bytes && raster->channels >= 3 &&
      view.map->slot.channel == Channel::all && view.map->is_srgb() &&
      max3(abs4(view.map->factor - 1) + abs4(view.map->offset)) == 0) {
    parallel_rows(context, raster->width, raster->height, [&](int first, int end) {
      const std::size_t channels = raster->channels;
      const std::uint8_t* texel = raster->data() + first * raster->row_values();
      for (std::uint8_t& code : std::span(plane.row(first), plane.row(end))) {
        code = std::max({texel[0], texel[1], texel[2]});
        texel += channels;
      }
    });
    return plane;
  }
  view.for_each_row(plane.size(), context, [&](int y, std::span<const Float4> values) {
    std::ranges::transform(values, plane.row(y), [](Float4 rgb) { return srgb_code(max3(rgb)); });
  });
  return plane;
}

bool is_pure(std::uint8_t kind) {
  return kind == Kind::non_metal || kind == Kind::metal;
}

/// Marks the blends in the run of grey texels that starts here. The row or column has `room` texels
/// left.
void judge_run(const std::uint8_t* codes, std::uint8_t* kinds, std::ptrdiff_t step, int room,
               int short_run) {
  std::array<int, 256 / codes_per_bin> bins{};
  int length = 0;
  for (; length < room && !is_pure(kinds[length * step]); ++length)
    ++bins[codes[length * step] / codes_per_bin];
  if (length == room || kinds[length * step] == kinds[-step]) return;
  for (int i = 0; i < length; ++i) {
    const int alike = bins[codes[i * step] / codes_per_bin];
    const double on_slope =
        std::lerp(1.0 * codes[-step], 1.0 * codes[length * step], (i + 1.0) / (length + 1));
    const bool follows =
        length <= 4 * short_run || std::abs(codes[i * step] - on_slope) < most_detour;
    if (follows && (alike <= short_run || 4 * alike <= length)) kinds[i * step] = Kind::blend;
  }
}

/// Turns Kind::between into Kind::blend where a row or a column is on its way from a metal to a
/// non-metal: in a short step, or on a slope of any length. A plateau between the two stays.
void mark_blends(const Plane& codes, const Plane& kinds) {
  const auto [width, height] = kinds.size();
  const int short_run = std::max(3, std::max(width, height) / 256);
  for (int y = 0; y < height; ++y) {
    std::uint8_t* row = kinds.row(y);
    const std::string_view text = as_text({row, std::size_t{1} * width});
    // A blend was marked from above, and may still start a run.
    if (text.find(Kind::between) == text.npos && text.find(Kind::blend) == text.npos) continue;
    for (int x = 0; x < width; ++x) {
      if (is_pure(row[x])) continue;
      if (x > 0 && is_pure(row[x - 1]))
        judge_run(codes.row(y) + x, row + x, 1, width - x, short_run);
      if (y > 0 && is_pure(row[x - width]))
        judge_run(codes.row(y) + x, row + x, width, height - y, short_run);
    }
  }
}

Plane classify(const Plane& codes, std::array<int, 2> bounds) {
  const Plane kinds(codes.size());
  const auto last_non_metal = static_cast<std::int16_t>(bounds[0]);
  const auto first_metal = static_cast<std::int16_t>(bounds[1]);
  std::ranges::transform(codes.all(), kinds.all().begin(), [=](std::int16_t code) {
    return code <= last_non_metal ? Kind::non_metal
           : code >= first_metal  ? Kind::metal
                                  : Kind::between;
  });
  mark_blends(codes, kinds);
  return kinds;
}

/// The texels of `from` that a texel of `to` covers or, if those are larger, is interpolated from.
std::pair<int, int> footprint(int index, int to, int from) {
  const double scale = 1.0 * from / to;
  const double reach = std::max(scale / 2 - 0.5, 0.0);
  const double centre = (index + 0.5) * scale - 0.5;
  return {std::max(0, static_cast<int>(std::floor(centre - reach + 1e-6))),
          std::min(from - 1, static_cast<int>(std::ceil(centre + reach - 1e-6)))};
}

/// A texel over several kinds is a blend.
Plane resample_kinds(const Plane& kinds, Size size, const Context& context) {
  if (kinds.size() == Size{}) return Plane(size, *kinds.row(0));
  const Plane result(size);
  if (size == kinds.size()) {
    std::ranges::copy(kinds.all(), result.all().begin());
    return result;
  }
  std::vector<std::pair<int, int>> columns(size.width);
  for (int x = 0; x < size.width; ++x) columns[x] = footprint(x, size.width, kinds.size().width);
  parallel_rows(context, size.width, size.height, [&](int first, int end) {
    for (int y = first; y < end; ++y) {
      const auto [top, bottom] = footprint(y, size.height, kinds.size().height);
      for (int x = 0; x < size.width; ++x) {
        const auto [left, right] = columns[x];
        const std::uint8_t kind = kinds.row(top)[left];
        bool alike = true;
        for (int row = top; row <= bottom; ++row) {
          alike &=
              std::count(kinds.row(row) + left, kinds.row(row) + right + 1, kind) > right - left;
        }
        result.row(y)[x] = alike ? kind : std::uint8_t{Kind::blend};
      }
    }
  });
  return result;
}

/// Clears the bytes whose texel in `keep` is below `least`.
void keep_where(const Plane& plane, const Plane& keep, int least = 1) {
  if (keep.size() == Size{} && *keep.row(0) >= least) return;
  const Plane sized = keep.resized(plane.size());
  const auto least_byte = static_cast<std::uint8_t>(least);
  const std::uint8_t* kept = sized.row(0);
  for (std::uint8_t& value : plane.all()) value = *kept++ >= least_byte ? value : 0;
}

}  // namespace

Plane used_texels(const LoadedMaterial& material, const Context& context) {
  std::optional<UvMapping> mapping;
  for (const MapView& view : material.views) {
    if (!mapping && !view.borrowed) mapping = view.map->mapping;
  }
  const std::vector<UvTriangle> triangles =
      mapping ? uv_triangles_of(*material.material, *mapping, context) : std::vector<UvTriangle>();
  Size size;
  for (const MapView& view : material.views) {
    if (hides(view) || !triangles.empty()) size = larger(size, view.size());
  }
  const std::optional<Plane> islands = triangles.empty() ? find_islands(material) : std::nullopt;
  if (islands) size = larger(size, islands->size());
  const Plane used = triangles.empty()
                         ? Plane(size, 1)
                         : uv_coverage(triangles, mapping.value_or(UvMapping{}), size);
  if (islands) keep_where(used, *islands);
  for (const MapView& view : material.views) {
    if (!hides(view)) continue;
    const Plane codes = view.codes(context);
    const int least = view.role() == Role::mask
                          ? 128
                          : static_cast<int>(std::ceil(
                                255 * std::clamp(material.material->least_opacity, 0.0F, 1.0F)));
    if (std::ranges::max(codes.all()) >= least) {
      keep_where(used, codes, least);
    } else if (view.raster && !view.borrowed) {
      warn(naming(view.map->source.file, context), "opacity-ignored",
           "as {}, it would hide every texel, and is ignored", slot_text(view.map->slot));
    }
  }
  return used;
}

ClassifiedMaterial::ClassifiedMaterial(const LoadedMaterial& material, const Plane& used_texels,
                                       const Limits& limits_to_use, const Context& context_to_use)
    : loaded(material),
      limits(limits_to_use),
      context(context_to_use),
      used(used_texels),
      albedo(material.find(Role::albedo)),
      metallic(material.find(Role::metallic)),
      specular(metallic == nullptr ? material.find(Role::specular) : nullptr),
      normal(material.find(Role::normal)),
      gloss(material.gloss()),
      metal_bounds(metallic_bounds) {
  if (gloss != nullptr) gloss_codes = gloss->codes(context);
  if (metallic != nullptr) metal_codes = metallic->codes(context);
  if (specular != nullptr) {
    metal_codes = brightest_codes(*specular, context);
    metal_bounds = {static_cast<int>(limits.specular_max),
                    static_cast<int>(std::ceil(limits.metal_min))};
  }
  const bool known = metallic != nullptr || specular != nullptr || assumes_non_metal();
  metal_kinds = known ? classify(metal_codes, metal_bounds) : Plane({}, Kind::between);
  if (albedo != nullptr) {
    const Size coarse = {metal_kinds.size().width / 4, metal_kinds.size().height / 4};
    // A slider that is a little off 0 still leaves a non-metal.
    constexpr int nearly_non_metal = 64;
    const bool slider = metallic != nullptr && metal_codes.size() == Size{} &&
                        *metal_codes.row(0) <= nearly_non_metal;
    albedo_kinds = resample_kinds(
        slider ? Plane({}, Kind::non_metal) : metal_kinds,
        albedo->size().texels() < coarse.texels() ? metal_kinds.size() : albedo->size(), context);
  }
  // A factor is seen wherever anything is.
  for (const Plane& kinds : {metal_kinds, albedo_kinds}) {
    if (kinds.size() != Size{}) keep_where(kinds, used);
  }
}

bool ClassifiedMaterial::assumes_non_metal() const {
  return metallic == nullptr && specular == nullptr && !loaded.missing.contains(Role::metallic) &&
         !loaded.missing.contains(Role::specular);
}

const std::pair<UvLayout, TexelDensities>& ClassifiedMaterial::uvs() const {
  const std::scoped_lock lock(uvs_->mutex);
  if (uvs_->read) return *uvs_->read;
  UvLayout layout = uv_layout(loaded, context);
  TexelDensities densities(layout);
  return uvs_->read.emplace(std::move(layout), std::move(densities));
}

}  // namespace pbrbake
