#include "render/lighting.h"

#include "core/report.h"
#include "core/vector.h"
#include "pbrbake/irradiance.h"
#include "shading/model.h"

namespace pbrbake {
namespace {

// The last level is 8 px wide, which still holds the widest lobe without facets.
constexpr int chain_size = 256;
constexpr int chain_levels = 6;
constexpr int diffuse_size = 16;
constexpr int table_size = 64;

void expose(Texture& environment, const Context& context) {
  const auto [red, green, blue] = statistics(environment, 0, context).mean;
  const float mean = luminance(to_float4({red, green, blue}));
  if (!(mean > 1e-30F)) return;
  for (Image& level : environment.levels) {
    for (float& value : level.values()) value /= mean;
  }
}

}  // namespace

Lighting bake_lighting(std::string name, Texture environment, Brdf brdf, bool auto_exposure,
                       const Context& context) {
  if (auto_exposure) expose(environment, context);
  const Environment source(environment.shape, environment.levels.front());
  const bool ggx = brdf == Brdf::ggx;
  Lighting lighting{
      std::move(name), {}, {}, std::move(brdf_table({.size = table_size}, context).levels.front())};
  if (environment.recipe && environment.shape == Shape::cube &&
      (environment.recipe->lobe == Lobe::ggx) == ggx) {
    lighting.specular.recipe = *environment.recipe;
    for (Image& level : environment.levels) lighting.specular.levels.emplace_back(std::move(level));
  } else {
    if (environment.levels.size() > 1) {
      warn(context, "{} is not a chain for --lobe {}, so its first level is prefiltered anew",
           lighting.name, name_of(brdf));
    }
    lighting.specular = prefilter(
        source, {chain_size, chain_levels, {.lobe = ggx ? Lobe::ggx : Lobe::blinn_brdf}}, context);
  }
  PrefilterOptions diffuse = diffuse_cube_options();
  diffuse.size = diffuse_size;
  lighting.diffuse = prefilter(source, diffuse, context);
  return lighting;
}

}  // namespace pbrbake
