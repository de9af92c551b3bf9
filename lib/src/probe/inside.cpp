#include "probe/inside.h"

#include <map>
#include <numeric>

#include "core/parallel.h"
#include "probe/tracer.h"

namespace pbrbake {
namespace {

/// For each vertex, one that is in the same place.
std::vector<std::uint32_t> welded(const Mesh& mesh, double grain) {
  std::vector<std::pair<std::array<long long, 3>, std::uint32_t>> places(mesh.vertices.size());
  for (std::uint32_t i = 0; i < places.size(); ++i) {
    const auto [x, y, z] = mesh.vertices[i];
    places[i] = {{std::llround(x / grain), std::llround(y / grain), std::llround(z / grain)}, i};
  }
  std::ranges::sort(places);
  std::vector<std::uint32_t> same(places.size());
  for (std::size_t i = 0, first = 0; i < places.size(); ++i) {
    if (places[i].first != places[first].first) first = i;
    same[places[i].second] = places[first].second;
  }
  return same;
}

/// For each triangle, the first vertex of its connected part, or none if that has an open edge.
std::vector<std::optional<std::uint32_t>> closed_parts(const Mesh& mesh) {
  std::vector<std::uint32_t> first(mesh.vertices.size());
  std::iota(first.begin(), first.end(), 0);
  const auto first_of = [&](std::uint32_t vertex) {
    while (first[vertex] != vertex) {
      first[vertex] = first[first[vertex]];
      vertex = first[vertex];
    }
    return vertex;
  };
  std::vector<std::pair<std::uint32_t, std::uint32_t>> edges;
  for (const auto& triangle : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      const auto [low, high] = std::minmax(triangle.at(i), triangle.at((i + 1) % 3));
      if (low != high) edges.emplace_back(low, high);
      first[first_of(high)] = first_of(low);
    }
  }
  std::ranges::sort(edges);
  std::vector<bool> open(first.size());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    if (i + 1 < edges.size() && edges[i] == edges[i + 1]) {
      ++i;
    } else {
      open[first_of(edges[i].first)] = true;
    }
  }
  std::vector<std::optional<std::uint32_t>> parts(mesh.triangles.size());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (const std::uint32_t part = first_of(mesh.triangles[i][0]); !open[part]) parts[i] = part;
  }
  return parts;
}

struct Crossing {
  double x;
  std::uint32_t part;
  /// 1 going in through a front face, and −1 going out.
  int way;
};

/// Where a triangle, in voxels, crosses the rows along x.
void add_crossings(const std::array<Vec3, 3>& corners, std::uint32_t part, int height,
                   std::vector<std::vector<Crossing>>& rows) {
  const Vec3 least = least_of(corners[0], least_of(corners[1], corners[2]));
  const Vec3 most = most_of(corners[0], most_of(corners[1], corners[2]));
  const int depth = static_cast<int>(rows.size()) / height;
  for (int z = std::max(0, static_cast<int>(std::ceil(least.z))); z <= most.z && z < depth; ++z) {
    for (int y = std::max(0, static_cast<int>(std::ceil(least.y))); y <= most.y && y < height;
         ++y) {
      // Two triangles get exactly opposite values for the edge between them.
      const auto side = [&](Vec3 a, Vec3 b) {
        return (a.y - y) * (b.z - z) - (a.z - z) * (b.y - y);
      };
      const Vec3 shares = {side(corners[1], corners[2]), side(corners[2], corners[0]),
                           side(corners[0], corners[1])};
      if (!(least_of(shares) > 0 || most_of(shares) < 0)) continue;
      const double x = dot(shares, {corners[0].x, corners[1].x, corners[2].x}) /
                       (shares.x + shares.y + shares.z);
      rows[z * height + y].push_back({x, part, shares.x < 0 ? 1 : -1});
    }
  }
}

}  // namespace

void negate_inside(const Mesh& mesh, Volume& field, const Context& context) {
  // Seams that were computed twice may differ in their last digits.
  const std::vector<std::uint32_t> same = welded(mesh, field.grid.spacing * 1.37e-4);
  Mesh joined = mesh;
  for (auto& triangle : joined.triangles)
    triangle = {same[triangle[0]], same[triangle[1]], same[triangle[2]]};
  const std::vector<std::optional<std::uint32_t>> parts = closed_parts(joined);

  // A little off the voxels' centres, so that no row runs exactly through an edge.
  const Vec3 origin =
      to_vec3(field.grid.origin) + Vec3{0, 1.2345e-5, 2.7183e-5} * field.grid.spacing;
  std::vector<double> volumes(mesh.vertices.size());
  std::vector<std::vector<Crossing>> rows(field.slices.height());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::optional<std::uint32_t> part = parts[i];
    if (!part) continue;
    std::array<Vec3, 3> corners = corners_of(joined, i);
    for (Vec3& corner : corners) corner = (corner - origin) * (1 / field.grid.spacing);
    volumes[*part] += dot(corners[0], cross(corners[1], corners[2]));
    add_crossings(corners, *part, field.slices.height() / field.grid.slices, rows);
  }
  parallel_for(context, field.slices.height(), [&](int row, int /*worker*/) {
    std::ranges::sort(rows[row], {}, &Crossing::x);
    auto next = rows[row].begin();
    // The parts round this voxel, by their volume, and how often each winds round it.
    std::map<std::pair<double, std::uint32_t>, int> round;
    for (int x = 0; x < field.slices.width(); ++x) {
      for (; next != rows[row].end() && next->x < x; ++next) {
        const std::pair key(std::abs(volumes[next->part]), next->part);
        if ((round[key] += next->way) == 0) round.erase(key);
      }
      if (!round.empty() && round.begin()->second > 0) *field.slices.texel(x, row) *= -1;
    }
  });
}

}  // namespace pbrbake
