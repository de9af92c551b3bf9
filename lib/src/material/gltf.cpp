#include "material/gltf.h"

#include <algorithm>
#include <numeric>

#include "core/report.h"
#include "io/gltf_file.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;
using enum Role;

const Json& member(const Json& object, const char* key) {
  static const Json none = Json::object();
  return object.contains(key) ? object.at(key) : none;
}

/// How a texture lies on the meshes.
struct UvMapping {
  int set = 0;
  std::array<double, 2> offset{};
  std::array<double, 2> scale{};
  double rotation = 0;
  std::array<Wrap, 2> wrap{};

  [[nodiscard]] std::array<float, 2> operator()(double u, double v) const {
    const double c = std::cos(rotation);
    const double s = std::sin(rotation);
    return {static_cast<float>(offset[0] + c * scale[0] * u + s * scale[1] * v),
            static_cast<float>(offset[1] - s * scale[0] * u + c * scale[1] * v)};
  }
};

UvMapping mapping_of(const Json& gltf, const Json& use, const Json& texture) {
  const Json& transform = member(member(use, "extensions"), "KHR_texture_transform");
  const Json sampler = texture.contains("sampler")
                           ? gltf.at("samplers").at(texture.at("sampler").get<std::size_t>())
                           : Json::object();
  const auto wrap = [&](const char* key) {
    const int mode = sampler.value(key, 0);
    return mode == 33071 ? Wrap::clamp : mode == 33648 ? Wrap::mirror : Wrap::repeat;
  };
  return {transform.value("texCoord", use.value("texCoord", 0)),
          transform.value("offset", std::array{0.0, 0.0}),
          transform.value("scale", std::array{1.0, 1.0}),
          transform.value("rotation", 0.0),
          {wrap("wrapS"), wrap("wrapT")}};
}

void add_triangles(GltfFile& gltf, const Json& primitive, const UvMapping& mapping,
                   std::vector<UvTriangle>& triangles) {
  constexpr int list = 4;
  constexpr int fan = 6;
  const int mode = primitive.value("mode", list);
  if (mode < list) return;
  const std::string set = fmt::format("TEXCOORD_{}", mapping.set);
  if (!primitive.at("attributes").contains(set)) fail("a mesh has no {}", set);
  const std::vector<double> uvs = gltf.values(primitive.at("attributes").at(set), 2);
  std::vector<double> indices(uvs.size() / 2);
  std::iota(indices.begin(), indices.end(), 0);
  if (primitive.contains("indices")) indices = gltf.values(primitive.at("indices"), 1);
  const auto corner = [&](std::size_t i) {
    if (!(indices[i] >= 0 && 2 * indices[i] < static_cast<double>(uvs.size())))
      fail("a mesh has an index out of range");
    const auto vertex = static_cast<std::size_t>(indices[i]);
    return mapping(uvs[2 * vertex], uvs[2 * vertex + 1]);
  };
  for (std::size_t i = 0; i + 2 < indices.size(); i += mode == list ? 3 : 1) {
    triangles.push_back(
        {{corner(mode == fan ? 0 : i), corner(i + 1), corner(i + 2)}, mapping.wrap});
  }
}

std::vector<UvTriangle> triangles_of(const fs::path& file, std::size_t material,
                                     const UvMapping& mapping, const Context& context) {
  GltfFile gltf(file, context);
  std::vector<UvTriangle> triangles;
  for (const Json& mesh : member(gltf.json(), "meshes")) {
    for (const Json& primitive : mesh.at("primitives")) {
      const Json& variants =
          member(member(member(primitive, "extensions"), "KHR_materials_variants"), "mappings");
      const auto has_it = [&](const Json& user) { return member(user, "material") == material; };
      if (!has_it(primitive) && std::none_of(variants.begin(), variants.end(), has_it)) continue;
      add_triangles(gltf, primitive, mapping, triangles);
    }
  }
  return triangles;
}

/// Builds one workflow of one material.
class MaterialReader {
 public:
  MaterialReader(const fs::path& file, const GltfFile& gltf, std::size_t index)
      : file_(file), gltf_(gltf), index_(index), json_(gltf.json().at("materials").at(index)) {
    material_.name = json_.value("name", fmt::format("material {}", index));
  }

  Material metallic_roughness() && {
    const Json& pbr = member(json_, "pbrMetallicRoughness");
    add_colour(pbr, "baseColorTexture", "baseColorFactor");
    add({metallic, Channel::b}, pbr, "metallicRoughnessTexture",
        splat(pbr.value("metallicFactor", 1.0F)));
    add({roughness, Channel::g}, pbr, "metallicRoughnessTexture",
        splat(pbr.value("roughnessFactor", 1.0F)));
    return finish();
  }

  Material specular_glossiness(const Json& pbr) && {
    add_colour(pbr, "diffuseTexture", "diffuseFactor");
    const auto [red, green, blue] = pbr.value("specularFactor", std::array{1.0F, 1.0F, 1.0F});
    add({specular}, pbr, "specularGlossinessTexture", Float4{red, green, blue, 1});
    add({smoothness, Channel::a}, pbr, "specularGlossinessTexture",
        splat(pbr.value("glossinessFactor", 1.0F)));
    return finish();
  }

 private:
  void add_colour(const Json& pbr, const char* texture, const char* factor) {
    const auto [red, green, blue, alpha] = pbr.value(factor, std::array{1.0F, 1.0F, 1.0F, 1.0F});
    add({albedo}, pbr, texture, Float4{red, green, blue, 1});
    const std::string mode = json_.value("alphaMode", "OPAQUE");
    if (mode != "OPAQUE") add({opacity, Channel::a}, pbr, texture, splat(alpha));
    material_.cuts_out = mode == "MASK";
    if (material_.cuts_out) material_.least_opacity = json_.value("alphaCutoff", 0.5F);
  }

  void add(const Slot& slot, const Json& owner, const char* key, Float4 factor = splat(1)) {
    Source source{file_, fmt::format("material {} '{}'", index_, material_.name)};
    if (owner.contains(key)) {
      const Json& texture =
          gltf_.json().at("textures").at(owner.at(key).at("index").get<std::size_t>());
      const Json& extensions = member(texture, "extensions");
      source = image_source(
          (texture.contains("source") || extensions.empty() ? texture : extensions.front())
              .at("source"));
      const UvMapping mapping = mapping_of(gltf_.json(), owner.at(key), texture);
      if (slot.role <= normal && !mapping_) mapping_ = mapping;
    }
    material_.maps.push_back({slot, source, factor});
  }

  [[nodiscard]] Source image_source(std::size_t index) const {
    const Json& image = gltf_.json().at("images").at(index);
    if (const auto file = gltf_.file_of(image)) return {*file};
    const std::string name = image.value("name", "");
    return {
        file_,
        name.empty() ? fmt::format("image {}", index) : fmt::format("image {} '{}'", index, name),
        [file = file_, index](const Context& context) {
          return reading_gltf([&] { return GltfFile(file, context).image(index); });
        }};
  }

  Material finish() {
    for (const auto& [slot, key, strength] :
         {std::tuple{Slot{normal}, "normalTexture", "scale"},
          {{occlusion, Channel::r}, "occlusionTexture", "strength"}}) {
      if (!json_.contains(key)) continue;
      add(slot, json_, key);
      material_.maps.back().strength = json_.at(key).value(strength, 1.0F);
    }
    const auto [red, green, blue] = json_.value("emissiveFactor", std::array{0.0F, 0.0F, 0.0F});
    if (json_.contains("emissiveTexture") || red + green + blue > 0)
      add({emissive}, json_, "emissiveTexture", Float4{red, green, blue, 1});
    material_.transmits = member(member(json_, "extensions"), "KHR_materials_transmission")
                              .value("transmissionFactor", 0.0) > 0;
    material_.model_files = {file_};
    for (const Json& buffer : member(gltf_.json(), "buffers")) {
      if (const auto file = gltf_.file_of(buffer)) material_.model_files.push_back(*file);
    }
    if (mapping_) {
      material_.uv_triangles = [file = file_, index = index_,
                                mapping = *mapping_](const Context& context) {
        return reading_gltf([&] { return triangles_of(file, index, mapping, context); });
      };
    }
    return std::move(material_);
  }

  const fs::path& file_;
  const GltfFile& gltf_;
  std::size_t index_;
  const Json& json_;
  Material material_;
  /// That of the first texture.
  std::optional<UvMapping> mapping_;
};

}  // namespace

std::vector<Material> gltf_materials(const fs::path& file, const Context& context) {
  return reading_gltf([&] {
    const GltfFile gltf(file, context);
    std::vector<Material> materials;
    const Json& all = member(gltf.json(), "materials");
    for (std::size_t i = 0; i < all.size(); ++i) {
      const Json& extensions = member(all.at(i), "extensions");
      if (extensions.contains("KHR_materials_unlit")) continue;
      const auto other = extensions.find("KHR_materials_pbrSpecularGlossiness");
      if (other == extensions.end() || all.at(i).contains("pbrMetallicRoughness")) {
        materials.push_back(MaterialReader(file, gltf, i).metallic_roughness());
      }
      if (other != extensions.end())
        materials.push_back(MaterialReader(file, gltf, i).specular_glossiness(*other));
    }
    return materials;
  });
}

}  // namespace pbrbake
