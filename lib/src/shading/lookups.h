#pragma once

#include <functional>

#include "pbrbake/volume.h"
#include "shading/box.h"
#include "shading/model.h"

namespace pbrbake {

/// What shaders_ref does with baked quads, volumes and rain, for the CPU.

/// Reads a texture at u, v and a lod.
using Lookup = std::function<Float4(double u, double v, double lod)>;

struct Quad {
  /// It is seen from where its z axis points away from.
  OrientedBox box{};
  bool two_sided = false;
};

struct GlossyRay {
  Vec3 position;
  Vec3 direction;
  double spread = 0;
  Vec3 normal{};
  double stretch = 0;
};

[[nodiscard]] std::optional<double> quad_distance(const Quad& quad, const GlossyRay& ray);
/// For a quad that is hit, and a picture whose colour is multiplied by its alpha.
[[nodiscard]] Float4 quad_colour(const Quad& quad, const Lookup& picture, int width,
                                 const GlossyRay& ray);

/// Trilinear and clamped, in one of `parts` volumes that lie behind each other.
[[nodiscard]] Float4 volume_at(const Volume& volume, Vec3 position, int part = 0, int parts = 1);
[[nodiscard]] double field_distance(const Volume& field, Vec3 position);
[[nodiscard]] double field_shadow(const Volume& field, const GlossyRay& ray, double reach);

/// With green up.
[[nodiscard]] Float4 ripple_normal(const Lookup& ripples, double u, double v, double seconds,
                                   double rain);
[[nodiscard]] double rain_exposure(const Volume& depths, Vec3 position);
[[nodiscard]] double rain_layer(const Lookup& streaks, double u, double v, int layer,
                                double seconds, double rain);

}  // namespace pbrbake
