#pragma once

#include <string>

#include "pbrbake/brdf_table.h"
#include "pbrbake/lights.h"
#include "pbrbake/prefilter.h"
#include "platform/float4.h"
#include "shading/lod.h"

namespace pbrbake {

// The last level is 8 px wide, which still holds the widest lobe without facets.
inline constexpr int preview_chain_size = 256;
inline constexpr int preview_chain_levels = 6;
inline constexpr int preview_diffuse_size = 16;

/// All that is baked from one environment to light a preview.
struct Lighting {
  std::string name;
  MipChain specular;
  MipChain diffuse;
  /// The BRDF table, for GGX.
  Image table;
  /// A light that was taken out of the environment.
  struct Sun {
    Float4 direction;
    /// Irradiance over π.
    Float4 light;
    /// What its width adds to the square of a surface's α.
    float blur;
  };
  std::vector<Sun> suns{};

  [[nodiscard]] ChainScale scale() const {
    return {specular.recipe, specular.levels.front().size(),
            static_cast<int>(specular.levels.size())};
  }
};

/// A panorama or a cube with all its levels, and the lights that were taken out of it.
struct LitTexture {
  Texture texture;
  std::vector<DirectionalLight> lights{};
};

/// A chain that was baked for `brdf` is taken as it is. Anything else is prefiltered from its first
/// level.
[[nodiscard]] Lighting bake_lighting(std::string name, LitTexture lit, Brdf brdf,
                                     bool auto_exposure, const Context& context);

}  // namespace pbrbake
