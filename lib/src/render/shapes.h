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
};

/// Each shape is at the origin, and about as large as a unit sphere. `ray` has unit length.
[[nodiscard]] std::optional<Hit> trace(PreviewShape shape, Float4 eye, Float4 ray);

[[nodiscard]] Float4 direction_of(Bearing bearing);

/// Where the camera is unless told.
[[nodiscard]] Bearing usual_camera(PreviewShape shape);

}  // namespace pbrbake
