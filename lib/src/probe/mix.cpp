#include "probe/mix.h"
#include "core/maths.h"
#include "core/parallel.h"
#include "core/report.h"
#include "pbrbake/shading.h"
#include "probe/probe_view.h"
#include "probe/weights.h"
#include "shading/lod.h"
#include "sphere/cube.h"
#include "sphere/edges.h"
#include "sphere/layer_lights.h"

namespace pbrbake {
namespace {

int count_of(const Texture& cube) {
  return static_cast<int>(cube.levels.size());
}

/// Where `source` holds what `model` has at a level: the same gloss, or else the same size.
float lod_for(const Texture& source, const Texture& model, int level) {
  const int size = source.levels.front().width();
  const int model_size = model.levels.front().width();
  double lod = level + maths::log2(1.0 * size / model_size);
  if (source.recipe && model.recipe) {
    const Recipe& recipe = *source.recipe;
    const LevelGloss gloss = level_gloss(*model.recipe, model_size, count_of(model))[level];
    const GlossRange range =
        recipe.power_drop ? GlossRange{}
                          : GlossRange{std::max(recipe.gloss_scale, 1e-9), recipe.gloss_bias};
    const double smoothness = gloss.power ? smoothness_from_blinn_power(*gloss.power, range)
                                          : 1 - gloss.roughness.value_or(0);
    lod = gloss.power || gloss.roughness
              ? ChainScale{recipe, size, count_of(source)}.lod(static_cast<float>(smoothness))
              : 0;
    if (std::abs(lod - std::round(lod)) < 1e-3) lod = std::round(lod);
  }
  return static_cast<float>(std::clamp(lod, 0.0, count_of(source) - 1.0));
}

Edge edge_of(const Texture& cube) {
  return cube.recipe ? cube.recipe->edge : Edge::none;
}

/// A cube with the levels and the recipe of `model`. `texel(level, which, place)` gives the colour,
/// where place is (u, v, 1).
template <typename Texel>
Texture cube_like(const Texture& model, const Context& context, Texel texel) {
  Texture result{.shape = Shape::cube, .recipe = model.recipe};
  for (int level = 0; level < count_of(model); ++level) {
    const int size = model.levels[level].width();
    const std::vector<double> centres = texel_centres(size, edge_of(model));
    Image& faces = result.levels.emplace_back(size, face_count * size);
    parallel_texels(context, size, faces.height(), [&](int x, int row) {
      store3(texel(level, CubeTexel{row / size, x, row % size},
                   texel_place(x, row % size, centres, edge_of(model))),
             faces.texel(x, row));
    });
    join_faces(faces, edge_of(model), 1);
  }
  return result;
}

const Probe& probe_named(const SceneContent& scene, std::string_view name, Vec3 at) {
  if (name.empty()) {
    return scene.probes.size() == 1 ? scene.probes.front()
                                    : *required_weights_at(scene, at).front().probe;
  }
  const auto found = std::ranges::find(scene.probes, name, &Probe::name);
  if (found == scene.probes.end())
    fail(Fault::unsuitable_input, "{} has no probe named '{}'", scene.file, name);
  return *found;
}

std::vector<ProbeView> views_of(std::span<const Weighted> weights, const Context& context) {
  std::vector<ProbeView> views;
  views.reserve(weights.size());
  for (const Weighted& one : weights) views.emplace_back(*one.probe, context);
  return views;
}

const Texture& largest_cube(std::span<const ProbeView> views) {
  return std::ranges::max_element(
             views, {},
             [](const ProbeView& view) { return std::pair(view.size(), count_of(view.cube())); })
      ->cube();
}

/// The weighted sum of the cubes, each read where it holds what `model` has.
Texture mixed(std::span<const Weighted> weights, std::span<const ProbeView> views,
              const Texture& model, const Context& context) {
  const auto kind = [](const Texture& cube) {
    return cube.recipe ? name_of(cube.recipe->lobe) : "not prefiltered by pbrbake";
  };
  std::vector<std::vector<float>> lods(views.size());
  for (std::size_t i = 0; i < views.size(); ++i) {
    if (kind(views[i].cube()) != kind(model)) {
      fail(Fault::unsuitable_input,
           "{}: this cube is {}, but goes together with one that is {}.\nBake them alike.",
           weights[i].probe->cubemap.place, kind(views[i].cube()), kind(model));
    }
    for (int level = 0; level < count_of(model); ++level)
      lods[i].push_back(lod_for(views[i].cube(), model, level));
  }
  return cube_like(model, context, [&](int level, CubeTexel texel, Vec3 place) {
    const int size = model.levels[level].width();
    Float4 sum{};
    for (std::size_t i = 0; i < views.size(); ++i) {
      const Texture& cube = views[i].cube();
      const float lod = lods[i][level];
      const Image& faces = cube.levels[static_cast<std::size_t>(lod)];
      const bool same_texels =
          lod == std::floor(lod) && faces.width() == size && edge_of(cube) == edge_of(model);
      sum += static_cast<float>(weights[i].weight) *
             (same_texels ? load4(faces.texel(texel.x, texel.face * size + texel.y))
                          : views[i].light(face_frames[texel.face] * place, lod));
    }
    return sum;
  });
}

/// The weighted sum of the cubes' lights. Those that overlap, as one sun does that several probes
/// see, become one.
std::vector<DirectionalLight> mixed_lights(std::span<const Weighted> weights,
                                           std::span<const ProbeView> views) {
  const auto strength = [](const DirectionalLight& light) {
    return dot(to_vec3(light.irradiance), {1, 1, 1});
  };
  std::vector<DirectionalLight> lights;
  for (std::size_t i = 0; i < views.size(); ++i) {
    for (DirectionalLight light : views[i].lights()) {
      light.irradiance = to_array(to_vec3(light.irradiance) * weights[i].weight);
      const Vec3 direction = to_vec3(light.direction);
      const auto same = std::ranges::find_if(lights, [&](const DirectionalLight& other) {
        return length(to_vec3(other.direction) - direction) * 180 / pi <=
               std::max(light.angular_radius_degrees, other.angular_radius_degrees);
      });
      if (same == lights.end()) {
        lights.push_back(light);
      } else if (strength(light) > 0) {
        const double share = strength(light) / (strength(light) + strength(*same));
        *same = {to_array(normalized(to_vec3(same->direction) * (1 - share) + direction * share)),
                 to_array(to_vec3(same->irradiance) + to_vec3(light.irradiance)),
                 std::lerp(same->angular_radius_degrees, light.angular_radius_degrees, share)};
      }
    }
  }
  std::ranges::stable_sort(lights, std::greater(), strength);
  return lights;
}

}  // namespace

Texture mix_probes(const ProbeScene& scene, const Position& at, const Context& context,
                   std::vector<DirectionalLight>* lights) {
  const std::vector<Weighted> weights = required_weights_at(content_of(scene), to_vec3(at));
  const std::vector<ProbeView> views = views_of(weights, context);
  if (lights != nullptr) *lights = mixed_lights(weights, views);
  return mixed(weights, views, largest_cube(views), context);
}

ProbeArray probe_array(const ProbeScene& scene, const Context& context) {
  content_of(scene).require_probes();
  ProbeArray array;
  std::vector<Weighted> alone;
  for (const Probe& probe : content_of(scene).probes) {
    array.names.push_back(probe.name);
    alone.push_back({&probe, 1});
  }
  const std::vector<ProbeView> views = views_of(alone, context);
  const Texture& model = largest_cube(views);
  std::vector<Texture> cubes(views.size());
  std::vector<std::vector<DirectionalLight>> lights(views.size());
  for (std::size_t i = 0; i < cubes.size(); ++i) {
    cubes[i] = mixed({&alone[i], 1}, {&views[i], 1}, model, context);
    lights[i] = views[i].lights();
  }
  array.cubes = stack(cubes);
  array.lights = lights_of_array(lights);
  return array;
}

Texture reproject_probe(const ProbeScene& scene, std::string_view name, const Position& at,
                        const Context& context, std::vector<DirectionalLight>* lights) {
  const Vec3 from = to_vec3(at);
  const Probe& probe = probe_named(content_of(scene), name, from);
  if (!probe.parallax && !probe.parallax_mesh) {
    fail(Fault::unsuitable_input, "{}: the probe '{}' has no parallax volume", probe.place,
         probe.name);
  }
  const ProbeView view(probe, context);
  if (lights != nullptr) *lights = view.lights();
  // A mesh may lack a floor or a roof.
  const auto walls = std::ranges::count_if(
      face_frames, [&](const Mat3& frame) { return view.corrected(from, frame.z).has_value(); });
  if (probe.parallax ? probe.parallax->nearest_to(from) != from : walls < 2) {
    fail(Fault::unsuitable_input, "{}: {:g},{:g},{:g} is outside the parallax volume of '{}'",
         probe.place, from.x, from.y, from.z, probe.name);
  }
  if (from == probe.position) return view.cube();
  return cube_like(view.cube(), context, [&](int level, CubeTexel texel, Vec3 place) {
    const auto towards = [&](double right, double down) {
      const double side = 2.0 / view.cube().levels[level].width();
      const Vec3 ray = face_direction(texel.face, place.x + right * side, place.y + down * side);
      return normalized(view.corrected(from, ray).value_or(ray));
    };
    // Two samples or so across each of the probe's texels that this one covers.
    const double covered = std::max(length(towards(0.5, 0.5) - towards(-0.5, -0.5)),
                                    length(towards(0.5, -0.5) - towards(-0.5, 0.5)));
    const int count = std::clamp(
        static_cast<int>(std::ceil(covered * view.cube().levels[level].width() / 2)), 1, 8);
    Float4 sum{};
    for (int y = 0; y < count; ++y) {
      for (int x = 0; x < count; ++x) {
        sum += view.light(towards((x + 0.5) / count - 0.5, (y + 0.5) / count - 0.5),
                          static_cast<float>(level));
      }
    }
    return sum / static_cast<float>(count * count);
  });
}

}  // namespace pbrbake
