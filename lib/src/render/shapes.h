#pragma once

#include <optional>

#include "pbrbake/preview.h"
#include "platform/float4.h"

namespace pbrbake {

/// Where a ray meets an object. viewer/viewer.frag has the same shapes.
struct Hit {
  float distance;
  Float4 normal;
  /// Towards the right of the maps. Their top is towards tangent × normal.
  Float4 tangent;
  float u;
  float v;
  /// UV per unit of length.
  float density;
  /// On a model: −1 where the maps are mirrored, the place in the maps that have UVs of their own,
  /// and what multiplies the albedo.
  float handedness = 1;
  std::array<float, 2> second_uv{};
  Float4 tint = splat(1);
};

/// Each shape but the model is at the origin, and about as large as a unit sphere. `ray` has unit
/// length.
[[nodiscard]] std::optional<Hit> trace(PreviewShape shape, Float4 eye, Float4 ray);

[[nodiscard]] Float4 direction_of(Bearing bearing);

/// The default position of the camera.
[[nodiscard]] Bearing usual_camera(PreviewShape shape);

inline PreviewShape shape_of(const PreviewOptions& options) {
  return options.shape.value_or(PreviewShape::sphere);
}

}  // namespace pbrbake
