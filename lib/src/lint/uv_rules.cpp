#include "core/text.h"
#include "lint/rule.h"
#include "scene/sampler.h"

namespace pbrbake {
namespace {

/// Meshes that cover fewer texels than this pick flat colours from a palette.
constexpr double least_covered_texels = 32 * 32;

/// Reads a layout's picture at any place in texels, as codes.
class TexelReader {
 public:
  explicit TexelReader(const MapView& view)
      : sampler_(*view.map, view.raster), size_(view.size()) {}

  /// The largest difference in a channel.
  [[nodiscard]] double difference(std::array<double, 2> one, std::array<double, 2> other) const {
    return 255 * max3(abs4(at(one) - at(other)));
  }

 private:
  /// The root is near enough to sRGB's curve.
  [[nodiscard]] Float4 at(std::array<double, 2> place) const {
    return sqrt4(saturate(sampler_.nearest(static_cast<float>(place[0] / size_.width),
                                           static_cast<float>(place[1] / size_.height))));
  }

  Sampler sampler_;
  Size size_;
};

/// Whether the meshes pick colours from swatches or gradients, whose layout does not matter.
bool is_palette(const UvLayout& layout, const TexelDensities& densities) {
  if (densities.texels() < least_covered_texels) return true;
  constexpr std::size_t samples = 256;
  const TexelReader texels(*layout.view);
  const Size size = layout.view->size();
  const auto middle = [&](std::size_t sample) {
    const auto& [a, b, c] = layout.uvs[sample * layout.uvs.size() / samples];
    return std::array{(a[0] + b[0] + c[0]) / 3.0 * size.width,
                      (a[1] + b[1] + c[1]) / 3.0 * size.height};
  };
  std::size_t detailed = 0;
  std::size_t other_colours = 0;
  for (std::size_t i = 0; i < samples; ++i) {
    const auto [x, y] = middle(i);
    detailed += texels.difference({x, y}, {x + 1, y + 1}) > 2 ? 1 : 0;
    other_colours += texels.difference({x, y}, middle(0)) > 16 ? 1 : 0;
  }
  constexpr std::size_t least_triangles = 32;
  return layout.uvs.size() >= least_triangles && detailed < samples / 20 &&
         other_colours > samples / 20;
}

std::string surface_name(const ClassifiedMaterial& surface) {
  const Material& material = *surface.loaded.material;
  return printable(
      fmt::format("'{}' in {}", material.name, material.model_files.front().filename().string()));
}

Verdicts texel_density_uneven(const ClassifiedMaterial& surface) {
  const auto& [layout, densities] = surface.uvs();
  if (densities.empty() || is_palette(layout, densities)) return {};
  const double low = densities.below(0.2);
  const double high = densities.below(0.8);
  const double most = surface.limits.density_ratio_max;
  const double ratio = std::round(10 * high / low) / 10;
  return {{.view = layout.view,
           .fires = ratio > most,
           .fraction = 1,
           .worst = ratio,
           .allowed = {1, most},
           .message = fmt::format("a fifth of {} has {} texels a metre or fewer, and "
                                  "another fifth {} or more: a ratio of {:g}, allowed up to {:g}",
                                  surface_name(surface), three_digits(low), three_digits(high),
                                  ratio, most)}};
}

/// Where a row or a column of the picture passes through a triangle.
struct Crossing {
  /// In texels along the line, and on the mesh.
  std::array<double, 2> ends;
  std::array<Float4, 2> points;
};

constexpr int gutter_lines = 64;

/// For lines at even distances that run along `axis`. Empty if the picture is tiled, or the
/// triangles lie over each other so often that it is no atlas.
std::vector<std::vector<Crossing>> crossings_of(const UvLayout& layout, int axis, int length) {
  constexpr float overhang = 0.01F;
  constexpr std::size_t most_crossings = 1 << 19;
  std::vector<std::vector<Crossing>> lines(gutter_lines);
  std::size_t count = 0;
  std::size_t tiled = 0;
  for (std::size_t i = 0; i < layout.uvs.size(); ++i) {
    std::array<float, 3> along{};
    std::array<float, 3> across{};
    for (int corner = 0; corner < 3; ++corner) {
      std::tie(along[corner], across[corner]) =
          std::pair(layout.uvs[i][corner][axis], layout.uvs[i][corner][1 - axis]);
    }
    // Mirrored parts are often moved by a whole tile.
    const auto into_tile = [](std::array<float, 3>& places) {
      const float tile = std::floor(std::ranges::min(places) + overhang);
      for (float& place : places) place -= tile;
      return std::ranges::all_of(places, [](float place) { return place <= 1 + overhang; });
    };
    if (!into_tile(along) || !into_tile(across)) {
      ++tiled;
      continue;
    }
    const auto line_at = [](float place) {
      return std::clamp(static_cast<int>(std::ceil(place * gutter_lines - 0.5F)), 0, gutter_lines);
    };
    for (int line = line_at(std::ranges::min(across)); line < line_at(std::ranges::max(across));
         ++line) {
      Crossing crossing{{HUGE_VAL, -HUGE_VAL}, {}};
      for (int a = 0, b = 2; a < 3; b = a++) {
        const float t = ((static_cast<float>(line) + 0.5F) / gutter_lines - across[a]) /
                        (across[b] - across[a]);
        if (!(t >= 0 && t <= 1)) continue;
        const double place = 1.0 * length * std::lerp(along[a], along[b], t);
        const Float4 point =
            layout.corners[i][a] + (layout.corners[i][b] - layout.corners[i][a]) * t;
        if (place < crossing.ends[0])
          std::tie(crossing.ends[0], crossing.points[0]) = std::pair(place, point);
        if (place > crossing.ends[1])
          std::tie(crossing.ends[1], crossing.points[1]) = std::pair(place, point);
      }
      if (crossing.ends[0] < crossing.ends[1]) lines[line].push_back(crossing);
      if (++count > most_crossings) return {};
    }
  }
  return tiled > layout.uvs.size() / 50 ? decltype(lines)() : lines;
}

/// Measures the gaps between UV islands along rows and columns of their picture.
class GutterGauge {
 public:
  GutterGauge(const UvLayout& layout, double density, double needed)
      : layout_(layout), texels_(*layout.view), density_(density), needed_(needed) {}

  /// False if the picture is no atlas.
  bool measure(int axis) {
    const std::array sides = {layout_.view->size().width, layout_.view->size().height};
    auto lines = crossings_of(layout_, axis, sides[axis]);
    for (std::size_t line = 0; line < lines.size(); ++line) {
      std::ranges::sort(lines[line], {}, &Crossing::ends);
      const double across = (static_cast<double>(line) + 0.5) / gutter_lines * sides[1 - axis];
      measure_line(lines[line], [&](double along) {
        return axis == 0 ? std::array{along, across} : std::array{across, along};
      });
    }
    return !lines.empty();
  }

  [[nodiscard]] const Tally& borders() const { return borders_; }

 private:
  template <typename Place>
  void measure_line(std::span<const Crossing> line, Place place) {
    // The rounding of UVs, in texels.
    constexpr double touching = 0.25;
    // Two sides of a gap are one surface if they are within so many texels of each other on the
    // mesh.
    constexpr double near_on_mesh = 16;
    constexpr double visible_codes = 32;
    const Crossing* last = nullptr;
    for (const Crossing& next : line) {
      const Crossing* before =
          std::exchange(last, last == nullptr || next.ends[1] > last->ends[1] ? &next : last);
      if (before == nullptr) {
        ++borders_.texels;  // The two outer borders count as one gap.
        continue;
      }
      const double gap = next.ends[0] - before->ends[1];
      const Float4 apart = next.points[0] - before->points[1];
      if (gap < -touching ||
          (gap < needed_ && density_ * std::sqrt(dot3(apart, apart)) < near_on_mesh + needed_))
        continue;
      ++borders_.texels;
      // Parts that touch may be cut from one pattern.
      if (gap >= needed_ - touching ||
          (gap < touching &&
           texels_.difference(place(before->ends[1] - 1), place(next.ends[0] + 1)) < visible_codes))
        continue;
      const auto [x, y] = place(next.ends[0] - gap / 2);
      borders_.add_fault(static_cast<float>(-gap), static_cast<float>(std::max(gap, 0.0)),
                         std::clamp(static_cast<int>(x), 0, layout_.view->size().width - 1),
                         std::clamp(static_cast<int>(y), 0, layout_.view->size().height - 1));
    }
  }

  const UvLayout& layout_;
  TexelReader texels_;
  double density_;
  double needed_;
  Tally borders_;
};

Verdicts uv_gutter_thin(const ClassifiedMaterial& surface) {
  const auto& [layout, densities] = surface.uvs();
  if (densities.empty() || !layout.view->map->mapping.value_or(UvMapping{}).mips ||
      is_palette(layout, densities))
    return {};
  const double needed = surface.limits.gutter_min;
  GutterGauge gauge(layout, densities.below(0.5), needed);
  if (!gauge.measure(0) || !gauge.measure(1)) return {};
  Verdict verdict = gauge.borders().verdict(*layout.view, layout.view->size());
  verdict.worst = std::round(10 * verdict.worst) / 10;
  verdict.allowed = {needed, 1.0 * std::max(layout.view->size().width, layout.view->size().height)};
  verdict.fires = verdict.fraction > surface.limits.gutter_share;
  verdict.message = fmt::format(
      "{} of the gutters between the UV islands of {} are too thin for mips: the thinnest is {:g} "
      "px{}, allowed from {:g}",
      percent(verdict.fraction), surface_name(surface), verdict.worst, place_of(verdict), needed);
  return {verdict};
}

constexpr auto uv_rule_table = std::to_array<Rule>({
    {"texel-density-uneven", Severity::warning, texel_density_uneven,
     "On a glTF model, the sharpest fifth of a material's surface has at most {density_ratio_max} "
     "times as many texels a metre as the blurriest fifth. Meshes that pick their colours from a "
     "palette pass.",
     "A blurred part beside a sharp one draws the eye, and the sharp one takes memory that shows "
     "nothing.",
     "Apply the objects' scale, give the UV islands one scale, and pack them again.",
     "Where large parts are hidden or far away, and have few texels on purpose."},
    {"uv-gutter-thin", Severity::warning, uv_gutter_thin,
     "On a glTF model, at most {gutter_share} of the gaps between UV islands are narrower than "
     "{gutter_min} texels. Tiled pictures, palettes and samplers without mips pass.",
     "Each mip halves the gutters. Once one is under a texel wide, an island shows its neighbour's "
     "colour along the seam. A gutter of 4 texels lasts for two mips.",
     "Pack the islands again with a wider margin, and bake or export the maps with padding.",
     "For a trim sheet, or a model that is only seen from near by."},
});

}  // namespace

constinit const std::span<const Rule> uv_rules = uv_rule_table;

}  // namespace pbrbake
