#include "render/lighting.h"

#include "core/report.h"
#include "core/vector.h"
#include "pbrbake/irradiance.h"
#include "shading/box.h"
#include "shading/model.h"

namespace pbrbake {
namespace {

constexpr int table_size = 64;

std::vector<Lighting::Sun> suns_of(const std::vector<DirectionalLight>& lights) {
  std::vector<Lighting::Sun> suns;
  for (const auto& [direction, irradiance, radius_degrees, layer] : lights) {
    // The half vector turns half as far as the light does.
    const double alpha = std::min(radius_degrees * pi / 360, 0.5);
    suns.push_back({to_float4(to_vec3(direction)),
                    to_float4(least_of(to_vec3(irradiance) * (1 / pi), {1e30, 1e30, 1e30})),
                    static_cast<float>(alpha * alpha)});
  }
  return suns;
}

void expose(Texture& environment, std::vector<Lighting::Sun>& suns, const Context& context) {
  const auto [red, green, blue] = statistics(environment, 0, context).mean;
  float mean = luminance(to_float4({red, green, blue}));
  for (const Lighting::Sun& sun : suns) mean += luminance(sun.light) / 4;
  if (!(mean > 1e-30F)) return;
  for (Image& level : environment.levels) {
    for (float& value : level.values()) value /= mean;
  }
  for (Lighting::Sun& sun : suns) sun.light /= mean;
}

/// The shaders know neither sheen nor the ramps that are meant for atlases.
bool can_show(const Recipe& recipe, bool ggx) {
  if (recipe.lobe == Lobe::ggx) return ggx && recipe.ramp <= Ramp::babylon;
  return !ggx && recipe.lobe != Lobe::charlie;
}

}  // namespace

Lighting bake_lighting(std::string name, LitTexture lit, Brdf brdf, bool auto_exposure,
                       const Context& context) {
  Texture& environment = lit.texture;
  std::vector<Lighting::Sun> suns = suns_of(lit.lights);
  if (auto_exposure) expose(environment, suns, context);
  const Environment source(environment.shape, environment.levels.front());
  const bool ggx = brdf == Brdf::ggx;
  Lighting lighting{std::move(name),
                    {},
                    {},
                    std::move(brdf_table({.size = table_size}, context).levels.front()),
                    std::move(suns)};
  if (environment.recipe && environment.shape == Shape::cube &&
      can_show(*environment.recipe, ggx)) {
    lighting.specular.recipe = *environment.recipe;
    for (Image& level : environment.levels) lighting.specular.levels.emplace_back(std::move(level));
  } else {
    if (environment.levels.size() > 1) {
      warn(context, "prefiltered-again",
           "{} is no whole chain of cubes that <lobe={}> can show, so its first level is "
           "prefiltered anew",
           lighting.name, name_of(brdf));
    }
    lighting.specular = prefilter(
        source,
        {preview_chain_size, preview_chain_levels, {.lobe = ggx ? Lobe::ggx : Lobe::blinn_brdf}},
        context);
  }
  PrefilterOptions diffuse = diffuse_cube_options();
  diffuse.size = preview_diffuse_size;
  lighting.diffuse = prefilter(source, diffuse, context);
  return lighting;
}

}  // namespace pbrbake
