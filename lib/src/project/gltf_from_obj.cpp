#include "project/gltf_from_obj.h"

#include "io/formats/formats.h"
#include "project/texel_statistics.h"
#include "scene/sampler.h"
#include "shading/model.h"

namespace pbrbake {
namespace {

class ObjMaterialWriter {
 public:
  ObjMaterialWriter(GltfWriter& writer, const Context& context)
      : writer_(writer), context_(context) {}

  GltfJson write(const Material& material) {
    GltfJson pbr = {{"baseColorFactor", {plain_albedo, plain_albedo, plain_albedo, 1}},
                    {"metallicFactor", 0}};
    GltfJson json = {{"name", material.name}, {"doubleSided", true}};
    const Map* albedo = nullptr;
    for (const Map& map : material.maps) {
      const Role role = map.slot.role;
      const bool picture = map.source.has_texels();
      const Float4 factor = saturate(map.factor) + 0.0F;
      if (role == Role::albedo) {
        pbr["baseColorFactor"] = {factor[0], factor[1], factor[2], 1};
        if (picture) albedo = &map;
      } else if (role == Role::emissive) {
        add_emission(map, json);
      } else if (role == Role::normal && picture) {
        json["normalTexture"] = texture(map);
      } else if (!picture && (role == Role::metallic || role == Role::roughness)) {
        pbr[fmt::format("{}Factor", name_of(role))] = factor[0];
      } else if (picture && role != Role::opacity) {
        warn(context_, "map-left-out", "the {} map {} is left out of the glTF file", name_of(role),
             map.source.file);
      }
    }
    const auto opacity = std::ranges::find(material.maps, Role::opacity,
                                           [](const Map& map) { return map.slot.role; });
    if (opacity != material.maps.end()) add_opacity(*opacity, albedo, json, pbr);
    if (albedo != nullptr && !pbr.contains("baseColorTexture"))
      pbr["baseColorTexture"] = texture(*albedo);
    if (material.dissolve < 1) {
      pbr["baseColorFactor"][3] = material.dissolve;
      json["alphaMode"] = "BLEND";
    }
    json["pbrMetallicRoughness"] = pbr;
    return json;
  }

 private:
  void add_emission(const Map& map, GltfJson& json) {
    const float peak = std::max(max3(map.factor), 1.0F);
    const Float4 factor = saturate(map.factor / peak) + 0.0F;
    json["emissiveFactor"] = {factor[0], factor[1], factor[2]};
    if (map.source.has_texels()) json["emissiveTexture"] = texture(map);
    if (peak == 1) return;
    json["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"] = peak;
    writer_.list_extension("KHR_materials_emissive_strength");
  }

  /// glTF has the opacity in the alpha of the base colour.
  void add_opacity(const Map& opacity, const Map* albedo, GltfJson& json, GltfJson& pbr) {
    int width = 1;
    int height = 1;
    const auto sampler_of = [&](Map map) {
      const auto raster = std::make_shared<Raster>(
          read_raster(map.source.file, usage_for(map.slot.role), context_));
      width = std::max(width, raster->width);
      height = std::max(height, raster->height);
      if (map.slot.role == Role::albedo) map.factor = splat(1);
      // A cut-out's picture may have its shape in its alpha.
      if (map.slot.role == Role::opacity && map.slot.channel == Channel::all &&
          has_alpha(raster->channels) && !is_opaque(*raster))
        map.slot.channel = Channel::a;
      return Sampler(map, raster);
    };
    const Sampler alpha = sampler_of(opacity);
    const Sampler colour =
        albedo != nullptr && !opacity.slot.is_spare() ? sampler_of(*albedo) : Sampler(splat(1));
    Image texels(width, height, 4);
    std::array<double, 2> clear_and_partial{};
    for (int i = 0; i < width * height; ++i) {
      const float u = (static_cast<float>(i % width) + 0.5F) / static_cast<float>(width);
      const int row = i / width;
      const float v = (static_cast<float>(row) + 0.5F) / static_cast<float>(height);
      float* texel = texels.texel(i % width, i / width);
      store3(colour.nearest(u, v), texel);
      texel[3] = alpha.nearest(u, v)[0];
      if (texel[3] < 0.95F) ++clear_and_partial.at(texel[3] < 0.05F ? 0 : 1);
    }
    if (clear_and_partial == std::array<double, 2>{}) return;
    json["alphaMode"] = clear_and_partial[1] > clear_and_partial[0] ? "BLEND" : "MASK";
    if (opacity.slot.is_spare()) return;
    pbr["baseColorTexture"] = use_of(add_image(opacity, as_bytes(as_png(texels, true))),
                                     (albedo != nullptr ? *albedo : opacity).tiling);
  }

  [[nodiscard]] std::string as_png(const Image& texels, bool colour) const {
    return png_from_raster(to_raster(texels, colour, {.container = "png"}, context_));
  }

  std::size_t add_image(const Map& map, Bytes content) {
    GltfJson image = {{"name", map.source.file.stem().string()}};
    writer_.embed_image(image, content);
    writer_.json()["images"].push_back(image);
    return writer_.json()["images"].size() - 1;
  }

  GltfJson texture(const Map& map) {
    const std::filesystem::path& file = map.source.file;
    const auto [entry, fresh] = images_.try_emplace(file);
    if (fresh) {
      entry->second = reading_file(file, [&] {
        const InputFile input(file, context_);
        const std::string_view start = as_text(input.bytes());
        if (start.starts_with(png_signature) || start.starts_with(jpeg_signature))
          return add_image(map, input.bytes());
        const bool colour = is_colour(map.slot.role);
        return add_image(
            map, as_bytes(as_png(to_image(read_raster(file, usage_for(map.slot.role), context_),
                                          colour, context_),
                                 colour)));
      });
    }
    return use_of(entry->second, map.tiling);
  }

  GltfJson use_of(std::size_t image, const UvMapping& tiling) {
    GltfJson& json = writer_.json();
    GltfJson texture = {{"source", image}};
    if (tiling.wrap[0] == Wrap::clamp) {
      constexpr int clamp = 33071;
      json["samplers"][0] = {{"wrapS", clamp}, {"wrapT", clamp}};
      texture["sampler"] = 0;
    }
    const auto [entry, fresh] = textures_.try_emplace(texture.dump(), textures_.size());
    if (fresh) json["textures"].push_back(texture);
    GltfJson use = {{"index", entry->second}};
    if (tiling.offset == UvMapping().offset && tiling.scale == UvMapping().scale) return use;
    use["extensions"]["KHR_texture_transform"] = {{"offset", tiling.offset},
                                                  {"scale", tiling.scale}};
    writer_.list_extension("KHR_texture_transform");
    return use;
  }

  GltfWriter& writer_;
  const Context& context_;
  std::map<std::filesystem::path, std::size_t> images_;
  std::map<std::string, std::size_t> textures_;
};

GltfJson obj_attributes(const Model& model, std::size_t part, const LitPrimitives& lit,
                        GltfWriter& writer) {
  std::map<std::string, std::vector<double>> values;
  bool has_normals = true;
  bool has_colours = false;
  for (std::size_t vertex = model.parts[part].first_vertex; vertex < model.end_of_vertices(part);
       ++vertex) {
    const VertexAttributes& vertex_data = model.vertex_attributes[vertex];
    std::ranges::copy(model.mesh.vertices[vertex], std::back_inserter(values["POSITION"]));
    std::ranges::copy(vertex_data.normal, std::back_inserter(values["NORMAL"]));
    std::ranges::copy(vertex_data.uvs[0], std::back_inserter(values["TEXCOORD_0"]));
    std::copy_n(vertex_data.colour.begin(), 3, std::back_inserter(values["COLOR_0"]));
    has_normals &= vertex_data.normal != std::array<float, 3>{};
    has_colours |= vertex_data.colour != VertexAttributes().colour;
  }
  if (!has_normals) values.erase("NORMAL");
  if (!has_colours) values.erase("COLOR_0");
  GltfJson attributes;
  for (const auto& [name, own] : values) {
    const int components = name == "TEXCOORD_0" ? 2 : 3;
    attributes[name] = writer.add_floats(lit.values_for(name, own, components), components);
  }
  return attributes;
}

}  // namespace

GltfWriter gltf_from_obj(const Model& model, std::span<const Material> materials,
                         const LightmapLayout& layout, const Context& context) {
  GltfWriter writer;
  ObjMaterialWriter material_writer(writer, context);
  GltfJson written = GltfJson::array();
  for (const Material& material : materials) written.push_back(material_writer.write(material));
  if (std::ranges::any_of(model.parts, [](const ModelPart& part) { return !part.material; }))
    written.push_back(material_writer.write({"default"}));
  LitPrimitives lit(model, layout, writer);
  GltfJson primitives;
  for (std::size_t part = 0; part < model.parts.size(); ++part) {
    lit.split(std::array{part});
    const GltfJson like = {{"attributes", obj_attributes(model, part, lit, writer)},
                           {"material", model.parts[part].material.value_or(materials.size())}};
    for (const GltfJson& primitive : lit.write(like, part, 0)) primitives.push_back(primitive);
  }
  GltfJson& json = writer.json();
  json["materials"] = written;
  json["meshes"][0]["primitives"] = primitives;
  json["nodes"][0] = {{"name", model.mesh.files.front().stem().string()}, {"mesh", 0}};
  if (model.origin != Vec3{}) json["nodes"][0]["translation"] = to_array(model.origin);
  json["scenes"][0]["nodes"] = {0};
  json["scene"] = 0;
  return writer;
}

}  // namespace pbrbake
