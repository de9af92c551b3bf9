#include <nlohmann/json.hpp>

#include "core/base64.h"
#include "pbrbake/mesh.h"
#include "support/catch.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

/// Why a triangle does not load once a JSON patch has been applied to it.
std::string refusal_of(std::string_view patch) {
  nlohmann::json gltf = nlohmann::json::parse(
      R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
    "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0.0}]}], "materials": [{}],
    "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
    "bufferViews": [{"buffer": 0, "byteLength": 36}], "buffers": [{"byteLength": 36}]})");
  constexpr std::array<float, 9> corners = {0, 0, 0, 1, 0, 0, 0, 1, 0};
  gltf["buffers"][0]["uri"] =
      "data:;base64," + to_base64({reinterpret_cast<const char*>(corners.data()), sizeof corners});
  const nlohmann::json changes = nlohmann::json::parse(patch);
  for (const auto& [place, value] : changes.items()) {
    const nlohmann::json::json_pointer pointer(place);
    gltf[pointer] = value;
    if (value.is_null()) gltf[pointer.parent_pointer()].erase(pointer.back());
  }
  const Workspace here;
  here.write("a.gltf", gltf.dump());
  return error_of([&] { return load_mesh(here / "a.gltf"); });
}

TEST_CASE("a broken glTF file is refused with the place of its fault") {
  CHECK(refusal_of("{}").empty());
  for (const auto& [patch, message] : std::to_array<std::pair<std::string_view, std::string>>({
           {R"({"/meshes/0/primitives/0/material": 7})",
            "meshes[0].primitives[0].material is 7, but the list of materials has only 1"},
           {R"({"/meshes/0/primitives/0/attributes/POSITION": -1})",
            "meshes[0].primitives[0].attributes.POSITION is -1"},
           {R"({"/meshes/0/primitives/0/attributes": null})",
            "meshes[0].primitives[0].attributes is missing"},
           {R"({"/meshes/0/primitives": {}})",
            "meshes[0].primitives is an object, but must be a list"},
           {R"({"/nodes/0/translation": [1, 2]})",
            "nodes[0].translation is a list of 2, but must be 3 numbers"},
           {R"({"/nodes/0/children": [0]})", "loop, at nodes[0]"},
           {R"({"/scenes/0/nodes/0": "0"})", "scenes[0].nodes[0] is text"},
           {R"({"/materials/0/normalTexture/index": 0})",
            "materials[0].normalTexture.index is 0, but the list of textures has no entry"},
           {R"({"/asset": null})", "asset is missing"},
           {R"({"/accessors/0/count": 4})", "accessors[0]: it is longer than its buffer view"},
           {R"({"/accessors/0/type": "VEC2"})",
            "accessors[0]: its type is VEC2, where VEC3 is needed"},
           {R"({"/bufferViews/0/byteLength": 40})", "bufferViews[0] ends at byte 40"},
           {R"({"/bufferViews/0/byteStride": 268})", "bufferViews[0].byteStride is 268"},
           {R"({"/bufferViews/0/byteStride": 8})",
            "have 12 bytes, but the byteStride of its view is only 8"},
           {R"({"/extensionsRequired": ["KHR_texture_transform", "ACME_bend"]})",
            "requires the extension ACME_bend"},
       })) {
    CHECK_THAT(refusal_of(patch), says(message));
  }
}

TEST_CASE("a small glTF file cannot declare a huge mesh") {
  CHECK_THAT(refusal_of(R"({"/accessors/0/bufferView": null, "/accessors/0/count": 16777216})"),
             says("over the limit"));
  for (const std::string count : {"16777216", "65536"}) {
    CHECK_THAT(refusal_of(R"({"/accessors/0/bufferView": null, "/accessors/0/count": 999,
      "/accessors/1": {"componentType": 5126, "type": "VEC3", "count": )" +
                          count + R"(},
      "/nodes/0/extensions/EXT_mesh_gpu_instancing/attributes/TRANSLATION": 1})"),
               says("over the limit"));
  }
}

}  // namespace
}  // namespace pbrbake::test
