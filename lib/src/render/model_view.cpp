#include "render/model_view.h"

#include <algorithm>

#include "shading/model.h"

namespace pbrbake {
namespace {

/// Of triangles. They take some 30 MB at most.
constexpr std::size_t most_projected_copies = 1 << 19;

/// Twice the area, positive where a, b and the point go anticlockwise. Swapping a and b negates it
/// exactly, so no sample falls between two triangles.
float edge_side(Float4 a, Float4 b, float x, float y) {
  return static_cast<float>(double{a[0] - x} * (b[1] - y) - double{a[1] - y} * (b[0] - x));
}

Float4 position_of(const PreviewPiece& piece, std::uint32_t triangle, int corner) {
  const auto [x, y, z] = piece.vertices[piece.triangles[triangle].at(corner)].position;
  return Float4{x, y, z, 0};
}

Vec3 widened(Float4 value) {
  return {value[0], value[1], value[2]};
}

}  // namespace

ModelView::ModelView(std::vector<const PreviewMesh*> meshes, const PreviewCamera& camera,
                     int pixels)
    : meshes_(std::move(meshes)),
      camera_(camera),
      cells_across_(std::clamp(pixels / 4, 1, 256)),
      cells_(static_cast<std::size_t>(cells_across_) * cells_across_) {
  std::size_t copies_left = most_projected_copies;
  for (int mesh = 0; mesh < std::ssize(meshes_); ++mesh) {
    for (const PreviewPiece& piece : meshes_[mesh]->pieces) {
      const std::size_t copies = (piece.places.size() - 1) * piece.triangles.size();
      if (copies > copies_left) {
        add_repeated(mesh, piece);
        continue;
      }
      copies_left -= copies;
      for (const Transform& place : piece.places) add_projected(add_instance(mesh, piece, place));
    }
  }
}

void ModelView::add_projected(std::uint32_t instance) {
  const PreviewPiece& piece = *instances_[instance].piece;
  for (std::uint32_t triangle = 0; triangle < piece.triangles.size(); ++triangle) {
    if (const std::optional<Projected> one = project(instance, triangle)) {
      enter(one->corners, &Cell::triangles, projected_.size());
      projected_.push_back(*one);
    }
  }
}

void ModelView::add_repeated(int mesh, const PreviewPiece& piece) {
  const auto first = static_cast<std::uint32_t>(triangles_.size());
  const auto root = static_cast<std::uint32_t>(branches_.size());
  for (std::uint32_t i = 0; i < piece.triangles.size(); ++i) triangles_.push_back(i);
  add_branch(piece, first, static_cast<std::uint32_t>(triangles_.size()));
  for (const Transform& place : piece.places) {
    const std::uint32_t index = add_instance(mesh, piece, place);
    instances_[index].root = root;
    std::array<Float4, 8> corners{};
    for (int i = 0; i < 8; ++i) {
      corners.at(i) = instances_[index].projected(
          (Int4{1, 2, 4, 0} & i) != 0 ? branches_[root].high : branches_[root].low);
    }
    enter(corners, &Cell::instances, index);
  }
}

void ModelView::add_branch(const PreviewPiece& piece, std::uint32_t first, std::uint32_t end) {
  constexpr std::uint32_t most_undivided = 2;
  // Rounding must not let a ray pass a box whose triangle it meets.
  constexpr float slack = 1e-5F;
  Float4 low = splat(HUGE_VALF);
  Float4 high = -low;
  for (std::uint32_t i = first; i < end; ++i) {
    for (int corner = 0; corner < 3; ++corner) {
      low = min4(low, position_of(piece, triangles_[i], corner));
      high = max4(high, position_of(piece, triangles_[i], corner));
    }
  }
  const std::size_t index = branches_.size();
  branches_.push_back({low - slack, high + slack, first, end, 0});
  if (end - first <= most_undivided) return;
  const Float4 size = high - low;
  const int axis = size[0] == max3(size) ? 0 : size[1] == max3(size) ? 1 : 2;
  const std::uint32_t middle = (first + end) / 2;
  std::ranges::nth_element(triangles_.begin() + first, triangles_.begin() + middle,
                           triangles_.begin() + end, {}, [&](std::uint32_t triangle) {
                             const Float4 sum = position_of(piece, triangle, 0) +
                                                position_of(piece, triangle, 1) +
                                                position_of(piece, triangle, 2);
                             return std::pair(float{sum[axis]}, triangle);
                           });
  add_branch(piece, first, middle);
  branches_[index].second = static_cast<std::uint32_t>(branches_.size());
  add_branch(piece, middle, end);
}

std::uint32_t ModelView::add_instance(int mesh, const PreviewPiece& piece, const Transform& place) {
  const Mat3 view =
      transposed({widened(camera_.right) * (1 / camera_.half_field),
                  widened(camera_.up) * (1 / camera_.half_field), widened(camera_.forward)});
  const Transform to_view = Transform{view, {0, 0, camera_.distance}} * place;
  const auto columns = [](const Transform& one) {
    return std::array{to_float4(one.linear.x), to_float4(one.linear.y), to_float4(one.linear.z),
                      to_float4(one.shift)};
  };
  instances_.push_back({mesh, &piece, &place, columns(to_view), columns(to_view.inverse())});
  return static_cast<std::uint32_t>(instances_.size() - 1);
}

void ModelView::enter(std::span<const Float4> points, std::vector<std::uint32_t> Cell::* list,
                      std::size_t index) {
  Float4 least = splat(HUGE_VALF);
  Float4 most = -least;
  for (const Float4 point : points) {
    least = min4(least, point);
    most = max4(most, point);
  }
  for (int y = cell_of(least[1]); y <= cell_of(most[1]); ++y) {
    for (int x = cell_of(least[0]); x <= cell_of(most[0]); ++x)
      (cells_[y * cells_across_ + x].*list).push_back(static_cast<std::uint32_t>(index));
  }
}

std::optional<ModelView::Projected> ModelView::project(std::uint32_t instance,
                                                       std::uint32_t triangle) const {
  const Instance& own = instances_[instance];
  const auto corner = [&](int i) { return own.projected(position_of(*own.piece, triangle, i)); };
  const auto [a, b, c] = std::array{corner(0), corner(1), corner(2)};
  const float area = edge_side(a, b, c[0], c[1]);
  if (area == 0 || (area < 0 && !meshes_[own.mesh]->double_sided)) return std::nullopt;
  return Projected{{a, b, c}, instance, triangle};
}

Float4 ModelView::Instance::projected(Float4 position) const {
  const Float4 at =
      to_view[0] * position[0] + to_view[1] * position[1] + to_view[2] * position[2] + to_view[3];
  return Float4{at[0], at[1], 1} / at[2];
}

int ModelView::cell_of(float place) const {
  return std::min(static_cast<int>(unit(place / 2 + 0.5F) * static_cast<float>(cells_across_)),
                  cells_across_ - 1);
}

std::optional<ModelView::Found> ModelView::next_hit(float x, float y, float least_distance) const {
  const float slant = std::sqrt(1 + (x * x + y * y) * camera_.half_field * camera_.half_field);
  Nearest nearest;
  const Cell& cell = cells_[cell_of(y) * cells_across_ + cell_of(x)];
  const float least_depth = least_distance / slant;
  for (const std::uint32_t index : cell.triangles)
    try_triangle(projected_[index], x, y, least_depth, nearest);
  for (const std::uint32_t index : cell.instances) search(index, x, y, least_depth, nearest);
  if (nearest.depth == HUGE_VALF) return std::nullopt;
  return Found{instances_[nearest.instance].mesh, hit_on(nearest, nearest.depth * slant)};
}

void ModelView::search(std::uint32_t instance, float x, float y, float least_depth,
                       Nearest& nearest) const {
  const auto& [right, up, forward, eye] = instances_[instance].from_view;
  const Float4 step = right * x + up * y + forward;
  const Float4 per_step = 1 / (abs4(step) < 1e-20F ? splat(1e-20F) : step);
  // The depth at which the ray enters a box, or infinity.
  const auto entry = [&, &from = eye](std::uint32_t index) {
    const Float4 to_low = (branches_[index].low - from) * per_step;
    const Float4 to_high = (branches_[index].high - from) * per_step;
    // The camera is a few units away, where floats are this coarse.
    const float enters = max3(min4(to_low, to_high)) - 1e-5F;
    return std::pair(enters <= -max3(-max4(to_low, to_high)) ? enters : HUGE_VALF, index);
  };
  std::array<std::pair<float, std::uint32_t>, 34> waiting;
  waiting[0] = entry(instances_[instance].root);
  for (std::size_t count = 1; count > 0;) {
    const auto [enters, index] = waiting[--count];
    if (enters >= nearest.depth) continue;
    const Branch& branch = branches_[index];
    if (branch.second != 0) {
      const auto [one, other] = std::pair(entry(index + 1), entry(branch.second));
      waiting[count++] = one.first < other.first ? other : one;
      waiting[count++] = one.first < other.first ? one : other;
      continue;
    }
    for (std::uint32_t i = branch.first; i < branch.end; ++i) {
      if (const std::optional<Projected> one = project(instance, triangles_[i]))
        try_triangle(*one, x, y, least_depth, nearest);
    }
  }
}

void ModelView::try_triangle(const Projected& one, float x, float y, float least_depth,
                             Nearest& nearest) {
  const auto& [a, b, c] = one.corners;
  const Float4 areas = {edge_side(b, c, x, y), edge_side(c, a, x, y), edge_side(a, b, x, y)};
  if (max3(areas) > 0 && max3(-areas) > 0) return;
  const Float4 shares = areas * Float4{a[2], b[2], c[2]};
  const float depth = sum3(areas) / sum3(shares);
  if (depth > least_depth && depth < nearest.depth)
    nearest = {one.instance, one.triangle, shares / sum3(shares), depth, sum3(areas) < 0};
}

Hit ModelView::hit_on(const Nearest& nearest, float distance) const {
  const PreviewPiece& piece = *instances_[nearest.instance].piece;
  const Transform& place = *instances_[nearest.instance].place;
  const Float4 weights = nearest.weights;
  const auto moved = [&](Float4 vector) { return to_float4(place.linear * widened(vector)); };
  const auto corners = [&](auto member) {
    std::array<Float4, 3> values{};
    for (int i = 0; i < 3; ++i) {
      const auto& own = piece.vertices[piece.triangles[nearest.triangle].at(i)].*member;
      std::memcpy(&values.at(i), own.data(), sizeof own);
    }
    return values;
  };
  const auto mixed = [&](auto member) {
    const auto [a, b, c] = corners(member);
    return a * weights[0] + b * weights[1] + c * weights[2];
  };
  const auto [a, b, c] = corners(&PreviewVertex::position);
  const auto [p, q, r] = corners(&PreviewVertex::uvs);
  const Float4 area = cross(moved(b - a), moved(c - a));
  const float density = std::sqrt(std::abs(edge_side(p, q, r[0], r[1])) /
                                  std::max(std::sqrt(dot3(area, area)), 1e-20F));
  const Float4 n = to_float4(normalized(place.of_normal(widened(mixed(&PreviewVertex::normal)))));
  const Float4 tangent = mixed(&PreviewVertex::tangent);
  const Float4 uvs = mixed(&PreviewVertex::uvs);
  // From behind, the whole frame is reversed.
  const float side = nearest.from_behind ? -1 : 1;
  const Float4 along = moved(tangent);
  return {distance,
          n * side,
          normalized(along - n * dot3(n, along)) * side,
          uvs[0],
          uvs[1],
          std::max(density, 1e-6F),
          tangent[3] < 0 ? -side : side,
          {uvs[2], uvs[3]},
          mixed(&PreviewVertex::tint)};
}

}  // namespace pbrbake
