#pragma once

#include "scene/sampler.h"
#include "shading/box.h"
#include "shading/model.h"

/// Reflections of quads, as shaders_ref/billboards.glsl draws them.
namespace pbrbake {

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
/// For a quad that is hit, and a picture whose colour is multiplied by its alpha. Without a `lod`,
/// the picture is as blurred as the ray is wide.
[[nodiscard]] Float4 quad_colour(const Quad& quad, const Sampler& picture, int width,
                                 const GlossyRay& ray, std::optional<double> lod = {});

}  // namespace pbrbake
