#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/vector.h"
#include "io/formats/formats.h"

namespace pbrbake {

Encoded write_lights_gltf(std::span<const DirectionalLight> lights, const Mat3& gltf_from_cube) {
  constexpr const char* extension = "KHR_lights_punctual";
  nlohmann::ordered_json gltf = {
      {"asset", {{"version", "2.0"}, {"generator", "pbrbake"}}},
      {"scene", 0},
      {"scenes", nlohmann::ordered_json::array({nlohmann::ordered_json::object()})}};
  for (std::size_t i = 0; i < lights.size(); ++i) {
    const DirectionalLight& light = lights[i];
    const std::string name = fmt::format("light {}", i + 1);
    const double intensity = most_of(to_vec3(light.irradiance));
    const Vec3 colour =
        intensity > 0 ? over(to_vec3(light.irradiance), Vec3{1, 1, 1} * intensity) : Vec3{1, 1, 1};
    // A light shines along its node's −Z, so this is the shortest turn from +Z to the light.
    const Vec3 to = normalized(gltf_from_cube * to_vec3(light.direction));
    const Vec3 turn = to.z > -1 + 1e-12 ? normalized(Vec3{-to.y, to.x, 1 + to.z}) : Vec3{0, 1, 0};
    gltf["extensionsUsed"] = {extension};
    gltf["scenes"][0]["nodes"].push_back(i);
    gltf["nodes"].push_back({{"name", name},
                             {"rotation", {turn.x, turn.y, 0.0, turn.z}},
                             {"extensions", {{extension, {{"light", i}}}}}});
    gltf["extensions"][extension]["lights"].push_back(
        {{"name", name},
         {"type", "directional"},
         {"color", to_array(colour)},
         {"intensity", intensity},
         {"extras", {{"angular_radius_degrees", light.angular_radius_degrees}}}});
  }
  return Encoded(gltf.dump(2) + '\n');
}

}  // namespace pbrbake
