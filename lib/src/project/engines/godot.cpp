#include <algorithm>
#include <map>
#include <set>

#include "core/report.h"
#include "core/text.h"
#include "io/decoded.h"
#include "platform/files.h"
#include "project/engines/engine_file.h"
#include "project/engines/godot_file.h"
#include "project/file_names.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;
using enum Role;

/// Whether a node or a resource of this type draws its pictures without lighting them as surfaces.
bool is_drawn_unlit(std::string_view type) {
  return type.ends_with("2D") || type.ends_with("Button") || type.ends_with("Light3D") ||
         type.starts_with("TileSet") || type.starts_with("PanoramaSky") ||
         is_among(
             type,
             "Sprite Sprite3D SpriteFrames AtlasTexture CanvasTexture TextureRect "
             "TextureProgress TextureProgressBar NinePatchRect StyleBoxTexture Theme CheckBox "
             "ItemList TabBar Environment MeshLibrary ParticlesMaterial ParticleProcessMaterial");
}

/// The folder of project.godot. Without one, the nearest in which `name` exists.
fs::path resource_root(const fs::path& file, const std::string& name) {
  for (const std::string& sign : {std::string("project.godot"), name}) {
    for (fs::path at = file; at.has_relative_path();) {
      at = at.parent_path();
      if (std::error_code ignored; fs::exists(at / sign, ignored)) return at;
    }
  }
  return file.parent_path();
}

class GodotReader {
 public:
  GodotReader(const fs::path& file, std::string_view text)
      : sections_(read_godot(text)), result_{file} {}

  EngineFile read() && {
    check_whole();
    std::string own_type;
    for (const GodotSection& section : sections_) {
      if (section.tag == "gd_resource") own_type = section.attribute("type");
      if (section.tag == "ext_resource") externals_[section.attribute("id")] = &section;
      if (!is_among(section.tag, "resource sub_resource node")) continue;
      const std::string type = section.tag == "resource" ? own_type : section.attribute("type");
      if (is_among(type, "StandardMaterial3D ORMMaterial3D SpatialMaterial")) {
        read_material(section, type == "ORMMaterial3D");
      } else if (type == "Decal") {
        read_decal(section);
      } else if (type == "ShaderMaterial") {
        read_shader_material(section);
      } else if (is_drawn_unlit(type)) {
        add_other_uses(section, "a " + type + " draws it, so it is no material's map");
      } else if (section.tag == "node") {
        read_instance(section);
      }
    }
    return std::move(result_);
  }

 private:
  /// The format has no mark at its end, but Godot saves the main section last, and no external
  /// resource that nothing uses.
  void check_whole() const {
    if (sections_.empty()) fail(Fault::damaged, "the file is empty");
    const GodotSection& first = sections_.front();
    const bool resource = first.tag == "gd_resource";
    if ((resource || first.tag == "gd_scene") &&
        std::ranges::count(sections_, resource ? "resource" : "node", &GodotSection::tag) == 0)
      fail(Fault::damaged, "the file is cut off");
    if (!resource || first.attribute("uid").empty()) return;
    std::set<std::string> unused;
    for (const GodotSection& section : sections_) {
      if (section.tag == "ext_resource" && section.attribute("type").starts_with("Texture"))
        unused.insert(section.attribute("id"));
      for (const auto& [key, value] : section.properties) {
        for (const std::string& id : external_ids(value)) unused.erase(id);
      }
    }
    if (!unused.empty())
      fail(Fault::damaged, "the file is cut off: it never uses its texture '{}'", *unused.begin());
  }

  /// Empty unless `id` is that of an external resource.
  fs::path external(const std::string& id) {
    const auto found = externals_.find(id);
    if (found == externals_.end()) return {};
    constexpr std::string_view scheme = "res://";
    const std::string name = found->second->attribute("path");
    if (!name.starts_with(scheme))
      return spelt_as_on_disk(full_path(result_.file.parent_path() / name));
    if (root_.empty()) root_ = resource_root(result_.file, name.substr(scheme.size()));
    const fs::path path = spelt_as_on_disk(full_path(root_ / name.substr(scheme.size())));
    result_.uids.emplace(path, found->second->attribute("uid"));
    return path;
  }

  fs::path picture(const GodotSection& section, std::string_view key) {
    const std::vector<std::string> ids = external_ids(section.property(key));
    const fs::path path = ids.empty() ? fs::path() : external(ids[0]);
    return is_picture_name(path) ? path : fs::path();
  }

  std::vector<fs::path> pictures_in(const GodotSection& section) {
    std::vector<fs::path> pictures;
    for (const auto& [key, value] : section.properties) {
      for (const std::string& id : external_ids(value)) {
        if (fs::path path = external(id); is_picture_name(path))
          pictures.push_back(std::move(path));
      }
    }
    return pictures;
  }

  void add_other_uses(const GodotSection& section, const std::string& reason) {
    for (const fs::path& path : pictures_in(section)) {
      if (seen_.insert(path.generic_string()).second) result_.other_uses.push_back({path, reason});
    }
  }

  /// Adds a constant if the texture is not set.
  void add(MaterialBuilder& builder, const GodotSection& section, std::string_view key, Slot slot,
           Float4 factor = splat(1)) {
    const fs::path path = picture(section, key);
    const std::string_view value = section.property(key);
    if (path.empty() && !value.empty() && value != "null") {
      builder.add_unknown(slot.role);
    } else {
      builder.add(slot, path, factor);
    }
  }

  static Channel channel_of(const GodotSection& section, const std::string& texture) {
    return static_cast<Channel>(std::clamp(section.number(texture + "_channel"), 0.0F, 4.0F));
  }

  [[nodiscard]] std::string name_of_material(const GodotSection& section) const {
    if (section.tag == "resource") return result_.file.stem().string();
    if (section.tag == "node") return section.attribute("name");
    const std::string name = godot_string(section.property("resource_name"));
    return name.empty() ? section.attribute("id") : name;
  }

  void read_material(const GodotSection& section, bool packed) {
    // Where there are two keys, the second is Godot 3's.
    const auto is_set = [&](std::string_view key, std::string_view old_key = {}) {
      return section.number(key) != 0 || section.number(old_key) != 0;
    };
    if (section.number("shading_mode", 1) == 0 || is_set("flags_unshaded") ||
        is_set("blend_mode", "params_blend_mode")) {
      add_other_uses(section, "its material is not lit");
      return;
    }
    MaterialBuilder builder(result_.file, name_of_material(section));
    const auto colour = section.colour("albedo_color");
    add(builder, section, "albedo_texture", {albedo}, from_editor(colour));
    if (packed) {
      builder.add_picture({metallic, Channel::b}, picture(section, "orm_texture"));
      builder.add_picture({roughness, Channel::g}, picture(section, "orm_texture"));
    } else {
      add(builder, section, "metallic_texture", {metallic, channel_of(section, "metallic_texture")},
          splat(section.number("metallic", 0)));
      add(builder, section, "roughness_texture",
          {roughness, channel_of(section, "roughness_texture")},
          splat(section.number("roughness", 1)));
    }
    for (const auto& [prefix, slot] : {std::pair<std::string, Slot>{"normal", {normal}},
                                       {"ao", {occlusion, channel_of(section, "ao_texture")}},
                                       {"heightmap", {height}},
                                       {"depth", {height}}}) {
      const std::string key = packed && prefix == "ao" ? "orm_texture" : prefix + "_texture";
      if (is_set(prefix + "_enabled")) builder.add_picture(slot, picture(section, key));
    }
    if (is_set("emission_enabled")) add(builder, section, "emission_texture", {emissive});
    std::optional<float> cutoff;
    if (section.number("transparency") == 2)
      cutoff = section.number("alpha_scissor_threshold", 0.5F);
    if (is_set("params_use_alpha_scissor"))
      cutoff = section.number("params_alpha_scissor_threshold", 0.98F);
    if (cutoff || is_set("transparency", "flags_transparent"))
      builder.add_alpha(picture(section, "albedo_texture"), colour ? (*colour)[3] : 1, cutoff);
    builder.material().may_be_glass |= is_set("refraction_enabled");
    builder.material().tinted = is_set("vertex_color_use_as_albedo");
    result_.materials.push_back(std::move(builder.material()));
  }

  void read_shader_material(const GodotSection& section) {
    CustomMaterial material{name_of_material(section)};
    for (const std::string& id : external_ids(section.property("shader"))) {
      if (externals_.contains(id)) material.shader = externals_[id]->attribute("path");
      material.shader_file = external(id);
    }
    for (const auto& [key, value] : section.properties) {
      const std::string slot(key.substr(key.find('/') + 1));
      const std::vector<std::string> ids = external_ids(value);
      // A slot may hold a list of textures.
      for (std::size_t i = 0; i < ids.size(); ++i) {
        if (const fs::path path = external(ids[i]); is_picture_name(path))
          material.textures.emplace(i == 0 ? slot : fmt::format("{}[{}]", slot, i), path);
      }
      if (value.starts_with("Color") && has_word(slot, "albedo base tint modulate"))
        material.tinted |= sum3(from_editor(section.colour(key))) < 3;
    }
    result_.custom.push_back(std::move(material));
  }

  void read_decal(const GodotSection& section) {
    // A scene may have hundreds that differ only in their places.
    std::string looks;
    for (const auto& [key, value] : section.properties) {
      if (key.starts_with("texture_") || key == "modulate" || key == "albedo_mix")
        looks.append(key).append(value);
    }
    if (!seen_.insert(looks).second) return;
    MaterialBuilder builder(result_.file, name_of_material(section));
    const fs::path colour = picture(section, "texture_albedo");
    const fs::path packed = picture(section, "texture_orm");
    if (section.number("albedo_mix", 1) > 0)
      builder.add_picture({albedo}, colour, from_editor(section.colour("modulate")));
    builder.add_picture({metallic, Channel::b}, packed);
    builder.add_picture({roughness, Channel::g}, packed);
    builder.add_picture({normal}, picture(section, "texture_normal"));
    builder.add_picture({occlusion, Channel::r}, packed);
    builder.add_picture({emissive}, picture(section, "texture_emission"));
    builder.add_picture({opacity, Channel::a}, colour);
    result_.materials.push_back(std::move(builder.material()));
  }

  /// The nodes of a model that a scene changes follow the node that brings the model in.
  void read_instance(const GodotSection& section) {
    const std::string parent = section.attribute("parent");
    const std::string name = section.attribute("name");
    const std::vector<std::string> ids = external_ids(section.attribute("instance"));
    if (const fs::path model = ids.empty() ? fs::path() : external(ids[0]); is_gltf_name(model)) {
      instances_[parent.empty()  ? "."
                 : parent == "." ? name
                                 : parent + '/' + name] = result_.instances.size();
      result_.instances.push_back({model});
    }
    if (!section.attribute("type").empty()) return;
    std::string owner = parent;
    while (owner != "." && !instances_.contains(owner))
      owner = owner.find('/') == std::string::npos ? "." : owner.substr(0, owner.rfind('/'));
    if (!instances_.contains(owner)) return;
    auto& overrides = result_.instances[instances_[owner]].overrides;
    for (const auto& [key, value] : section.properties) {
      if (value == "null") continue;
      if (key == "material_override") overrides.emplace_back(name, -1);
      const std::optional<int> surface = parse_number<int>(key.substr(key.find('/') + 1));
      if (surface &&
          (key.starts_with("surface_material_override/") || key.starts_with("material/")))
        overrides.emplace_back(name, *surface);
    }
  }

  std::vector<GodotSection> sections_;
  EngineFile result_;
  fs::path root_;
  std::map<std::string, const GodotSection*> externals_;
  /// By their nodes' paths, their places in the result.
  std::map<std::string, std::size_t> instances_;
  /// Decals, and pictures of other uses.
  std::set<std::string> seen_;
};

}  // namespace

EngineFile godot_materials(const fs::path& file, std::string_view text) {
  return GodotReader(file, text).read();
}

}  // namespace pbrbake
