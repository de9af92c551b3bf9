// As much of glTF as this scene and pbrbake's own files need. An engine has a loader of its own.

#include <cstring>
#include <fstream>
#include <nlohmann/json.hpp>

#include "scene.h"

namespace street {
namespace {

using Json = nlohmann::json;

constexpr int gltf_float = 5126;
constexpr int gltf_uint32 = 5125;

/// The colour's peak, and the colour over it.
std::pair<float, Json> peak_and_tint(vec3 colour) {
  const float peak = std::max({colour.r, colour.g, colour.b});
  return {peak, {colour.r / peak, colour.g / peak, colour.b / peak}};
}

Json material_of(const Part& part) {
  // About the mean of the maps, which the tracer is not given.
  const vec3 colour = part.colour * (part.maps == "plain" ? 1 : 0.3F);
  const vec3 albedo = part.kind == Kind::glowing ? vec3(0) : colour;
  Json material = {
      {"pbrMetallicRoughness", {{"baseColorFactor", {albedo.r, albedo.g, albedo.b, 1}}}}};
  if (part.kind != Kind::glowing) return material;
  const auto [peak, tint] = peak_and_tint(colour);
  material["emissiveFactor"] = tint;
  material["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"] = peak;
  return material;
}

}  // namespace

void write_gltf(const fs::path& file, std::span<const Part> parts,
                const std::vector<Light>& lights) {
  Json json = {{"asset", {{"version", "2.0"}}},
               {"extensionsUsed", {"KHR_lights_punctual", "KHR_materials_emissive_strength"}}};
  const fs::path buffer = fs::path(file).replace_extension(".bin");
  std::ofstream bytes(buffer, std::ios::binary);
  const auto add = [&](const auto& values, Json accessor, Json view) {
    const auto length = static_cast<std::streamsize>(std::span(values).size_bytes());
    view.update(
        {{"buffer", 0}, {"byteOffset", std::streamoff(bytes.tellp())}, {"byteLength", length}});
    bytes.write(reinterpret_cast<const char*>(values.data()), length);
    accessor.update({{"bufferView", json["bufferViews"].size()}, {"count", values.size()}});
    json["bufferViews"].push_back(view);
    json["accessors"].push_back(accessor);
    return json["accessors"].size() - 1;
  };
  for (const Part& part : parts) {
    Json primitive = {{"material", json["materials"].size()}};
    primitive["indices"] =
        add(part.mesh.indices, {{"componentType", gltf_uint32}, {"type", "SCALAR"}}, {});
    for (const auto& [name, values] : part.mesh.attributes) {
      primitive["attributes"][name] = add(
          values, {{"componentType", gltf_float}, {"type", name == "TEXCOORD_0" ? "VEC2" : "VEC3"}},
          {{"byteStride", sizeof(vec4)}});
    }
    json["materials"].push_back(material_of(part));
    json["meshes"][0]["primitives"].push_back(primitive);
  }
  json["nodes"][0]["mesh"] = 0;
  json["scenes"][0]["nodes"] = {0};
  for (std::size_t i = 0; i < lights.size(); ++i) {
    const auto [peak, tint] = peak_and_tint(lights[i].colour);
    const vec3 at = lights[i].position;
    json["extensions"]["KHR_lights_punctual"]["lights"][i] = {
        {"type", "point"}, {"color", tint}, {"intensity", peak}};
    json["nodes"][i + 1]["translation"] = {at.x, at.y, at.z};
    json["nodes"][i + 1]["extensions"]["KHR_lights_punctual"]["light"] = i;
    json["scenes"][0]["nodes"].push_back(i + 1);
  }
  json["buffers"][0] = {{"uri", buffer.filename()}, {"byteLength", std::streamoff(bytes.tellp())}};
  std::ofstream(file) << json;
}

std::vector<gl::Mesh> read_glb(const fs::path& file) {
  std::string bytes(fs::file_size(file), 0);
  std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes));
  std::uint32_t json_length = 0;
  std::memcpy(&json_length, &bytes.at(12), sizeof json_length);
  const Json json = Json::parse(bytes.substr(20, json_length));
  // Every component has four bytes.
  const auto read = [&](std::size_t index, auto& values) {
    const Json& accessor = json["accessors"][index];
    const Json& view = json["bufferViews"][accessor["bufferView"].get<std::size_t>()];
    const std::string type = accessor["type"];
    const int size = type == "SCALAR" ? 4 : 4 * (type.back() - '0');
    std::size_t at =
        28 + json_length + view.value("byteOffset", 0) + accessor.value("byteOffset", 0);
    values.resize(accessor["count"]);
    for (auto& value : values) {
      std::memcpy(&value, &bytes.at(at), size);
      at += view.value("byteStride", size);
    }
  };
  std::vector<gl::Mesh> meshes;
  for (const Json& primitive : json["meshes"][0]["primitives"]) {
    gl::Mesh& mesh = meshes.emplace_back();
    read(primitive["indices"], mesh.indices);
    for (const auto& [name, index] : primitive["attributes"].items())
      read(index, mesh.attributes[name]);
  }
  return meshes;
}

}  // namespace street
