#include "project/model_materials.h"

#include "core/report.h"
#include "core/text.h"
#include "io/formats/formats.h"
#include "io/raster.h"
#include "project/engines/engine_file.h"
#include "scene/gltf_materials.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// A line names one file with spaces in its name, or else several.
std::vector<fs::path> libraries_in(const fs::path& folder, std::string_view line) {
  const fs::path whole = path_from(folder, std::string(line));
  if (std::error_code ignored; fs::exists(whole, ignored)) return {whole};
  std::vector<fs::path> files;
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    files.push_back(path_from(folder, std::string(word)));
    if (std::error_code ignored; !fs::exists(files.back(), ignored)) return {whole};
  }
  return files;
}

std::vector<Material> obj_materials(const Model& model, const Context& context) {
  const fs::path& file = model.mesh.files.front();
  if (model.material_names.empty()) return {};
  std::vector<Material> known;
  for (const std::string& line : model.material_libraries) {
    for (const fs::path& library : libraries_in(file.parent_path(), line)) {
      reading_file(file, [&] { ReferenceGuard(file, context).check(library); });
      std::ranges::copy(
          reading_file(library,
                       [&] { return mtl_materials(library, engine_text(library, context)); })
              .materials,
          std::back_inserter(known));
    }
  }
  std::vector<Material> materials;
  for (const std::string& name : model.material_names) {
    const auto found = std::ranges::find(known, name, &Material::name);
    // Blender has these names for faces without a material.
    if (found == known.end() && !name.empty() && !is_among(name, "(null) None")) {
      fail(Fault::unsuitable_input, "{} uses the material '{}', which is in none of its .mtl files",
           file, printable(name));
    }
    if (found != known.end()) {
      const ReferenceGuard guard(file, context);
      reading_file(found->model_files[0], [&] {
        for (const fs::path& used : files_of(*found)) guard.check(used);
      });
    }
    materials.push_back(found == known.end() ? Material{name} : *found);
  }
  return materials;
}

class ObjMaterialWriter {
 public:
  ObjMaterialWriter(GltfWriter& writer, const Context& context)
      : writer_(writer), context_(context) {}

  GltfJson write(const Material& material) {
    GltfJson pbr = {{"baseColorFactor", {usual_obj_albedo, usual_obj_albedo, usual_obj_albedo, 1}},
                    {"metallicFactor", 0}};
    GltfJson json = {{"name", material.name}, {"doubleSided", true}};
    for (const Map& map : material.maps) {
      const Role role = map.slot.role;
      const bool picture = map.source.has_texels();
      const float peak = role == Role::emissive ? std::max(max3(map.factor), 1.0F) : 1;
      const Float4 factor = min4(abs4(map.factor) / peak, splat(1));
      if (role == Role::albedo) {
        pbr["baseColorFactor"] = {factor[0], factor[1], factor[2], 1};
        if (picture) pbr["baseColorTexture"] = texture(map);
      } else if (role == Role::emissive) {
        json["emissiveFactor"] = {factor[0], factor[1], factor[2]};
        if (picture) json["emissiveTexture"] = texture(map);
        if (peak > 1) {
          json["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"] = peak;
          writer_.json()["extensionsUsed"] = {"KHR_materials_emissive_strength"};
        }
      } else if (role == Role::normal && picture) {
        json["normalTexture"] = texture(map);
      } else if (!picture && (role == Role::metallic || role == Role::roughness)) {
        pbr[fmt::format("{}Factor", name_of(role))] = factor[0];
      } else if (map.slot.is_spare()) {
        if (picture && has_alpha(read_raster(map.source.file, Usage::colour, context_).channels))
          json["alphaMode"] = "MASK";
      } else if (picture) {
        warn(context_, "map-left-out", "the {} map {} is left out of the glTF file", name_of(role),
             map.source.file);
      }
    }
    if (material.transmission > 0) {
      pbr["baseColorFactor"][3] = 1 - material.transmission;
      json["alphaMode"] = "BLEND";
    }
    json["pbrMetallicRoughness"] = pbr;
    return json;
  }

 private:
  GltfJson texture(const Map& map) {
    const fs::path& file = map.source.file;
    const auto [entry, fresh] = textures_.try_emplace(file, textures_.size());
    if (fresh) {
      GltfJson image = {{"name", file.stem().string()}};
      reading_file(file, [&] {
        const InputFile input(file, context_);
        const std::string_view start = as_text(input.bytes());
        if (start.starts_with(png_signature) || start.starts_with(jpeg_signature))
          return writer_.embed_image(image, input.bytes());
        const bool colour = is_colour(map.slot.role);
        const Image texels =
            to_image(read_raster(file, usage_for(map.slot.role), context_), colour, context_);
        writer_.embed_image(
            image,
            as_bytes(png_from_raster(to_raster(texels, colour, {.container = "png"}, context_))));
      });
      writer_.json()["images"].push_back(image);
      writer_.json()["textures"].push_back({{"source", entry->second}});
    }
    return {{"index", entry->second}};
  }

  GltfWriter& writer_;
  const Context& context_;
  std::map<fs::path, std::size_t> textures_;
};

}  // namespace

std::vector<Material> materials_of(const Model& model, const Context& context) {
  if (!model.gltf) return obj_materials(model, context);
  const fs::path& file = model.mesh.files.front();
  std::vector<Material> all = reading_file(file, [&] { return gltf_materials(model.gltf, true); });
  // Of two workflows, the first is taken.
  const auto spare = std::ranges::unique(all, {}, &Material::index);
  all.erase(spare.begin(), spare.end());
  return all;
}

GltfWriter gltf_from_obj(const Model& model, std::span<const Material> materials,
                         const CornerUvs& uvs, const Context& context) {
  GltfWriter writer;
  ObjMaterialWriter material_writer(writer, context);
  GltfJson written = GltfJson::array();
  for (const Material& material : materials) written.push_back(material_writer.write(material));
  if (std::ranges::any_of(model.parts, [](const ModelPart& part) { return !part.material; }))
    written.push_back(material_writer.write({"default"}));
  GltfJson primitives;
  for (std::size_t part = 0; part < model.parts.size(); ++part) {
    const SplitPart split = split_part(model, part, uvs);
    std::array<std::vector<double>, 3> values;
    bool has_normals = true;
    for (const std::uint32_t source : split.sources) {
      const std::size_t vertex = model.parts[part].first_vertex + source;
      const VertexAttributes& vertex_data = model.vertex_attributes[vertex];
      std::ranges::copy(model.mesh.vertices[vertex], std::back_inserter(values[0]));
      std::ranges::copy(vertex_data.normal, std::back_inserter(values[1]));
      std::ranges::copy(vertex_data.uvs[0], std::back_inserter(values[2]));
      has_normals &= vertex_data.normal != std::array<float, 3>{};
    }
    GltfJson attributes = {{"POSITION", writer.add_floats(values[0], 3)},
                           {"TEXCOORD_0", writer.add_floats(values[2], 2)},
                           {"TEXCOORD_1", writer.add_floats(split.uvs, 2)}};
    if (has_normals) attributes["NORMAL"] = writer.add_floats(values[1], 3);
    primitives.push_back({{"attributes", attributes},
                          {"indices", writer.add_indices(split.indices)},
                          {"material", model.parts[part].material.value_or(materials.size())}});
  }
  GltfJson& json = writer.json();
  json["materials"] = written;
  json["meshes"][0]["primitives"] = primitives;
  json["nodes"][0] = {{"name", model.mesh.files.front().stem().string()}, {"mesh", 0}};
  json["scenes"][0]["nodes"] = {0};
  json["scene"] = 0;
  return writer;
}

}  // namespace pbrbake
