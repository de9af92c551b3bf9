#pragma once

#include "gl.h"

/// The techniques that take more than one pass. They know nothing of the street.
namespace street {

/// The uniforms of passes/camera.glsl. The field of view is the picture's height, in degrees.
[[nodiscard]] gl::Uniforms camera(glm::vec3 eye, glm::vec3 target, float field_of_view,
                                  glm::ivec2 size);

/// The four targets of a PbrGbuffer.
[[nodiscard]] std::vector<gl::Texture> blank_gbuffer(glm::ivec2 size, int samples);

/// Runs a shader that has the uniform `second_pass` twice, as deferred.glsl describes. Returns the
/// share of the pixels that were left to the second pass.
double shade_in_two_passes(gl::Pass pass);

/// The mask of shadows.glsl, from a picture of pbr_beyond_ground.
[[nodiscard]] gl::Texture shadow_mask(const gl::Texture& beyond, const gl::Uniforms& uniforms);

/// One layer of bokeh.glsl: -1 is the foreground, and 1 the background. The scene has its depth in
/// w. The uniforms are the `lens` and the `aperture`.
[[nodiscard]] gl::Texture bokeh_layer(const gl::Texture& scene, double layer,
                                      const gl::Uniforms& uniforms);
[[nodiscard]] gl::Texture depth_of_field(const gl::Texture& scene, const gl::Uniforms& uniforms);

}  // namespace street
