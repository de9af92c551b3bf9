#include "material/uv_space.h"

#include <algorithm>
#include <cmath>

#include "core/report.h"
#include "scene/gltf_surfaces.h"
#include "scene/sampler.h"

namespace pbrbake {
namespace {

/// A triangle that spans more repeats of a texture than this is taken to show all of it.
constexpr double most_repeats = 16;
constexpr double most_uv = 1e6;
/// A map is moved on a grid of at most this many texels a side, by looking up at most so many.
constexpr int most_moved_side = 4096;
constexpr double most_lookups = 1 << 26;

/// A triangle on a grid whose texels have their centres at whole numbers.
struct GridTriangle {
  GridTriangle(const UvTriangle& corners, Size size) {
    for (int i = 0; i < 3; ++i) {
      x[i] = 1.0 * corners[i][0] * size.width - 0.5;
      y[i] = 1.0 * corners[i][1] * size.height - 0.5;
    }
  }

  /// Twice the area, with a sign.
  [[nodiscard]] double span() const {
    return (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
  }
  [[nodiscard]] std::array<long long, 2> middle() const {
    return {std::llround((x[0] + x[1] + x[2]) / 3), std::llround((y[0] + y[1] + y[2]) / 3)};
  }

  /// Calls `use(left, right, row)` with the first and the last texel of each row that it covers.
  template <typename Use>
  void for_each_run(Use use) const {
    for (auto row = std::llround(std::ceil(std::ranges::min(y)));
         static_cast<double>(row) <= std::ranges::max(y); ++row) {
      double left = std::ranges::max(x);
      double right = std::ranges::min(x);
      for (int i = 0, j = 2; i < 3; j = i++) {
        // From the top, so that both triangles of an edge round alike and leave no crack.
        const auto [top, low] = y[i] < y[j] ? std::pair{i, j} : std::pair{j, i};
        const double along = (static_cast<double>(row) - y[top]) / (y[low] - y[top]);
        if (!(along >= 0 && along <= 1)) continue;
        left = std::min(left, std::lerp(x[top], x[low], along));
        right = std::max(right, std::lerp(x[top], x[low], along));
      }
      use(std::llround(std::ceil(left)), std::llround(std::floor(right)), row);
    }
  }

  std::array<double, 3> x{};
  std::array<double, 3> y{};
};

void draw(const GridTriangle& triangle, std::array<Wrap, 2> wrap, const Plane& plane) {
  const auto mark = [&](long long left, long long right, long long row) {
    std::uint8_t* bytes = plane.row(wrapped_index(row, plane.size().height, wrap[1]));
    if (left >= 0 && right < plane.size().width) {
      std::fill(bytes + left, bytes + std::max(left, right + 1), 1);
      return;
    }
    for (long long at = left; at <= right; ++at)
      bytes[wrapped_index(at, plane.size().width, wrap[0])] = 1;
  };
  const auto [column, row] = triangle.middle();
  mark(column, column, row);
  triangle.for_each_run(mark);
}

bool is_modest(const UvTriangle& triangle) {
  for (int i = 0, j = 2; i < 3; j = i++) {
    for (int axis = 0; axis < 2; ++axis) {
      const double place = triangle[i][axis];
      if (!(std::abs(place) < most_uv && std::abs(place - triangle[j][axis]) < most_repeats))
        return false;
    }
  }
  return true;
}

/// The same triangles of the meshes, in two mappings.
struct Overlay {
  const UvMapping& to;
  const std::vector<UvTriangle>& to_triangles;
  const UvMapping& from;
  std::vector<UvTriangle> from_triangles;

  [[nodiscard]] bool can_be_followed(Size grid) const {
    double lookups = 0;
    for (const UvTriangle& triangle : to_triangles)
      lookups += std::abs(GridTriangle(triangle, grid).span()) / 2;
    return !to_triangles.empty() && to_triangles.size() == from_triangles.size() &&
           std::ranges::all_of(to_triangles, is_modest) && lookups <= most_lookups;
  }

  /// Calls `use(texel of the grid, texel of the source)`, each as an index, wherever the two meet.
  template <typename Use>
  void for_each_meeting(Size grid, Size source, Use use) const {
    for (std::size_t i = 0; i < to_triangles.size(); ++i) {
      const GridTriangle here(to_triangles[i], grid);
      const GridTriangle there(from_triangles[i], source);
      // The two shares are those of the second and the third corner.
      const auto meet = [&](long long column, long long row, double second, double third) {
        const auto place = [&](const std::array<double, 3>& at) {
          const double exact = at[0] + second * (at[1] - at[0]) + third * (at[2] - at[0]);
          return std::abs(exact) < 1e15 ? static_cast<long long>(std::floor(exact + 0.5)) : 0;
        };
        use(std::size_t{1} * wrapped_index(row, grid.height, to.wrap[1]) * grid.width +
                wrapped_index(column, grid.width, to.wrap[0]),
            std::size_t{1} * wrapped_index(place(there.y), source.height, from.wrap[1]) *
                    source.width +
                wrapped_index(place(there.x), source.width, from.wrap[0]));
      };
      const double span = here.span();
      bool met = false;
      here.for_each_run([&](long long left, long long right, long long row) {
        const double down = static_cast<double>(row) - here.y[0];
        for (long long column = left; column <= right && span != 0; ++column, met = true) {
          const double across = static_cast<double>(column) - here.x[0];
          meet(column, row,
               (across * (here.y[2] - here.y[0]) - down * (here.x[2] - here.x[0])) / span,
               (down * (here.x[1] - here.x[0]) - across * (here.y[1] - here.y[0])) / span);
        }
      });
      if (!met) meet(here.middle()[0], here.middle()[1], 1.0 / 3, 1.0 / 3);
    }
  }
};

Raster moved(const Raster& source, const Overlay& overlay, Size grid, bool greatest) {
  Raster result = source;
  result.width = grid.width;
  result.height = grid.height;
  result.memory = blank_raster(grid.width, grid.height, source.channels, source.depth).memory;
  source.visit([&]<typename Value>(std::span<Value> values) {
    const std::size_t channels = source.channels;
    const std::span most(static_cast<Value*>(result.memory.get()), grid.texels() * channels);
    std::vector<Value> least(most.size(), std::numeric_limits<Value>::max());
    overlay.for_each_meeting(
        grid, {source.width, source.height}, [&](std::size_t to, std::size_t from) {
          for (std::size_t c = 0; c < channels; ++c) {
            least[to * channels + c] =
                std::min(least[to * channels + c], values[from * channels + c]);
            most[to * channels + c] =
                std::max(most[to * channels + c], values[from * channels + c]);
          }
        });
    for (std::size_t at = 0; at < most.size(); ++at) {
      // What no triangle covers could be anything.
      const bool covered = least[at] <= most[at];
      const float low = covered ? static_cast<float>(least[at]) : 0;
      const float high = covered ? static_cast<float>(most[at]) : full_scale<Value>;
      most[at] = static_cast<Value>(greatest ? high : low / 2 + high / 2);
    }
  });
  return result;
}

}  // namespace

std::vector<UvTriangle> uv_triangles_of(const Material& material, const UvMapping& mapping,
                                        const Context& context) {
  try {
    if (material.open_surfaces && material.index)
      return material.open_surfaces(context)->uv_triangles(*material.index, mapping);
  } catch (const Error& error) {
    warn(naming(material.model_files.front(), context), "uvs-unknown",
         "the UVs of {} are unknown, so all of its texels count ({})", material.name, error);
  }
  return {};
}

bool lie_alike(const MapView& a, const MapView& b) {
  const std::optional<UvMapping>& first = a.map->mapping;
  const std::optional<UvMapping>& second = b.map->mapping;
  return !first || !second ||
         std::tie(first->set, first->offset, first->scale, first->rotation) ==
             std::tie(second->set, second->offset, second->scale, second->rotation);
}

LoadedMaterial seen_from(LoadedMaterial material, const MapView& anchor,
                         std::span<const Role> roles, const Context& context) {
  const Context quiet = heard_by({}, context);
  for (MapView& view : material.views) {
    const std::optional<UvMapping>& own = view.map->mapping;
    const std::optional<UvMapping>& anchors = anchor.map->mapping;
    if (!own || !anchors || lie_alike(view, anchor) || std::ranges::count(roles, view.role()) == 0)
      continue;
    const UvMapping& to = *anchors;
    const UvMapping& from = *own;
    std::vector<UvTriangle> triangles = uv_triangles_of(*material.material, to, quiet);
    Overlay overlay{to, triangles, from, uv_triangles_of(*material.material, from, quiet)};
    if (triangles.empty() && to.set == from.set) {
      // Without meshes, the two transforms still say how they lie within one set's unit square.
      const auto square = [](const UvMapping& place) {
        return std::vector<UvTriangle>{{place(0, 0), place(1, 0), place(0, 1)},
                                       {place(1, 1), place(1, 0), place(0, 1)}};
      };
      triangles = square(to);
      overlay.from_triangles = square(from);
    }
    const Size wanted = larger(anchor.size(), view.size());
    const Size grid = {std::min(wanted.width, most_moved_side),
                       std::min(wanted.height, most_moved_side)};
    if (!overlay.can_be_followed(grid)) continue;
    view.raster =
        std::make_shared<Raster>(moved(*view.raster, overlay, grid, view.role() == Role::opacity));
    view.borrowed = true;
  }
  return material;
}

Plane uv_coverage(const std::vector<UvTriangle>& triangles, const UvMapping& mapping, Size size) {
  if (!std::ranges::all_of(triangles, is_modest)) return Plane(size, 1);
  const Plane plane(size);
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    draw({triangles[i], size}, mapping.wrap, plane);
    // A tiling texture is soon covered, and each further triangle could cost a whole picture.
    if ((i & (i + 1)) == 0 && std::ranges::find(plane.all(), 0) == plane.all().end()) break;
  }
  return plane;
}

}  // namespace pbrbake
