// Within each of the eight triangles of the octahedron, the map is a central projection, so
// straight lines are great arcs. A texel that is cut along the triangles' sides is therefore a set
// of the patches that overlap.h takes, and resampling is exact both ways.

#include "sphere/octahedron.h"

#include <algorithm>

#include "core/colour.h"
#include "core/parallel.h"
#include "core/polygon.h"
#include "core/report.h"
#include "sphere/overlap.h"

namespace pbrbake {
namespace {

// A texel is taken in parts of at most this width in u, which the overlap finders need, and at most
// this many of the other grid's texels across, which bounds scratch memory.
constexpr double widest_part = 0.08;
constexpr double most_texels_in_part = 24;

/// Finds which texels of a panorama or a cube lie under those of a map. Each thread needs its own.
class MapFootprints {
 public:
  MapFootprints(const Grid& grid, const OctahedralTarget& map)
      : finder_(grid.is_cube() ? cube_overlap_finder(grid) : panorama_overlap_finder(grid)),
        borders_(texel_borders(map.size, map.edge)),
        turn_(map.source_from_result),
        parts_(static_cast<int>(std::ceil(
            2.0 / map.size / std::min(widest_part, most_texels_in_part * grid.step_y())))) {}

  /// Calls `use` with each Overlap. A texel may come more than once.
  void visit(int x, int y, const auto& use) {
    const auto line = [&](int texel, int part) {
      return std::lerp(borders_[texel], borders_[texel + 1], 1.0 * part / parts_);
    };
    for (int j = 0; j < parts_; ++j) {
      for (int i = 0; i < parts_; ++i) {
        overlaps_.clear();
        add_rectangle({line(x, i), line(y, j)}, {line(x, i + 1), line(y, j + 1)});
        for (const Overlap& overlap : overlaps_) use(overlap);
      }
    }
  }

 private:
  void add_rectangle(Vec3 least, Vec3 most) {
    const ConvexPolygon whole{{least, Vec3{most.x, least.y}, most, Vec3{least.x, most.y}}, 4};
    for (const double u : {-1.0, 1.0}) {
      for (const double v : {-1.0, 1.0}) {
        if (std::max(u * least.x, u * most.x) <= 0 || std::max(v * least.y, v * most.y) <= 0)
          continue;
        const ConvexPolygon quadrant = whole.clipped({u, 0, 0}).clipped({0, v, 0});
        add_polygon(quadrant.clipped({u, v, -1}));
        add_polygon(quadrant.clipped({-u, -v, 1}));
      }
    }
  }

  void add_polygon(const ConvexPolygon& polygon) {
    const auto corner = [&](int i) {
      const Vec3 at = polygon.corners.at(std::min(i, polygon.count - 1));
      return turn_ * octahedral_direction(at.x, at.y);
    };
    for (int i = 1; i + 1 < polygon.count; i += 2)
      finder_->find({corner(0), corner(i), corner(i + 1), corner(i + 2)}, overlaps_);
  }

  std::unique_ptr<OverlapFinder> finder_;
  std::vector<double> borders_;
  Mat3 turn_;
  int parts_;
  std::vector<Overlap> overlaps_;
};

/// A mean of RGBA by solid angle.
struct AreaMean {
  std::array<double, 4> sum{};
  double solid_angle = 0;

  void add(Float4 texel, double weight) {
    for (int c = 0; c < 4; ++c) sum[c] += texel[c] * weight;
    solid_angle += weight;
  }
  void store(float* texel, int channels) const {
    for (int c = 0; c < channels; ++c) texel[c] = static_cast<float>(sum[c] / solid_angle);
  }
};

}  // namespace

Vec3 octahedral_direction(double u, double v) {
  const double y = 1 - std::abs(u) - std::abs(v);
  if (y >= 0) return normalized(Vec3{u, y, v});
  return normalized(Vec3{std::copysign(1 - std::abs(v), u), y, std::copysign(1 - std::abs(u), v)});
}

Image to_octahedral(Shape shape, const Image& source, const OctahedralTarget& target,
                    const Context& context) {
  Image map(target.size, target.size, source.channels());
  std::vector<std::optional<MapFootprints>> scratch(worker_count(context));
  const auto fill_row = [&](int y, int worker) {
    std::optional<MapFootprints>& own = scratch[worker];
    MapFootprints& footprints = own ? *own : own.emplace(Grid(shape, source), target);
    for (int x = 0; x < target.size; ++x) {
      AreaMean mean;
      footprints.visit(x, y, [&](const Overlap& overlap) {
        mean.add(load_rgba(source, overlap.x, overlap.y), overlap.solid_angle);
      });
      mean.store(map.texel(x, y), map.channels());
    }
  };
  parallel_for(context, target.size, fill_row, "resampling");
  if (target.edge != Edge::none) join_octahedral_edges(map);
  return map;
}

Image faces_from_octahedral(const Image& map, const Context& context) {
  const int width = map.width();
  if (map.height() != width) {
    fail(Fault::unsuitable_input, "it is {}x{}, but an octahedral map is square", width,
         map.height());
  }
  const int size = std::max(width / 2, 1);
  Image faces(size, face_count * size, map.channels() % 2 == 0 ? 4 : 3);
  std::vector<AreaMean> means(std::size_t{face_count} * size * size);
  // A band's overlaps are found in parallel, and added in order so that threads change no sum.
  constexpr int band = 32;
  std::vector<std::vector<std::pair<int, Overlap>>> rows(band);
  for (int top = 0; top < width; top += band) {
    const int count = std::min(band, width - top);
    parallel_for(context, count, [&](int row, int /*worker*/) {
      MapFootprints footprints(Grid(Shape::cube, faces), {width});
      rows[row].clear();
      for (int x = 0; x < width; ++x)
        footprints.visit(x, top + row, [&](const Overlap& one) { rows[row].emplace_back(x, one); });
    });
    for (int row = 0; row < count; ++row) {
      for (const auto& [x, overlap] : rows[row]) {
        means[static_cast<std::size_t>(overlap.y) * size + overlap.x].add(
            load_rgba(map, x, top + row), overlap.solid_angle);
      }
    }
  }
  for (std::size_t i = 0; i < means.size(); ++i)
    means[i].store(&faces.values()[i * faces.channels()], faces.channels());
  return faces;
}

void join_octahedral_edges(Image& map) {
  const int last = map.width() - 1;
  const auto join = [&](std::initializer_list<float*> texels) {
    AreaMean mean;
    for (const float* texel : texels) mean.add(load_rgba(texel, map.channels()), 1);
    for (float* texel : texels) mean.store(texel, map.channels());
  };
  join({map.texel(0, 0), map.texel(last, 0), map.texel(0, last), map.texel(last, last)});
  for (int i = 1; 2 * i < last; ++i) {
    for (const int side : {0, last}) {
      join({map.texel(i, side), map.texel(last - i, side)});
      join({map.texel(side, i), map.texel(side, last - i)});
    }
  }
}

}  // namespace pbrbake
