#include "render/model_view.h"

#include <algorithm>

#include "shading/model.h"

namespace pbrbake {
namespace {

/// Twice the area, positive where a, b and the point go anticlockwise. Swapping a and b negates it
/// exactly, so no sample falls between two triangles.
float edge_side(Float4 a, Float4 b, float x, float y) {
  return static_cast<float>(double{a[0] - x} * (b[1] - y) - double{a[1] - y} * (b[0] - x));
}

}  // namespace

ModelView::ModelView(std::vector<const PreviewMesh*> meshes, const PreviewCamera& camera,
                     int pixels)
    : meshes_(std::move(meshes)),
      camera_(camera),
      cells_across_(std::clamp(pixels / 4, 1, 256)),
      cells_(static_cast<std::size_t>(cells_across_) * cells_across_) {
  for (int mesh = 0; mesh < std::ssize(meshes_); ++mesh) {
    const PreviewMesh& own = *meshes_[mesh];
    for (std::uint32_t triangle = 0; triangle < own.triangles.size(); ++triangle) {
      Projected one{{}, mesh, triangle};
      for (int i = 0; i < 3; ++i) {
        const Float4 at = load4(own.vertices[own.triangles[triangle].at(i)].position.data());
        const float nearness = 1 / (camera.distance + dot3(at, camera.forward));
        one.corners.at(i) = Float4{dot3(at, camera.right) / camera.half_field,
                                   dot3(at, camera.up) / camera.half_field, 1} *
                            nearness;
      }
      const auto [a, b, c] = one.corners;
      const float area = edge_side(a, b, c[0], c[1]);
      if (area == 0 || (area < 0 && !own.double_sided)) continue;
      const Float4 least = min4(a, min4(b, c));
      const Float4 most = max4(a, max4(b, c));
      for (int y = cell_of(least[1]); y <= cell_of(most[1]); ++y) {
        for (int x = cell_of(least[0]); x <= cell_of(most[0]); ++x)
          cells_[y * cells_across_ + x].push_back(static_cast<std::uint32_t>(triangles_.size()));
      }
      triangles_.push_back(one);
    }
  }
}

int ModelView::cell_of(float place) const {
  return std::min(static_cast<int>(unit(place / 2 + 0.5F) * static_cast<float>(cells_across_)),
                  cells_across_ - 1);
}

std::optional<ModelView::Found> ModelView::next_hit(float x, float y, float least_distance) const {
  const float slant = std::sqrt(1 + (x * x + y * y) * camera_.half_field * camera_.half_field);
  const Projected* nearest = nullptr;
  float distance = HUGE_VALF;
  Float4 weights{};
  for (const std::uint32_t index : cells_[cell_of(y) * cells_across_ + cell_of(x)]) {
    const auto& [a, b, c] = triangles_[index].corners;
    const Float4 areas = {edge_side(b, c, x, y), edge_side(c, a, x, y), edge_side(a, b, x, y)};
    if (max3(areas) > 0 && max3(-areas) > 0) continue;
    const Float4 shares = areas * Float4{a[2], b[2], c[2]};
    const float away = slant * sum3(areas) / sum3(shares);
    if (!(away > least_distance && away < distance)) continue;
    nearest = &triangles_[index];
    distance = away;
    weights = shares / sum3(shares);
  }
  if (nearest == nullptr) return std::nullopt;
  return Found{nearest->mesh, hit_on(*nearest, weights, distance)};
}

Hit ModelView::hit_on(const Projected& one, Float4 weights, float distance) const {
  const PreviewMesh& mesh = *meshes_[one.mesh];
  const auto corners = [&](auto member) {
    std::array<Float4, 3> values{};
    for (int i = 0; i < 3; ++i) {
      const auto& own = mesh.vertices[mesh.triangles[one.triangle].at(i)].*member;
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
  const Float4 area = cross(b - a, c - a);
  const float density = std::sqrt(std::abs(edge_side(p, q, r[0], r[1])) /
                                  std::max(std::sqrt(dot3(area, area)), 1e-20F));
  const Float4 n = normalized(mixed(&PreviewVertex::normal));
  const Float4 tangent = mixed(&PreviewVertex::tangent);
  const Float4 uvs = mixed(&PreviewVertex::uvs);
  // From behind, the whole frame is reversed.
  const float side =
      edge_side(one.corners[0], one.corners[1], one.corners[2][0], one.corners[2][1]) < 0 ? -1 : 1;
  return {distance,
          n * side,
          normalized(tangent - n * dot3(n, tangent)) * side,
          uvs[0],
          uvs[1],
          std::max(density, 1e-6F),
          tangent[3] < 0 ? -side : side,
          {uvs[2], uvs[3]},
          mixed(&PreviewVertex::tint)};
}

}  // namespace pbrbake
