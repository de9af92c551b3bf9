#include "render/shapes.h"

#include "core/maths.h"
#include "core/vector.h"
#include "shading/model.h"

namespace pbrbake {
namespace {

constexpr float half_cube = 0.64F;
constexpr float half_plane = 0.92F;

/// The maps go round twice, which makes their texels square at the equator.
std::optional<Hit> trace_sphere(Float4 eye, Float4 ray) {
  constexpr auto per_radian = static_cast<float>(1 / pi);
  const float nearest = -dot3(eye, ray);
  const Float4 miss = eye + ray * nearest;
  if (dot3(miss, miss) >= 1) return std::nullopt;
  const float distance = nearest - std::sqrt(1 - dot3(miss, miss));
  const Float4 n = normalized(eye + ray * distance);
  const float ring = std::sqrt(n[0] * n[0] + n[2] * n[2]);
  return Hit{distance,
             n,
             normalized(Float4{-n[2], 0, n[0]}),
             0.5F + maths::atan2(n[0], -n[2]) * per_radian,
             maths::acos(std::clamp(n[1], -1.0F, 1.0F)) * per_radian,
             per_radian / std::sqrt(std::max(ring, 0.05F))};
}

/// Of two squares that lie `offset` to either side along an axis, the one that faces the eye.
std::optional<Hit> trace_square(Float4 eye, Float4 ray, int axis, float offset, float half_side) {
  Float4 n{};
  n[axis] = eye[axis] < 0 ? -1 : 1;
  const float distance = (offset - dot3(eye, n)) / dot3(ray, n);
  if (!(dot3(ray, n) < 0 && distance > 0)) return std::nullopt;
  const Float4 tangent = axis == 1 ? Float4{1, 0, 0} : Float4{-n[2], 0, n[0]};
  const Float4 at = (eye + ray * distance) / (2 * half_side);
  const float right = dot3(at, tangent);
  const float up = dot3(at, cross(tangent, n));
  if (std::max(std::abs(right), std::abs(up)) > 0.50001F) return std::nullopt;
  return Hit{distance, n, tangent, 0.5F + right, 0.5F - up, 0.5F / half_side};
}

}  // namespace

std::optional<Hit> trace(PreviewShape shape, Float4 eye, Float4 ray) {
  if (shape == PreviewShape::sphere) return trace_sphere(eye, ray);
  if (shape == PreviewShape::plane) return trace_square(eye, ray, 1, 0, half_plane);
  for (int axis = 0; axis < 3; ++axis) {
    if (const auto hit = trace_square(eye, ray, axis, half_cube, half_cube)) return hit;
  }
  return std::nullopt;
}

Float4 direction_of(Bearing bearing) {
  const double yaw = std::fmod(bearing.yaw_degrees, 360) * pi / 180;
  const double pitch = bearing.pitch_degrees * pi / 180;
  return to_float4({maths::sin(yaw) * maths::cos(pitch), maths::sin(pitch),
                    -maths::cos(yaw) * maths::cos(pitch)});
}

Bearing usual_camera(PreviewShape shape) {
  return std::array<Bearing, 4>{{{0, 10}, {-32, 24}, {0, 50}, {-25, 15}}}.at(
      static_cast<std::size_t>(shape));
}

}  // namespace pbrbake
