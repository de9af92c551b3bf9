#include "scene/gltf_materials.h"

#include <algorithm>
#include <set>

#include "core/report.h"
#include "scene/gltf_surfaces.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;
using enum Role;

UvMapping mapping_of(const GltfJson& gltf, const GltfJson& use, const GltfJson& texture) {
  const GltfJson& transform = member_of(member_of(use, "extensions"), "KHR_texture_transform");
  const GltfJson sampler = texture.contains("sampler")
                               ? gltf.at("samplers").at(texture.at("sampler").get<std::size_t>())
                               : GltfJson::object();
  constexpr int first_mip_filter = 9984;
  const auto wrap = [&](const char* key) {
    const int mode = sampler.value(key, 0);
    return mode == 33071 ? Wrap::clamp : mode == 33648 ? Wrap::mirror : Wrap::repeat;
  };
  return {transform.value("texCoord", use.value("texCoord", 0)),
          transform.value("offset", std::array{0.0, 0.0}),
          transform.value("scale", std::array{1.0, 1.0}),
          transform.value("rotation", 0.0),
          {wrap("wrapS"), wrap("wrapT")},
          sampler.value("minFilter", first_mip_filter) >= first_mip_filter};
}

constexpr const char* basis_extension = "KHR_texture_basisu";

/// What holds a texture's `source`: itself, or else the extension that is best read. Null if
/// nothing does, which is valid.
const GltfJson* source_holder(const GltfJson& texture) {
  if (texture.contains("source")) return &texture;
  const GltfJson* basis = extension_in(texture, basis_extension);
  const GltfJson* best = extension_in(texture, "EXT_texture_webp");
  for (const GltfJson& extension : member_of(texture, "extensions")) {
    if (best == nullptr && &extension != basis && extension.contains("source")) best = &extension;
  }
  best = best != nullptr ? best : basis;
  return best != nullptr && best->contains("source") ? best : nullptr;
}

/// Gives the file for as long as someone holds it, and otherwise opens it again. Lint lets go of
/// each model, so that its memory does not grow with the project.
OpenSurfaces reopener(const std::shared_ptr<GltfFile>& gltf) {
  struct Held {
    std::mutex mutex;
    std::weak_ptr<GltfFile> file;
    std::weak_ptr<GltfSurfaces> surfaces;
  };
  const auto held = std::make_shared<Held>();
  held->file = gltf;
  return [held, path = gltf->path()](const Context& context) {
    const std::scoped_lock lock(held->mutex);
    std::shared_ptr<GltfSurfaces> surfaces = held->surfaces.lock();
    if (surfaces) return surfaces;
    reading_gltf([&] {
      const std::shared_ptr<GltfFile> file = held->file.lock();
      held->surfaces = surfaces =
          std::make_shared<GltfSurfaces>(file ? file : std::make_shared<GltfFile>(path, context));
    });
    return surfaces;
  };
}

std::string material_name(const GltfFile& gltf, std::size_t index) {
  return gltf.json().at("materials").at(index).value("name", fmt::format("material {}", index));
}

/// For each picture, by `picture_key`, the names of the slots that show it.
using PictureUses = std::map<std::string, std::set<std::string>>;

std::string picture_key(const GltfJson& gltf, const GltfJson& holder) {
  const std::size_t index = holder.at("source");
  const std::string uri = gltf.at("images").at(index).value("uri", "data:");
  return uri.starts_with("data:") ? fmt::format("data:{}", index) : path_of_uri(uri);
}

void add_uses(const GltfJson& gltf, const GltfJson& owner, std::string_view prefix,
              PictureUses& uses) {
  const GltfJson& textures = member_of(gltf, "textures");
  for (const auto& [key, use] : owner.items()) {
    if (!key.ends_with("Texture") || !member_of(use, "index").is_number_unsigned() ||
        use.at("index") >= textures.size())
      continue;
    if (const GltfJson* holder = source_holder(textures.at(use.at("index").get<std::size_t>())))
      uses[picture_key(gltf, *holder)].insert(std::string(prefix) + key);
  }
}

PictureUses picture_uses(const GltfJson& gltf) {
  PictureUses uses;
  for (const GltfJson& material : member_of(gltf, "materials")) {
    const char* prefix = extension_in(material, "KHR_materials_unlit") != nullptr ? "unlit " : "";
    add_uses(gltf, material, prefix, uses);
    add_uses(gltf, member_of(material, "pbrMetallicRoughness"), prefix, uses);
    for (const GltfJson& extension : member_of(material, "extensions"))
      add_uses(gltf, extension, prefix, uses);
  }
  for (auto& [picture, slots] : uses) {
    // Occlusion has a channel of its own, and both workflows may have one albedo.
    if (slots.contains("metallicRoughnessTexture")) slots.erase("occlusionTexture");
    if (slots.contains("baseColorTexture")) slots.erase("diffuseTexture");
  }
  return uses;
}

/// What all the materials of a file share.
struct MaterialsFile {
  explicit MaterialsFile(const std::shared_ptr<GltfFile>& gltf)
      : surfaces(gltf),
        uses(picture_uses(gltf->json())),
        open(reopener(gltf)),
        files{gltf->path()} {
    for (const GltfJson& buffer : member_of(gltf->json(), "buffers")) {
      if (const auto file = gltf->file_of(buffer)) files.push_back(*file);
    }
  }

  GltfSurfaces surfaces;
  PictureUses uses;
  OpenSurfaces open;
  std::vector<fs::path> files;
};

/// Builds one workflow of one material.
class MaterialReader {
 public:
  MaterialReader(const MaterialsFile& shared, std::size_t index)
      : shared_(shared),
        gltf_(shared.surfaces.file()),
        file_(gltf_.path()),
        index_(index),
        json_(gltf_.json().at("materials").at(index)) {
    material_.name = material_name(gltf_, index);
    material_.index = index;
  }

  Material metallic_roughness() && {
    const GltfJson& pbr = member_of(json_, "pbrMetallicRoughness");
    add_colour(pbr, "baseColorTexture", "baseColorFactor");
    note_place(albedo, "baseColorFactor");
    add({metallic, Channel::b}, pbr, "metallicRoughnessTexture",
        splat(pbr.value("metallicFactor", 1.0F)));
    add({roughness, Channel::g}, pbr, "metallicRoughnessTexture",
        splat(pbr.value("roughnessFactor", 1.0F)));
    return finish();
  }

  Material specular_glossiness(const GltfJson& pbr) && {
    workflow_place_ = specular_place;
    add_colour(pbr, "diffuseTexture", "diffuseFactor");
    const auto [red, green, blue] = pbr.value("specularFactor", std::array{1.0F, 1.0F, 1.0F});
    add({specular}, pbr, "specularGlossinessTexture", Float4{red, green, blue, 1});
    note_place(albedo, "diffuseFactor");
    note_place(specular, "specularFactor");
    add({smoothness, Channel::a}, pbr, "specularGlossinessTexture",
        splat(pbr.value("glossinessFactor", 1.0F)));
    return finish();
  }

 private:
  void note_place(Role role, std::string_view place) {
    for (Map& map : material_.maps) {
      if (map.slot.role == role)
        map.factor_place = fmt::format("/materials/{}/{}{}", index_, workflow_place_, place);
    }
  }

  void add_colour(const GltfJson& pbr, const char* texture, const char* factor) {
    const auto [red, green, blue, alpha] = pbr.value(factor, std::array{1.0F, 1.0F, 1.0F, 1.0F});
    add({albedo}, pbr, texture, Float4{red, green, blue, 1});
    const std::string mode = json_.value("alphaMode", "OPAQUE");
    if (mode != "OPAQUE") add({opacity, Channel::a}, pbr, texture, splat(alpha));
    material_.cuts_out = mode == "MASK";
    if (material_.cuts_out) material_.least_opacity = json_.value("alphaCutoff", 0.5F);
  }

  void add(const Slot& slot, const GltfJson& owner, const char* key, Float4 factor = splat(1),
           float strength = 1) {
    Map map{
        slot, {file_, fmt::format("material {} '{}'", index_, material_.name)}, factor, strength};
    if (owner.contains(key)) {
      const std::size_t index = owner.at(key).at("index");
      const GltfJson& texture = gltf_.json().at("textures").at(index);
      const GltfJson* holder = source_holder(texture);
      if (holder == nullptr) {
        material_.without_pictures.emplace_back(
            slot.role, fmt::format("the {} map of {} is texture {}, which has no source",
                                   name_of(slot.role), map.source.part, index));
        return;
      }
      map.source = image_source(holder->at("source"));
      if (holder == extension_in(texture, basis_extension)) {
        map.source.fetch = [](const Context&) -> std::string {
          fail_extension(basis_extension, "Basis Universal textures");
        };
      }
      map.shared = shared_.uses.at(picture_key(gltf_.json(), *holder)).size() > 1;
      map.mapping = mapping_of(gltf_.json(), owner.at(key), texture);
      map.texture_place =
          fmt::format("/materials/{}/{}{}", index_, &owner == &json_ ? "" : workflow_place_, key);
    }
    material_.maps.push_back(map);
  }

  [[nodiscard]] Source image_source(std::size_t index) const {
    const GltfJson& image = gltf_.json().at("images").at(index);
    if (const auto file = gltf_.file_of(image)) return {*file};
    return {file_, image_part(gltf_, index),
            [open = shared_.open, index](const Context& context) {
              return reading_gltf([&] { return open(context)->file().image(index); });
            },
            index};
  }

  Material finish() {
    for (const auto& [slot, key, strength] :
         {std::tuple{Slot{normal}, "normalTexture", "scale"},
          {{occlusion, Channel::r}, "occlusionTexture", "strength"}}) {
      if (json_.contains(key)) add(slot, json_, key, splat(1), json_.at(key).value(strength, 1.0F));
    }
    const auto [red, green, blue] = json_.value("emissiveFactor", std::array{0.0F, 0.0F, 0.0F});
    if (json_.contains("emissiveTexture") || red + green + blue > 0)
      add({emissive}, json_, "emissiveTexture", Float4{red, green, blue, 1});
    const GltfJson& transmission =
        member_of(member_of(json_, "extensions"), "KHR_materials_transmission");
    const float share = std::clamp(transmission.value("transmissionFactor", 0.0F), 0.0F, 1.0F);
    material_.may_be_glass = share > 0;
    if (share > 0) add({mask, Channel::r}, transmission, "transmissionTexture", splat(share));
    if (!material_.maps.empty() && material_.maps.back().slot.role == mask) {
      material_.transmission = material_.maps.back();
      material_.maps.pop_back();
    }
    material_.unlit = extension_in(json_, "KHR_materials_unlit") != nullptr;
    material_.emissive_strength =
        member_of(member_of(json_, "extensions"), "KHR_materials_emissive_strength")
            .value("emissiveStrength", 1.0F);
    material_.tinted = shared_.surfaces.has_vertex_colours(index_);
    material_.model_files = shared_.files;
    material_.open_surfaces = shared_.open;
    return std::move(material_);
  }

  const MaterialsFile& shared_;
  const GltfFile& gltf_;
  const fs::path& file_;
  std::size_t index_;
  const GltfJson& json_;
  Material material_;
  std::string_view workflow_place_ = metallic_place;
};

}  // namespace

std::string image_part(const GltfFile& gltf, std::size_t index) {
  const std::string name = gltf.json().at("images").at(index).value("name", "");
  return name.empty() ? fmt::format("image {}", index) : fmt::format("image {} '{}'", index, name);
}

std::vector<std::pair<fs::path, bool>> gltf_pictures(const fs::path& file, const Context& context) {
  return reading_gltf([&] {
    const GltfFile gltf(file, context);
    const GltfJson& images = member_of(gltf.json(), "images");
    std::vector<bool> lit(images.size(), true);
    for (const GltfJson& material : member_of(gltf.json(), "materials")) {
      const GltfJson& use =
          member_of(member_of(material, "pbrMetallicRoughness"), "baseColorTexture");
      if (use.empty() || extension_in(material, "KHR_materials_unlit") == nullptr) continue;
      const GltfJson* holder =
          source_holder(gltf.json().at("textures").at(use.at("index").get<std::size_t>()));
      const std::size_t image =
          holder == nullptr ? lit.size() : holder->at("source").get<std::size_t>();
      if (image < lit.size()) lit[image] = false;
    }
    std::vector<std::pair<fs::path, bool>> pictures;
    for (std::size_t i = 0; i < images.size(); ++i) {
      if (const auto picture = gltf.file_of(images.at(i))) pictures.emplace_back(*picture, lit[i]);
    }
    return pictures;
  });
}

std::vector<GltfSurface> gltf_surfaces(const fs::path& file, const Context& context) {
  return reading_gltf([&] {
    const GltfFile gltf(file, context);
    std::vector<GltfSurface> surfaces;
    for (const GltfJson& node : member_of(gltf.json(), "nodes")) {
      if (!node.contains("mesh")) continue;
      const GltfJson& mesh = gltf.json().at("meshes").at(node.at("mesh").get<std::size_t>());
      const GltfJson& primitives = mesh.at("primitives");
      for (std::size_t i = 0; i < primitives.size(); ++i) {
        if (!primitives.at(i).contains("material")) continue;
        surfaces.push_back({node.value("name", mesh.value("name", "")), static_cast<int>(i),
                            material_name(gltf, primitives.at(i).at("material"))});
      }
    }
    return surfaces;
  });
}

std::vector<Material> gltf_materials(const std::shared_ptr<GltfFile>& gltf, bool with_unlit) {
  return reading_gltf([&] {
    const MaterialsFile shared(gltf);
    std::vector<Material> materials;
    const GltfJson& all = member_of(gltf->json(), "materials");
    for (std::size_t i = 0; i < all.size(); ++i) {
      const GltfJson& extensions = member_of(all.at(i), "extensions");
      if (!with_unlit && extensions.contains("KHR_materials_unlit")) continue;
      const auto other = extensions.find("KHR_materials_pbrSpecularGlossiness");
      if (other == extensions.end() || all.at(i).contains("pbrMetallicRoughness")) {
        materials.push_back(MaterialReader(shared, i).metallic_roughness());
      }
      if (other != extensions.end())
        materials.push_back(MaterialReader(shared, i).specular_glossiness(*other));
    }
    return materials;
  });
}

std::vector<Material> gltf_materials(const fs::path& file, const Context& context) {
  return reading_gltf(
      [&] { return gltf_materials(std::make_shared<GltfFile>(file, context), false); });
}

}  // namespace pbrbake
