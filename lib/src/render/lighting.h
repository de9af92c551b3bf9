#pragma once

#include <string>

#include "pbrbake/brdf_table.h"
#include "pbrbake/prefilter.h"
#include "shading/lod.h"

namespace pbrbake {

/// All that is baked from one environment to light a preview.
struct Lighting {
  std::string name;
  MipChain specular;
  MipChain diffuse;
  /// For GGX.
  Image table;

  [[nodiscard]] ChainScale scale() const {
    return {specular.recipe, specular.levels.front().size(),
            static_cast<int>(specular.levels.size())};
  }
};

/// A chain that was baked for `brdf` is taken as it is. Anything else is prefiltered from its first
/// level.
[[nodiscard]] Lighting bake_lighting(std::string name, Texture environment, Brdf brdf,
                                     bool auto_exposure, const Context& context);

}  // namespace pbrbake
