#pragma once

#include "pbrbake/tracing.h"
#include "trace/geometry.h"

namespace pbrbake {

/// The upright box whose faces lie on the walls, the floor and the ceiling round a point. Where
/// there is none, a face is as far off as the model is large. The point is measured from the
/// model's origin, and the box is in its file's space.
[[nodiscard]] ParallaxBox fit_parallax_box(const LevelGeometry& geometry, Vec3 position);

}  // namespace pbrbake
