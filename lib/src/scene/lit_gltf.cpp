#include "scene/lit_gltf.h"

#include <map>
#include <set>

#include "scene/gltf_file.h"
#include "scene/gltf_nodes.h"
#include "scene/gltf_pruning.h"

namespace pbrbake {
namespace {

constexpr const char* gpu_instancing = "EXT_mesh_gpu_instancing";
constexpr const char* lamps_extension = "KHR_lights_punctual";

void erase_extension(GltfJson& object, const char* name) {
  if (!object.contains("extensions")) return;
  object["extensions"].erase(name);
  if (object["extensions"].empty()) object.erase("extensions");
}

/// Makes the textures that read the second UVs read this set. Returns whether there are any.
bool move_second_set(GltfJson& json, int set) {
  bool found = json.is_object() && json.contains("texCoord") && json["texCoord"] == 1;
  if (found) json["texCoord"] = set;
  if (!json.is_structured()) return false;
  for (GltfJson& member : json) found |= move_second_set(member, set);
  return found;
}

class UvWriter {
 public:
  UvWriter(const Model& model, const LightmapLayout& layout, const Context& context)
      : model_(model),
        layout_(layout),
        context_(context),
        file_(*model.gltf),
        writer_(file_.json()),
        json_(writer_.json()),
        primitives_(model, layout, writer_) {}

  GltfWriter write(bool baked_lamps) && {
    for (const char* list : {"bufferViews", "images"}) {
      for (std::size_t i = 0; json_.contains(list) && i < json_[list].size(); ++i)
        json_[list][i][old_number] = i;
    }
    unpack_draco();
    for (std::size_t i = 0; i < member_of(json_, "materials").size(); ++i)
      erase_extension(json_["materials"][i], "MOZ_lightmap");
    if (layout_.own_uvs) {
      mark_parts();
    } else {
      write_parts();
    }
    move_lamps(baked_lamps);
    gather_data();
    return std::move(writer_);
  }

 private:
  /// Marks the views and the images whose data is still the old file's.
  static constexpr const char* old_number = "pbrbake_number";

  static std::string set_name(int set) { return fmt::format("TEXCOORD_{}", set); }

  /// Gives each accessor that Draco has compressed a buffer view with its plain data.
  void unpack_draco() {
    for (std::size_t i = 0; i < member_of(file_.json(), "accessors").size(); ++i) {
      if (!file_.draco_id(i)) continue;
      const GltfJson like = json_["accessors"][i];
      const std::vector<double> values = file_.values(i, GltfWriter::components_of(like));
      if (file_.draco_id(i) == draco_indices) {
        writer_.add_indices(std::vector<std::uint32_t>(values.begin(), values.end()));
      } else {
        writer_.add_attribute(like, values);
      }
      json_["accessors"][i] = json_["accessors"].back();
      json_["accessors"].erase(json_["accessors"].size() - 1);
    }
    for (std::size_t i = 0; i < member_of(file_.json(), "meshes").size(); ++i) {
      for (GltfJson& primitive : json_["meshes"][i]["primitives"]) {
        if (primitive.contains("indices") && file_.draco_id(primitive["indices"]))
          primitive.erase("mode");
        erase_extension(primitive, draco_extension);
      }
    }
  }

  void move_lamps(bool baked) {
    const GltfNodes nodes(file_);
    for (const std::size_t index : nodes.shown()) {
      GltfJson node = json_["nodes"][index];
      const GltfJson* live = extension_in(node, lamps_extension);
      if (live != nullptr && baked) {
        if (!member_of(node, "extras").is_object()) node["extras"] = {{"extras", node["extras"]}};
        const GltfJson lamp =
            json_.at("extensions")
                .at(lamps_extension)
                .at("lights")
                .at(extension_in(node, lamps_extension)->at("light").get<std::size_t>());
        node["extras"][baked_lamp_key] = lamp;
        erase_extension(node, lamps_extension);
      } else if (live == nullptr && !baked && member_of(node, "extras").contains(baked_lamp_key)) {
        writer_.list_extension(lamps_extension);
        GltfJson& lamps = json_["extensions"][lamps_extension]["lights"];
        node["extensions"][lamps_extension]["light"] = lamps.size();
        lamps.push_back(node["extras"][baked_lamp_key]);
        node["extras"].erase(baked_lamp_key);
      }
      json_["nodes"][index] = node;
    }
    // An animation may point into the list.
    if (is_in_a_node(lamps_extension) || json_.contains("animations")) return;
    erase_extension(json_, lamps_extension);
    writer_.unlist_extension(lamps_extension);
  }

  void mark_parts() {
    for (std::size_t index = 0; index < model_.parts.size(); ++index) {
      const ModelPart& part = model_.parts[index];
      if (primitives_.is_lit(index, 0))
        mark_as_lit(json_["meshes"][part.mesh]["primitives"][part.primitive]);
    }
  }

  /// Textures that read the second UVs find them in the first set that no mesh has.
  void keep_old_second_uvs() {
    int spare = 2;
    for (const GltfJson& mesh : json_.at("meshes")) {
      for (const GltfJson& primitive : mesh.at("primitives")) {
        while (member_of(primitive, "attributes").contains(set_name(spare))) ++spare;
      }
    }
    if (!json_.contains("materials") || !move_second_set(json_["materials"], spare)) return;
    for (GltfJson& mesh : json_.at("meshes")) {
      for (GltfJson& primitive : mesh.at("primitives")) {
        if (!member_of(primitive, "attributes").contains(set_name(1))) continue;
        const GltfJson old = primitive["attributes"][set_name(1)];
        // The sets must have no gaps.
        for (int set = 2; set <= spare; ++set)
          primitive["attributes"].emplace(set_name(set), GltfJson(old));
      }
    }
  }

  void write_parts() {
    keep_old_second_uvs();
    originals_ = json_.at("meshes");
    // Instances of a primitive share their vertices, unless one was cut.
    std::map<std::array<std::size_t, 3>, std::vector<std::size_t>> groups;
    std::set<std::optional<std::size_t>> lit_nodes;
    for (std::size_t index = 0; index < model_.parts.size(); ++index) {
      const ModelPart& part = model_.parts[index];
      bool lit = false;
      for (std::size_t use = 0; use < part.uses.size(); ++use) {
        if (!primitives_.is_lit(index, use)) continue;
        lit_nodes.insert(part.uses[use].node);
        lit = true;
      }
      if (lit) {
        groups[{part.mesh, part.primitive, primitives_.is_cut(index) ? index + 1 : 0}].push_back(
            index);
      }
    }
    const GltfJson& nodes = member_of(file_.json(), "nodes");
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      if (nodes[node].contains("mesh") && !lit_nodes.contains(node))
        taken_.insert(nodes[node]["mesh"].get<std::size_t>());
    }
    for (const ModelPart& part : model_.parts) {
      for (const PartUse& use : part.uses) {
        if (lit_nodes.contains(use.node)) own_mesh(part, use);
      }
    }
    for (const auto& [key, parts] : groups) write_group(parts);
    if (instance_nodes_.empty()) return;
    for (std::size_t i = 0; i < member_of(json_, "animations").size(); ++i)
      animate_instances(json_["animations"][i]["channels"]);
    if (!is_in_a_node(gpu_instancing)) writer_.unlist_extension(gpu_instancing);
  }

  [[nodiscard]] bool is_in_a_node(const char* extension) const {
    const GltfJson& nodes = member_of(json_, "nodes");
    return std::any_of(nodes.begin(), nodes.end(), [&](const GltfJson& node) {
      return extension_in(node, extension) != nullptr;
    });
  }

  /// Morph weights belong to the nodes that now have the meshes.
  void animate_instances(GltfJson& channels) const {
    GltfJson moved = GltfJson::array();
    for (const GltfJson& channel : channels) {
      const GltfJson& target = member_of(channel, "target");
      const auto instances = instance_nodes_.find(target.value("node", SIZE_MAX));
      if (instances == instance_nodes_.end() || target.value("path", "") != "weights") {
        moved.push_back(channel);
        continue;
      }
      for (const std::size_t node : instances->second)
        moved.emplace_back(channel)["target"]["node"] = node;
    }
    channels = moved;
  }

  /// Brings in what the model uses of the old buffers and pictures, and nothing else.
  void gather_data() {
    for (GltfJson& view : json_.at("bufferViews")) {
      for (const char* name : meshopt_extensions) erase_extension(view, name);
    }
    drop_unused_data(json_);
    gather_views();
    for (const char* name : {draco_extension, meshopt_extensions[0], meshopt_extensions[1]})
      writer_.unlist_extension(name);
    for (std::size_t i = 0; json_.contains("images") && i < json_["images"].size(); ++i) {
      GltfJson image = json_["images"][i];
      const std::size_t number = image.at(old_number);
      image.erase(old_number);
      const auto picture = file_.file_of(file_.json().at("images").at(number));
      locating(picture ? in_file(*picture) : at_place(fmt::format("image {}", number)), [&] {
        if (!image.contains("uri")) return;
        writer_.embed_image(
            image, picture ? InputFile(*picture, context_).bytes() : as_bytes(file_.image(number)));
      });
      json_["images"][i] = image;
    }
  }

  void gather_views() {
    const std::size_t buffers = member_of(file_.json(), "buffers").size();
    std::vector<GltfJson*> old_views;
    for (GltfJson& view : json_.at("bufferViews")) {
      if (!view.contains(old_number)) continue;
      const std::size_t number = view.at(old_number);
      view.erase(old_number);
      const GltfJson& old = file_.json().at("bufferViews").at(number);
      const bool packed = std::ranges::any_of(
          meshopt_extensions, [&](const char* name) { return extension_in(old, name) != nullptr; });
      // Each unpacked view stands for a buffer after those of the file.
      view["buffer"] = packed ? buffers + number : old.at("buffer").get<std::size_t>();
      if (packed) view["byteOffset"] = 0;
      old_views.push_back(&view);
    }
    writer_.take_over(old_views, [&](std::size_t buffer) {
      return buffer < buffers ? file_.buffer(buffer) : file_.view(buffer - buffers);
    });
  }

  /// A node for one instance of a node with EXT_mesh_gpu_instancing.
  std::size_t add_instance_node(std::size_t instance, std::size_t parent) {
    const GltfJson& instancing = *extension_in(file_.json().at("nodes").at(parent), gpu_instancing);
    GltfJson node = GltfJson::object();
    for (const auto& [attribute, key, count] : {std::tuple("TRANSLATION", "translation", 3),
                                                {"ROTATION", "rotation", 4},
                                                {"SCALE", "scale", 3}}) {
      if (!instancing.at("attributes").contains(attribute)) continue;
      std::vector<double>& values = instance_values_[{parent, key}];
      if (values.empty()) values = file_.attribute(instancing, attribute, count);
      for (std::size_t i = instance * count; i < (instance + 1) * count && i < values.size(); ++i)
        node[key].push_back(values[i]);
    }
    if (const GltfJson& old = file_.json().at("nodes").at(parent); old.contains("weights"))
      node["weights"] = old.at("weights");
    instance_nodes_[parent].push_back(json_["nodes"].size());
    json_["nodes"].push_back(node);
    GltfJson& above = json_["nodes"][parent];
    above["children"].push_back(json_["nodes"].size() - 1);
    for (const char* key : {"mesh", "weights"}) above.erase(key);
    erase_extension(above, gpu_instancing);
    return json_["nodes"].size() - 1;
  }

  /// The mesh that is this instance's alone.
  std::size_t own_mesh(const ModelPart& part, const PartUse& use) {
    if (!use.node) return part.mesh;
    const auto [entry, fresh] = meshes_.try_emplace({*use.node, use.instance}, part.mesh);
    if (!fresh) return entry->second;
    if (!taken_.insert(part.mesh).second) {
      entry->second = json_["meshes"].size();
      json_["meshes"].push_back(originals_.at(part.mesh));
    }
    const GltfJson& node = file_.json().at("nodes").at(*use.node);
    const bool instanced = extension_in(node, gpu_instancing) != nullptr && !node.contains("skin");
    const std::size_t user = instanced ? add_instance_node(use.instance, *use.node) : *use.node;
    json_["nodes"][user]["mesh"] = entry->second;
    return entry->second;
  }

  /// Gives each of these accessors a new one, with the copies of vertices added.
  void copy_vertices(GltfJson& attributes, std::size_t part, bool of_morph_target) {
    const std::size_t count = model_.end_of_vertices(part) - model_.parts[part].first_vertex;
    for (const auto& [name, accessor] : attributes.items()) {
      GltfJson like = json_.at("accessors").at(accessor.get<std::size_t>());
      like.emplace("type", name.starts_with("TEXCOORD")             ? "VEC2"
                           : name == "POSITION" || name == "NORMAL" ? "VEC3"
                                                                    : "VEC4");
      const std::size_t components = GltfWriter::components_of(like);
      const std::vector<double> own = file_.values(accessor, static_cast<int>(components));
      if (own.size() != components * count)
        fail(Fault::damaged, "an attribute does not have its mesh's length");
      const std::vector<double> values =
          primitives_.values_for(name, own, components, of_morph_target);
      // A cut may fall between two integers.
      const bool as_floats =
          primitives_.is_cut(part) && !name.starts_with("JOINTS") && !name.starts_with('_');
      // Integers that were negated have other bounds.
      if (name != "POSITION") {
        for (const char* bound : {"min", "max"}) like.erase(bound);
      }
      accessor = as_floats ? writer_.add_floats(values, static_cast<int>(components))
                           : writer_.add_attribute(like, values);
    }
  }

  void write_group(std::span<const std::size_t> parts) {
    const ModelPart& first = model_.parts[parts[0]];
    GltfJson like = originals_.at(first.mesh).at("primitives").at(first.primitive);
    like["attributes"].erase(set_name(1));
    primitives_.split(parts);
    if (primitives_.changes_vertices()) {
      copy_vertices(like["attributes"], parts[0], false);
      for (std::size_t i = 0; i < member_of(like, "targets").size(); ++i)
        copy_vertices(like["targets"][i], parts[0], true);
    }
    for (const std::size_t index : parts) {
      const ModelPart& part = model_.parts[index];
      for (std::uint32_t use = 0; use < part.uses.size(); ++use) {
        if (!primitives_.is_lit(index, use)) continue;
        const std::vector<GltfJson> written = primitives_.write(like, index, use);
        const std::size_t mesh = own_mesh(part, part.uses[use]);
        GltfJson& list = json_["meshes"][mesh]["primitives"];
        list[part.primitive] = written.front();
        for (const GltfJson& further : std::span(written).subspan(1)) list.push_back(further);
      }
    }
  }

  const Model& model_;
  const LightmapLayout& layout_;
  const Context& context_;
  GltfFile& file_;
  GltfWriter writer_;
  GltfJson& json_;
  LitPrimitives primitives_;
  GltfJson originals_;
  /// By node and instance.
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> meshes_;
  std::set<std::size_t> taken_;
  /// By the node whose instances they are.
  std::map<std::size_t, std::vector<std::size_t>> instance_nodes_;
  std::map<std::pair<std::size_t, std::string>, std::vector<double>> instance_values_;
};

}  // namespace

GltfWriter lit_gltf(const Model& model, const LightmapLayout& layout, bool baked_lamps,
                    const Context& context) {
  return UvWriter(model, layout, context).write(baked_lamps);
}

}  // namespace pbrbake
