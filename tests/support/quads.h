#pragma once

#include "support/gltf_builder.h"
#include "support/materials.h"

namespace pbrbake::test {

/// A model of squares that lie apart from each other, with one picture of 256 texels a side.
struct Quads : Studio {
  struct Quad {
    float metres;
    /// Of its corner in the picture, and of its side there.
    float left;
    float top;
    float texels;
  };

  nlohmann::json gltf;

  explicit Quads(const std::vector<Quad>& quads) {
    gltf = nlohmann::json::parse(
        R"({"asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
      "materials": [{"name": "tiles", "pbrMetallicRoughness": {"metallicFactor": 0, "baseColorTexture": {"index": 0}}}],
      "textures": [{"source": 0}], "images": [{"uri": "tiles.png"}],
      "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}]})");
    paint("tiles.png", [](int x, int y) { return Codes{120.0 + (x * 7 + y * 3) % 16}; }, 256);
    std::vector<float> places;
    std::vector<float> uvs;
    for (float depth = 0; const auto& [metres, left, top, texels] : quads) {
      for (const auto [x, y] :
           std::to_array<std::array<float, 2>>({{0, 0}, {1, 0}, {0, 1}, {1, 0}, {1, 1}, {0, 1}})) {
        places.insert(places.end(), {x * metres, y * metres, depth});
        uvs.insert(uvs.end(), {(left + x * texels) / 256, (top + y * texels) / 256});
      }
      ++depth;
    }
    add_floats(gltf, places, 3);
    add_floats(gltf, uvs, 2);
    gltf["accessors"][0]["type"] = "VEC3";
    gltf["accessors"][1]["type"] = "VEC2";
    for (auto& buffer : gltf["buffers"])
      buffer["uri"] = buffer["uri"].get<std::string>().insert(5, "application/octet-stream");
    save();
  }

  void save() const { write("a.gltf", gltf.dump()); }
};

}  // namespace pbrbake::test
