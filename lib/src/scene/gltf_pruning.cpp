#include "scene/gltf_pruning.h"

#include <algorithm>
#include <map>

#include "core/text.h"

namespace pbrbake {
namespace {

using GltfNode = nlohmann::ordered_json;
/// The places in a model that hold an index into one list.
using IndexUses = std::vector<GltfNode*>;

bool is_understood(const GltfNode& extension) {
  constexpr auto starts = std::to_array<std::string_view>(
      {"KHR_materials_", "KHR_texture_", "KHR_lights_punctual", "KHR_mesh", "KHR_draco_",
       "KHR_node_", "KHR_xmp", "KHR_animation_pointer", "EXT_meshopt_", "EXT_mesh_gpu_instancing",
       "EXT_texture_", "EXT_materials_", "MOZ_lightmap", "MSFT_texture_dds"});
  return std::ranges::any_of(starts, [&](std::string_view start) {
    return extension.get_ref<const std::string&>().starts_with(start);
  });
}

/// Adds the numbers at any depth that have one of `keys`. A key that has an object or a list gives
/// all the numbers in that.
void add_uses(GltfNode& node, std::string_view keys, IndexUses& uses, bool within = false) {
  if (node.is_number() && within) uses.push_back(&node);
  if (!node.is_structured()) return;
  for (const auto& [key, member] : node.items()) {
    // Draco numbers its own attributes.
    if (key != "extras" && (key != "KHR_draco_mesh_compression" || keys == "bufferView"))
      add_uses(member, keys, uses, within || is_among(key, keys));
  }
}

/// Leaves the entries of `list` that one of the lists `users` names under one of `keys`.
void keep_used(GltfNode& gltf, const char* list, std::initializer_list<const char*> users,
               std::string_view keys) {
  if (!gltf.contains(list)) return;
  IndexUses uses;
  for (const char* user : users) {
    if (gltf.contains(user)) add_uses(gltf.at(user), keys, uses);
  }
  std::map<std::size_t, std::size_t> numbers;
  for (const GltfNode* use : uses) numbers.try_emplace(use->get<std::size_t>());
  GltfNode kept = GltfNode::array();
  for (auto& [old, number] : numbers) {
    number = kept.size();
    kept.push_back(std::move(gltf.at(list).at(old)));
  }
  for (GltfNode* use : uses) *use = numbers.at(use->get<std::size_t>());
  gltf.at(list) = std::move(kept);
  if (numbers.empty()) gltf.erase(list);
}

}  // namespace

void drop_unused_data(GltfNode& gltf) {
  const GltfNode extensions = gltf.value("extensionsUsed", GltfNode::array());
  if (std::all_of(extensions.begin(), extensions.end(), is_understood)) {
    keep_used(gltf, "textures", {"materials"}, "index");
    keep_used(gltf, "images", {"textures"}, "source");
    keep_used(gltf, "accessors", {"meshes", "nodes", "skins", "animations"},
              "attributes indices targets inverseBindMatrices input output");
    keep_used(gltf, "bufferViews", {"accessors", "images", "meshes"}, "bufferView");
  }
  keep_used(gltf, "buffers", {"bufferViews"}, "buffer");
}

}  // namespace pbrbake
