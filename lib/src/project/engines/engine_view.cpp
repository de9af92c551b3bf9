#include "project/engines/engine_view.h"

#include <algorithm>

#include "io/output_names.h"
#include "pbrbake/error.h"
#include "project/engines/engine_search.h"
#include "project/engines/imports.h"
#include "project/texel_statistics.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

bool is_file_map(const Map& map) {
  return map.source.part.empty() && map.slot.role < Role::mask;
}

bool says_what_is_metal(const Map& map) {
  return map.slot.role == Role::metallic || map.slot.role == Role::specular;
}

bool is_from_mtl(const Material& material) {
  return !material.model_files.empty() && extension_of(material.model_files[0]) == ".mtl";
}

/// Empty if it has none.
fs::path albedo_file(const Material& material) {
  for (const Map& map : material.maps) {
    if (map.slot.role == Role::albedo && is_file_map(map)) return full_path(map.source.file);
  }
  return {};
}

/// Whether names alone say that it is part of an interface, a sky or a table.
bool is_flat_art(const Material& material) {
  constexpr std::string_view words =
      "ui gui hud icon icons sprite sprites button buttons cursor font fonts logo screenshot "
      "screenshots lut luts ramp sky skybox skyboxes skies";
  const fs::path file = full_path(material.maps[0].source.file);
  const auto is_pbr = [](const Map& map) {
    const Role role = map.slot.role;
    return !map.slot.is_spare() &&
           (!map.by_name ||
            (role != Role::albedo && role != Role::normal && role != Role::opacity) ||
            has_word(map.source.file.stem().string(), "albedo al basecolor base bc diffuse diff"));
  };
  return std::ranges::none_of(material.maps, is_pbr) &&
         (has_word(material.name, words) ||
          has_word(file.parent_path().filename().string(), words));
}

/// `button_normal.png` may as well be a button that is not pressed.
bool has_true_normals(const Material& material, const Context& context) {
  return std::ranges::any_of(material.maps, [&](const Map& map) {
    try {
      return map.slot.role == Role::normal &&
             texel_statistics(read_raster(map.source.file, Usage::normal, context)).is_normals();
    } catch (const Error&) {
      return false;
    }
  });
}

void note_unread_alphas(std::vector<Material>& materials,
                        const std::set<fs::path>& by_unknown_shaders) {
  std::set<std::string> read;
  for (const fs::path& picture : by_unknown_shaders) read.insert(Source{picture}.key());
  for (const Material& material : materials) {
    for (const Map& map : material.maps) {
      if (map.slot.channel == Channel::a || material.model_files.empty())
        read.insert(map.source.key());
    }
  }
  for (Material& material : materials) {
    for (Map& map : material.maps) map.alpha_unread = !read.contains(map.source.key());
  }
}

/// Marks the maps whose pictures are used in another way too: a colour in another role or with
/// another tint, and data that may be read as colour.
void note_shared(std::vector<Material>& materials, const std::set<fs::path>& by_unknown_shaders,
                 const std::map<fs::path, std::string>& other_uses) {
  std::map<fs::path, std::set<std::tuple<Role, float, float, float>>> colours;
  for (const Material& material : materials) {
    for (const Map& map : material.maps) {
      if (is_colour(map.slot.role) && is_file_map(map)) {
        colours[full_path(map.source.file)].emplace(map.slot.role, map.factor[0], map.factor[1],
                                                    map.factor[2]);
      }
    }
  }
  for (Material& material : materials) {
    for (Map& map : material.maps) {
      if (!is_file_map(map)) continue;
      const fs::path file = full_path(map.source.file);
      map.shared |= other_uses.contains(file) ||
                    (is_colour(map.slot.role)
                         ? colours[file].size() > 1
                         : map.import.srgb == true &&
                               (!colours[file].empty() || by_unknown_shaders.contains(file)));
    }
  }
}

class EngineView {
 public:
  EngineView(const std::map<fs::path, fs::path>& wanted, const Search& search, Found& found,
             const Context& context)
      : wanted_(wanted), search_(search), found_(found), context_(context) {}

  void see() && {
    read_projects();
    std::vector<Material> materials = engine_materials();
    for (Material& material : std::exchange(found_.materials, {})) {
      if (material.model_files.empty() ? stands(material, materials) : is_shown(material))
        found_.materials.push_back(std::move(material));
    }
    std::ranges::move(materials, std::back_inserter(found_.materials));
    for (Material& material : found_.materials) finish(material);
    note_unread_alphas(found_.materials, by_unknown_shaders_);
    note_shared(found_.materials, by_unknown_shaders_, other_uses_);
    list_other_uses();
  }

 private:
  const fs::path& root_of(const fs::path& file) {
    const auto [entry, fresh] = roots_.try_emplace(full_path(file).parent_path());
    if (fresh) entry->second = project_root(entry->first);
    return entry->second;
  }

  /// As the user would write it.
  [[nodiscard]] fs::path spelt(const fs::path& full) const {
    if (const auto found = wanted_.find(full); found != wanted_.end()) return found->second;
    return wanted_.begin()->second.is_absolute() ? full : full.lexically_proximate(full_path("."));
  }

  [[nodiscard]] bool is_ignored(const fs::path& file) const {
    const Naming& naming = search_.naming(file.parent_path());
    return search_.excluded(file) ||
           (!naming.patterns.empty() && readings_of(file, naming)[0].ignored);
  }

  /// An albedo is sure if both its name and an unknown shader's slot say so. Returns whether they
  /// do. The names then give the other maps too.
  bool confirms_names(const fs::path& albedo) {
    const auto [first, end] = named_albedos_.equal_range(albedo);
    for (auto at = first; at != end; ++at) {
      at->second->slot.guess = Guess::none;
      at->second->doubt.clear();
    }
    return first != end;
  }

  void read_projects() {
    std::map<fs::path, std::set<fs::path>> asked;
    for (const auto& [full, given] : wanted_) asked[root_of(full)].insert(full);
    for (Material& material : found_.materials) {
      if (!material.model_files.empty()) models_.insert(full_path(material.model_files[0]));
      for (Map& map : material.maps) {
        if (map.slot.role == Role::albedo && material.model_files.empty())
          named_albedos_.emplace(full_path(map.source.file), &map);
      }
      for (const fs::path& file : files_of(material)) asked[root_of(file)].insert(full_path(file));
    }
    // Other models matter only for the pictures that they may share.
    const bool wants_pictures =
        std::ranges::any_of(wanted_, [](const auto& one) { return is_picture_name(one.first); });
    std::set<fs::path> read;
    for (const auto& [root, files] : asked) {
      std::set<fs::path> folders;
      for (const fs::path& file : files) folders.insert(file.parent_path());
      for (EngineFile& file : read_engine_files(ProjectTree(root, folders, context_), files,
                                                search_, wants_pictures, context_)) {
        if (!search_.excluded(file.file) && read.insert(file.file).second)
          files_.push_back(std::move(file));
      }
    }
  }

  /// Those that are wanted. It notes the uses of all.
  std::vector<Material> engine_materials() {
    // Unity and Godot make materials of their own for a model, and then pass over its .mtl.
    std::ranges::stable_partition(
        files_, [](const EngineFile& file) { return extension_of(file.file) != ".mtl"; });
    std::set<fs::path> albedos;
    std::vector<Material> materials;
    for (EngineFile& file : files_) {
      const auto is_wanted = [&](const fs::path& path) { return wanted_.contains(path); };
      const bool wanted = is_wanted(file.file) || std::ranges::any_of(file.parents, is_wanted);
      note_uses(file, wanted);
      for (Material& material : file.materials) {
        const fs::path albedo = albedo_file(material);
        if (material.by_slot_names && (albedo.empty() || confirms_names(albedo))) continue;
        if (is_from_mtl(material) && albedos.contains(albedo)) continue;
        if (!is_from_mtl(material) && !albedo.empty()) albedos.insert(albedo);
        if (claim(material) || wanted) materials.push_back(std::move(material));
      }
    }
    for (const fs::path& picture : by_unknown_shaders_) other_uses_.erase(picture);
    std::erase_if(materials, [](const Material& material) {
      return material.maps.empty() && material.absent.empty();
    });
    return materials;
  }

  /// All that a file says besides its materials.
  void note_uses(EngineFile& file, bool wanted) {
    follow_unknown_uses(file, wanted);
    found_.used_shader_slots.merge(file.used_shader_slots);
    if (is_gltf_name(file.file)) file.problem.reset();  // That has been said.
    if (file.problem && (wanted || (file.broken && !file.materials.empty()))) {
      (file.broken ? found_.unreadable : found_.left_out)
          .push_back(unusable(spelt(file.file), *file.problem));
    }
    for (const auto& [picture, reason, cause] : file.other_uses)
      other_uses_.emplace(picture, reason);
    for (ModelInstance& instance : file.instances)
      instances_[instance.model].push_back(std::move(instance));
  }

  void follow_unknown_uses(const EngineFile& file, bool wanted) {
    for (const fs::path& picture : file.unknown_uses) {
      if (is_gltf_name(file.file)) {
        if (!models_.contains(file.file)) found_.leads.insert(spelt(file.file));
        continue;
      }
      by_unknown_shaders_.insert(picture);
      std::error_code ignored;
      if (!wanted || wanted_.contains(picture) || !picture.is_absolute() ||
          !fs::exists(picture, ignored) || is_ignored(picture))
        continue;
      try {
        ReferenceGuard(file.file, context_).check(picture);
        found_.leads.insert(spelt(picture));
      } catch (const Error& error) {
        found_.unreadable.push_back(unusable(spelt(file.file), error.diagnostic()));
      }
    }
  }

  /// Returns whether it has a wanted picture.
  bool claim(Material& material) {
    std::erase_if(material.maps, [&](const Map& map) {
      const bool ignored = is_file_map(map) && is_ignored(map.source.file);
      if (ignored) material.without_pictures.emplace_back(map.slot.role, "");
      return ignored;
    });
    bool wanted = false;
    for (Map& map : material.maps) {
      if (is_file_map(map)) {
        claims_[map.source.file].insert(map.slot.role);
        wanted |= wanted_.contains(map.source.file);
      }
      map.source.file = spelt(map.source.file);
    }
    for (Map& map : material.absent) map.source.file = spelt(map.source.file);
    material.model_files[0] = spelt(material.model_files[0]);
    return wanted;
  }

  bool is_in_gamma(const fs::path& project) {
    const auto [entry, fresh] = in_gamma_.try_emplace(project);
    try {
      if (fresh) entry->second = works_in_gamma(project, context_);
    } catch (const Error& error) {
      found_.unreadable.push_back(unusable(spelt(project), error.diagnostic()));
    }
    return entry->second;
  }

  const std::optional<ImportSettings>& import_of(const fs::path& file) {
    const auto [entry, fresh] = imports_.try_emplace(full_path(file));
    try {
      if (fresh) entry->second = import_settings(file, is_in_gamma(root_of(file)), context_);
    } catch (const Error& error) {
      found_.unreadable.push_back(unusable(file, error.diagnostic()));
    }
    return entry->second;
  }

  /// Whether an engine uses a picture, in any way.
  bool is_taken(const fs::path& file) {
    const std::optional<ImportSettings>& settings = import_of(file);
    if (settings && !settings->other_use.empty())
      other_uses_.emplace(full_path(file), settings->other_use);
    return claims_.contains(full_path(file)) || other_uses_.contains(full_path(file));
  }

  /// Takes from a material that was found by names what the engines have a say in. Returns whether
  /// anything that is wanted is left.
  bool stands(Material& material, std::vector<Material>& of_engines) {
    const fs::path albedo = albedo_file(material);
    if (by_unknown_shaders_.contains(albedo)) drop_unused_metals(material);
    if (claims_.contains(albedo)) lend_metals(material, albedo, of_engines);
    const bool free_albedo = !albedo.empty() && !is_taken(albedo);
    std::erase_if(material.maps, [&](const Map& map) {
      if (!is_file_map(map) || !is_taken(map.source.file)) return false;
      // An albedo that no material uses yet is still judged by its metals.
      const auto claim = claims_.find(full_path(map.source.file));
      return !(free_albedo && says_what_is_metal(map) && claim != claims_.end() &&
               claim->second.contains(map.slot.role));
    });
    if (std::ranges::none_of(material.maps, is_file_map)) return false;
    if (!is_flat_art(material) || has_true_normals(material, context_)) return true;
    for (const fs::path& file : files_of(material))
      other_uses_.emplace(full_path(file), "by its name it is an icon, a sprite, a table or a sky");
    return false;
  }

  /// A map that the albedo's material does not use says nothing about that albedo.
  void drop_unused_metals(Material& named) {
    for (const Map& map : named.maps) {
      const fs::path file = full_path(map.source.file);
      if (says_what_is_metal(map) && !by_unknown_shaders_.contains(file) && !claims_.contains(file))
        other_uses_.emplace(file, "the material of its albedo does not use it");
    }
  }

  /// Most .mtl files have no place for a metallic map, so it only lies beside the others.
  void lend_metals(const Material& named, const fs::path& albedo,
                   std::vector<Material>& of_engines) {
    for (Material& material : of_engines) {
      if (!is_from_mtl(material) || albedo_file(material) != albedo ||
          std::ranges::any_of(material.maps, says_what_is_metal))
        continue;
      for (const Map& map : named.maps) {
        if (says_what_is_metal(map) && !is_taken(map.source.file)) material.maps.push_back(map);
      }
    }
  }

  /// A shader of the project's own may take over a model's pictures, so the model is judged then.
  bool is_shown(const Material& material) {
    if (by_unknown_shaders_.contains(albedo_file(material))) return true;
    const fs::path model = full_path(material.model_files[0]);
    const auto [entry, fresh] = replaced_.try_emplace(model);
    try {
      if (fresh) entry->second = replaced_materials(model, instances_[model], context_);
    } catch (const Error&) {
      return true;  // Its nodes are broken, but its materials can be checked all the same.
    }
    if (!entry->second.contains(material.name)) return true;
    for (const Map& map : material.maps) {
      if (is_file_map(map))
        other_uses_.emplace(full_path(map.source.file), "the project replaces its material");
    }
    return false;
  }

  void finish(Material& material) {
    material.project = root_of(files_of(material).front());
    for (Map& map : material.maps) {
      if (!is_file_map(map)) continue;
      const Naming& naming = search_.naming(map.source.file.parent_path());
      if (map.slot.green_unknown && !map.by_name) take_green_from_name(map, naming);
      if (const std::optional<ImportSettings>& settings = import_of(map.source.file)) {
        apply_import(*settings, map);
        map.shared |= !settings->other_use.empty();
      }
      std::error_code ignored;
      if (!material.model_files.empty() && !fs::exists(map.source.file, ignored)) {
        const fs::path& model = material.model_files[0];
        material.absent.push_back(absent_map(
            map, model, map.source.file.lexically_proximate(model.parent_path()).generic_string()));
      }
    }
    std::erase_if(material.maps,
                  [](const Map& map) { return map.slot.is_spare() && map.import.drops_alpha; });
  }

  static void take_green_from_name(Map& map, const Naming& naming) {
    const Slot named = readings_of(map.source.file, naming)[0].slots[0];
    const bool says = named.role == Role::normal;
    map.slot.green_down = says ? named.green_down : naming.green_down.value_or(false);
    map.slot.green_unknown = says ? named.green_unknown : !naming.green_down;
  }

  void list_other_uses() {
    std::erase_if(found_.left_out, [&](const SkippedFile& one) {
      return is_picture_name(one.file) && is_taken(one.file);
    });
    for (const auto& [file, reason] : other_uses_) {
      if (!wanted_.contains(file) || claims_.contains(file) || is_ignored(file)) continue;
      found_.left_out.push_back({spelt(file), reason});
      found_.unrelated.insert(spelt(file));
    }
  }

  const std::map<fs::path, fs::path>& wanted_;
  const Search& search_;
  Found& found_;
  const Context& context_;
  std::vector<EngineFile> files_;
  /// These two are by folder. All the others are by the full path of a file.
  std::map<fs::path, fs::path> roots_;
  std::map<fs::path, bool> in_gamma_;
  std::map<fs::path, std::set<Role>> claims_;
  std::map<fs::path, std::string> other_uses_;
  std::set<fs::path> by_unknown_shaders_;
  /// They point into `found_`, until `engine_materials` has returned.
  std::multimap<fs::path, Map*> named_albedos_;
  /// Those whose materials were found.
  std::set<fs::path> models_;
  std::map<fs::path, std::vector<ModelInstance>> instances_;
  std::map<fs::path, std::optional<ImportSettings>> imports_;
  std::map<fs::path, std::set<std::string>> replaced_;
};

}  // namespace

void apply_engine_files(const std::map<fs::path, fs::path>& wanted, const Search& search,
                        Found& found, const Context& context) {
  if (!wanted.empty()) EngineView(wanted, search, found, context).see();
}

}  // namespace pbrbake
