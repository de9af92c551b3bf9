#include "scene/second_uvs.h"

#include <map>
#include <numeric>
#include <set>

#include "scene/gltf_file.h"
#include "scene/gltf_pruning.h"

namespace pbrbake {
namespace {

constexpr const char* gpu_instancing = "EXT_mesh_gpu_instancing";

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
  UvWriter(const Model& model, const CornerUvs& uvs, const Context& context)
      : model_(model),
        uvs_(uvs),
        context_(context),
        file_(*model.gltf),
        writer_(file_.json()),
        json_(writer_.json()) {}

  GltfWriter write() && {
    for (const char* list : {"bufferViews", "images"}) {
      for (std::size_t i = 0; json_.contains(list) && i < json_[list].size(); ++i)
        json_[list][i][old_number] = i;
    }
    unpack_draco();
    if (!uvs_.empty()) write_parts();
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

  void write_parts() {
    originals_ = json_.at("meshes");
    for (const GltfJson& mesh : originals_) {
      for (const GltfJson& primitive : mesh.at("primitives")) {
        while (primitive.at("attributes").contains(set_name(spare_set_))) ++spare_set_;
      }
    }
    keeps_old_set_ = json_.contains("materials") && move_second_set(json_["materials"], spare_set_);
    for (std::size_t part = 0; part < model_.parts.size(); ++part) write_part(part);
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
  std::size_t add_instance_node(const ModelPart& part, std::size_t parent) {
    const GltfJson& instancing = *extension_in(file_.json().at("nodes").at(parent), gpu_instancing);
    GltfJson node = GltfJson::object();
    for (const auto& [attribute, key, count] : {std::tuple("TRANSLATION", "translation", 3),
                                                {"ROTATION", "rotation", 4},
                                                {"SCALE", "scale", 3}}) {
      if (!instancing.at("attributes").contains(attribute)) continue;
      std::vector<double>& values = instance_values_[{parent, key}];
      if (values.empty()) values = file_.attribute(instancing, attribute, count);
      for (std::size_t i = part.instance * count;
           i < (part.instance + 1) * count && i < values.size(); ++i)
        node[key].push_back(values[i]);
    }
    json_["nodes"].push_back(node);
    GltfJson& above = json_["nodes"][parent];
    above["children"].push_back(json_["nodes"].size() - 1);
    if (above.contains("weights")) json_["nodes"].back()["weights"] = above["weights"];
    for (const char* key : {"mesh", "weights"}) above.erase(key);
    erase_extension(above, gpu_instancing);
    return json_["nodes"].size() - 1;
  }

  /// The mesh that is this instance's alone.
  std::size_t own_mesh(const ModelPart& part) {
    if (!part.node) return part.mesh;
    const auto [entry, fresh] = meshes_.try_emplace({*part.node, part.instance}, part.mesh);
    if (!fresh) return entry->second;
    if (!taken_.insert(part.mesh).second) {
      entry->second = json_["meshes"].size();
      json_["meshes"].push_back(originals_.at(part.mesh));
    }
    const GltfJson& node = file_.json().at("nodes").at(*part.node);
    const bool instanced = extension_in(node, gpu_instancing) != nullptr && !node.contains("skin");
    const std::size_t user = instanced ? add_instance_node(part, *part.node) : *part.node;
    json_["nodes"][user]["mesh"] = entry->second;
    return entry->second;
  }

  /// Gives each of these accessors a new one, with the copies of vertices added.
  void copy_vertices(GltfJson& attributes, const SplitPart& split, std::size_t count) {
    for (GltfJson& accessor : attributes) {
      const GltfJson like = json_.at("accessors").at(accessor.get<std::size_t>());
      const std::size_t components = GltfWriter::components_of(like);
      std::vector<double> values = file_.values(accessor, static_cast<int>(components));
      if (values.size() != components * count)
        fail(Fault::damaged, "an attribute does not have its mesh's length");
      values.resize(components * split.sources.size());
      for (std::size_t i = count * components; i < values.size(); ++i)
        values[i] = values[split.sources[i / components] * components + i % components];
      accessor = writer_.add_attribute(like, values);
    }
  }

  void write_part(std::size_t index) {
    const ModelPart& part = model_.parts[index];
    const std::size_t count = model_.end_of_vertices(index) - part.first_vertex;
    if (count == 0) return;
    const std::size_t mesh = own_mesh(part);
    GltfJson primitive = originals_.at(part.mesh).at("primitives").at(part.primitive);
    GltfJson attributes = primitive.at("attributes");
    if (keeps_old_set_ && attributes.contains(set_name(1))) {
      const GltfJson old = attributes[set_name(1)];
      // The sets must have no gaps.
      for (int set = 2; set <= spare_set_; ++set) {
        if (!attributes.contains(set_name(set))) attributes[set_name(set)] = old;
      }
    }
    attributes.erase(set_name(1));
    const SplitPart split = split_part(model_, index, uvs_);
    if (split.sources.size() > count) {
      copy_vertices(attributes, split, count);
      if (primitive.contains("targets")) {
        for (GltfJson& target : primitive["targets"]) copy_vertices(target, split, count);
      }
      primitive["indices"] = writer_.add_indices(split.indices);
      primitive.erase("mode");
    }
    const std::size_t uvs = writer_.add_floats(split.uvs, 2);
    attributes.emplace(set_name(0), uvs);
    attributes[set_name(1)] = uvs;
    primitive["attributes"] = attributes;
    json_["meshes"][mesh]["primitives"][part.primitive] = primitive;
  }

  const Model& model_;
  const CornerUvs& uvs_;
  const Context& context_;
  GltfFile& file_;
  GltfWriter writer_;
  GltfJson& json_;
  GltfJson originals_;
  /// The first set that no mesh has, where textures that read the old second UVs now find them.
  int spare_set_ = 2;
  bool keeps_old_set_ = false;
  /// By node and instance.
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> meshes_;
  std::set<std::size_t> taken_;
  std::map<std::pair<std::size_t, std::string>, std::vector<double>> instance_values_;
};

}  // namespace

SplitPart split_part(const Model& model, std::size_t part, const CornerUvs& uvs) {
  const ModelPart& own = model.parts[part];
  const std::size_t count = model.end_of_vertices(part) - own.first_vertex;
  SplitPart split{std::vector<std::uint32_t>(count), std::vector<double>(2 * count), {}};
  std::iota(split.sources.begin(), split.sources.end(), 0);
  std::vector<bool> placed(count);
  std::map<std::pair<std::uint32_t, std::array<float, 2>>, std::uint32_t> copies;
  for (std::size_t triangle = own.first_triangle; triangle < model.end_of_triangles(part);
       ++triangle) {
    for (const int corner : own.swapped ? std::array{0, 2, 1} : std::array{0, 1, 2}) {
      auto vertex =
          static_cast<std::uint32_t>(model.mesh.triangles[triangle].at(corner) - own.first_vertex);
      const auto [u, v] = uvs[triangle].at(corner);
      const std::span<double> first = std::span(split.uvs).subspan(2 * std::size_t{vertex}, 2);
      if (!placed[vertex]) {
        placed[vertex] = true;
        std::ranges::copy(std::array{u, v}, first.begin());
      } else if (first[0] != u || first[1] != v) {
        const auto [entry, fresh] =
            copies.try_emplace({vertex, {u, v}}, static_cast<std::uint32_t>(split.sources.size()));
        if (fresh) {
          split.sources.push_back(vertex);
          split.uvs.insert(split.uvs.end(), {u, v});
        }
        vertex = entry->second;
      }
      split.indices.push_back(vertex);
    }
  }
  return split;
}

GltfWriter gltf_with_second_uvs(const Model& model, const CornerUvs& uvs, const Context& context) {
  return UvWriter(model, uvs, context).write();
}

}  // namespace pbrbake
