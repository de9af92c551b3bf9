#include "trace/uv_overlap.h"

#include <fmt/format.h>

#include <numeric>

#include "trace/smooth_edges.h"

namespace pbrbake {
namespace {

/// Exporters leave specks of these faults in UVs that are fine to use.
constexpr double tolerated_share = 0.001;
constexpr double tolerated_crowding = 0.005;

/// Calls `visit` with the number of each point of the grid, for each triangle that it lies in.
void visit_points(std::span<const UvCorners> triangles, int grid_size, const auto& visit) {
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
      for (int x = first_after(left); x < first_after(right); ++x)
        visit(static_cast<std::size_t>(y) * grid_size + x);
    }
  }
}

/// For each point of the grid, whether it lies in no triangle, in one, or in more.
std::vector<std::uint8_t> triangle_counts(std::span<const UvCorners> triangles, int grid_size) {
  std::vector<std::uint8_t> counts(static_cast<std::size_t>(grid_size) * grid_size);
  visit_points(triangles, grid_size, [&](std::size_t at) { counts[at] = counts[at] == 0 ? 1 : 2; });
  return counts;
}

/// For each triangle, the lowest of those that it is joined to by corners with one position and UV.
std::vector<std::uint32_t> islands_of(const Mesh& mesh, const CornerUvs& uvs) {
  const auto place = [&](std::uint32_t corner) {
    return std::tie(uvs[corner / 3].at(corner % 3),
                    mesh.vertices[mesh.triangles[corner / 3].at(corner % 3)]);
  };
  std::vector<std::uint32_t> corners;
  for (std::uint32_t corner = 0; corner < 3 * uvs.size(); ++corner) {
    if (area_of(mesh, corner / 3) > 0) corners.push_back(corner);
  }
  std::ranges::sort(corners, {}, place);
  std::vector<std::uint32_t> islands(uvs.size());
  std::iota(islands.begin(), islands.end(), 0);
  const auto lowest = [&](std::uint32_t triangle) {
    while (islands[triangle] != triangle) triangle = islands[triangle] = islands[islands[triangle]];
    return triangle;
  };
  for (std::size_t i = 1; i < corners.size(); ++i) {
    if (place(corners[i - 1]) != place(corners[i])) continue;
    const auto [low, high] = std::minmax({lowest(corners[i - 1] / 3), lowest(corners[i] / 3)});
    islands[high] = low;
  }
  for (std::uint32_t& island : islands) island = islands[island];
  return islands;
}

/// Of the texels that bilinear filtering reads, the share that it reads for two islands.
double crowded_share(const Mesh& mesh, const CornerUvs& uvs, int size) {
  constexpr std::uint32_t nobody = ~0U;
  constexpr std::uint32_t several = nobody - 1;
  const std::vector<std::uint32_t> islands = islands_of(mesh, uvs);
  // There is a texel more on every side, and the points are the quarters of texels.
  const std::size_t width = size + 2;
  const int grid_size = 2 * size;
  std::vector<std::uint32_t> readers(width * width, nobody);
  for (std::size_t triangle = 0; triangle < uvs.size(); ++triangle) {
    if (area_of(mesh, triangle) == 0) continue;
    visit_points(std::span(uvs).subspan(triangle, 1), grid_size, [&](std::size_t at) {
      const std::size_t first = (at / grid_size + 1) / 2 * width + (at % grid_size + 1) / 2;
      for (const std::size_t texel : {first, first + 1, first + width, first + width + 1}) {
        std::uint32_t& reader = readers[texel];
        reader = reader == nobody || reader == islands[triangle] ? islands[triangle] : several;
      }
    });
  }
  const auto read = std::ssize(readers) - std::ranges::count(readers, nobody);
  return static_cast<double>(std::ranges::count(readers, several)) /
         std::max(static_cast<double>(read), 1.0);
}

}  // namespace

double doubled_uv_area(const UvCorners& corners) {
  const auto [a, b, c] = corners;
  return (double{b[0]} - a[0]) * (double{c[1]} - a[1]) -
         (double{b[1]} - a[1]) * (double{c[0]} - a[0]);
}

double overlapping_share(std::span<const UvCorners> triangles, int grid_size) {
  const std::vector<std::uint8_t> counts = triangle_counts(triangles, grid_size);
  const auto twice = static_cast<double>(std::ranges::count(counts, 2));
  return twice / std::max(twice + static_cast<double>(std::ranges::count(counts, 1)), 1.0);
}

std::vector<UvIsland> islands_in(const LitSurface& surface) {
  const std::vector<std::uint32_t> lowest = islands_of(surface.mesh, surface.uvs);
  std::vector<UvIsland> islands;
  std::map<std::uint32_t, std::size_t> numbers;
  for (std::uint32_t triangle = 0; triangle < lowest.size(); ++triangle) {
    if (surface.triangles[triangle].scale == 0) continue;
    const auto [entry, fresh] = numbers.try_emplace(lowest[triangle], islands.size());
    if (fresh) islands.emplace_back();
    islands[entry->second].triangles.push_back(triangle);
    islands[entry->second].area += area_of(surface.mesh, triangle);
  }
  return islands;
}

std::string fault_of_uvs(const Model& model, const LitSurface& surface, int size) {
  const CornerUvs& uvs = surface.uvs;
  const int grid_size = std::max(size, 256);
  for (std::size_t triangle = 0; triangle < uvs.size(); ++triangle) {
    for (const auto [u, v] : uvs[triangle]) {
      if (std::max(std::abs(u - 0.5F), std::abs(v - 0.5F)) > 0.5001F &&
          area_of(model.mesh, triangle) > 0)
        return "they go outside 0 to 1";
    }
  }
  const std::vector<std::uint8_t> counts = triangle_counts(uvs, grid_size);
  for (std::size_t part = 0; part < model.parts.size(); ++part) {
    const std::size_t first = model.parts[part].first_triangle;
    const std::span own = std::span(uvs).subspan(first, model.end_of_triangles(part) - first);
    double all = 0;
    double missing = 0;
    for (std::size_t i = 0; i < own.size(); ++i) {
      const double area = area_of(model.mesh, first + i) * surface.triangles[first + i].scale;
      all += area;
      if (doubled_uv_area(own[i]) == 0) missing += area;
    }
    if (missing > tolerated_share * all)
      return fmt::format("{:.3g} % of a mesh has none", 100 * missing / all);
    if (all > 0 && model.parts[part].uses.size() > 1)
      return "they overlap on a mesh that is used twice";
    std::array<double, 3> points{};
    visit_points(own, grid_size, [&](std::size_t at) { ++points.at(counts[at]); });
    if (points[2] > tolerated_share * (points[1] + points[2])) {
      return fmt::format("they overlap on {:.3g} % of a mesh, as they do if it is used twice",
                         100 * points[2] / (points[1] + points[2]));
    }
  }
  const double crowded = crowded_share(model.mesh, uvs, size);
  if (crowded <= tolerated_crowding) return "";
  return fmt::format("at {} px light would bleed between their islands in {:.1f} % of the texels",
                     size, 100 * crowded);
}

}  // namespace pbrbake
