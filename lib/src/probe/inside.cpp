#include <map>
#include <numeric>

#include "core/parallel.h"
#include "scene/rays.h"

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

/// For each triangle of a closed part, the triangle that stands for that part.
using Parts = std::vector<std::optional<std::uint32_t>>;

/// Groups the triangles that have no part yet by their shared edges. A group without an open edge
/// becomes a part.
void add_closed_parts(const Mesh& mesh, Parts& parts) {
  std::vector<std::uint32_t> first(parts.size());
  std::iota(first.begin(), first.end(), 0);
  const auto first_of = [&](std::uint32_t triangle) {
    while (first[triangle] != triangle) {
      first[triangle] = first[first[triangle]];
      triangle = first[triangle];
    }
    return triangle;
  };
  std::vector<std::pair<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t>> edges;
  for (std::uint32_t at = 0; at < parts.size(); ++at) {
    for (int i = 0; i < 3 && !parts[at]; ++i) {
      const auto [low, high] =
          std::minmax(mesh.triangles[at].at(i), mesh.triangles[at].at((i + 1) % 3));
      if (low != high) edges.push_back({{low, high}, at});
    }
  }
  std::ranges::sort(edges);
  std::vector<std::uint32_t> at_open_edges;
  for (std::size_t start = 0, end = 0; start < edges.size(); start = end) {
    for (; end < edges.size() && edges[end].first == edges[start].first; ++end)
      first[first_of(edges[end].second)] = first_of(edges[start].second);
    if ((end - start) % 2 == 1) at_open_edges.push_back(edges[start].second);
  }
  std::vector<bool> open(parts.size());
  for (const std::uint32_t triangle : at_open_edges) open[first_of(triangle)] = true;
  for (std::uint32_t at = 0; at < parts.size(); ++at) {
    if (!open[first_of(at)] && !parts[at]) parts[at] = first_of(at);
  }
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
  // What is closed by its own indices stays so, whatever it touches.
  Parts parts(mesh.triangles.size());
  add_closed_parts(mesh, parts);
  add_closed_parts(joined, parts);

  // A little off the voxels' centres, so that no row runs exactly through an edge.
  const Vec3 origin =
      to_vec3(field.grid.origin) + Vec3{0, 1.2345e-5, 2.7183e-5} * field.grid.spacing;
  std::vector<double> volumes(parts.size());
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
        round[key] += next->way;
        if (round[key] == 0) round.erase(key);
      }
      if (!round.empty() && round.begin()->second > 0) *field.slices.texel(x, row) *= -1;
    }
  });
}

}  // namespace pbrbake
