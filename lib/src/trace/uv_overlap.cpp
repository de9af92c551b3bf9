#include "trace/uv_overlap.h"

#include <fmt/format.h>

#include "trace/smooth_edges.h"

namespace pbrbake {
namespace {

/// Exporters leave specks of these faults in UVs that are fine to use.
constexpr double tolerated_share = 0.001;

}  // namespace

double doubled_uv_area(const UvCorners& corners) {
  const auto [a, b, c] = corners;
  return (double{b[0]} - a[0]) * (double{c[1]} - a[1]) -
         (double{b[1]} - a[1]) * (double{c[0]} - a[0]);
}

double overlapping_share(std::span<const UvCorners> triangles, int grid_size) {
  std::vector<std::uint8_t> counts(static_cast<std::size_t>(grid_size) * grid_size);
  for (const UvCorners& corners : triangles) {
    const auto [top, bottom] = std::minmax({corners[0][1], corners[1][1], corners[2][1]});
    // The points are off the round numbers where sides tend to lie.
    const auto first_after = [&](double place) {
      return static_cast<int>(
          std::clamp(std::ceil(place * grid_size - 0.4871), 0.0, 1.0 * grid_size));
    };
    for (int y = first_after(top); y < first_after(bottom); ++y) {
      const double v = (y + 0.4871) / grid_size;
      double left = HUGE_VAL;
      double right = -HUGE_VAL;
      for (int i = 0; i < 3; ++i) {
        // Two triangles must find the same place on the side that they share.
        const auto [a, b] = std::minmax(corners.at(i), corners.at((i + 1) % 3));
        if ((a[1] <= v) == (b[1] <= v)) continue;
        const double u = a[0] + (v - a[1]) * (double{b[0]} - a[0]) / (double{b[1]} - a[1]);
        left = std::min(left, u);
        right = std::max(right, u);
      }
      for (int x = first_after(left); x < first_after(right); ++x) {
        std::uint8_t& count = counts[static_cast<std::size_t>(y) * grid_size + x];
        count = count == 0 ? 1 : 2;
      }
    }
  }
  const auto twice = static_cast<double>(std::ranges::count(counts, 2));
  return twice / std::max(twice + static_cast<double>(std::ranges::count(counts, 1)), 1.0);
}

CornerUvs own_second_uvs(const Model& model) {
  CornerUvs uvs;
  uvs.reserve(model.mesh.triangles.size());
  for (const auto& [a, b, c] : model.mesh.triangles)
    uvs.push_back({model.looks[a].uvs[1], model.looks[b].uvs[1], model.looks[c].uvs[1]});
  return uvs;
}

std::string fault_of_uvs(const Mesh& mesh, const CornerUvs& uvs, int size) {
  double all = 0;
  double missing = 0;
  for (std::size_t triangle = 0; triangle < uvs.size(); ++triangle) {
    const double area = area_of(mesh, triangle);
    all += area;
    if (doubled_uv_area(uvs[triangle]) == 0) missing += area;
    for (const auto [u, v] : uvs[triangle]) {
      if (area > 0 && std::max(std::abs(u - 0.5F), std::abs(v - 0.5F)) > 0.5001F)
        return "they go outside 0 to 1";
    }
  }
  if (missing > tolerated_share * all)
    return fmt::format("{:.3g} % of the surface has none", 100 * missing / all);
  const double overlap = overlapping_share(uvs, std::max(size, 256));
  if (overlap > tolerated_share) {
    return fmt::format("they overlap on {:.3g} % of their area, as they do if a mesh is used twice",
                       100 * overlap);
  }
  return "";
}

}  // namespace pbrbake
