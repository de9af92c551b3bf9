#include "project/discovery.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/file_log.h"
#include "core/report.h"
#include "io/output_names.h"
#include "pbrbake/error.h"
#include "project/engines/engine_view.h"
#include "project/engines/imports.h"
#include "project/engines/project_tree.h"
#include "scene/gltf_materials.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// A name alone makes a map F0 only beside a gloss map, or as `specular` beside `albedo`. But
/// Megascans gives those two names to a level, beside a roughness map.
void doubt_specular(Material& material) {
  const auto has = [&](auto test) { return std::ranges::any_of(material.maps, test); };
  const auto has_name = [&](Role role) {
    return has([&](const Map& map) {
      return map.slot.role == role && has_word(map.source.file.stem().string(), name_of(role));
    });
  };
  const auto has_role = [&](Role role) {
    return has([&](const Map& map) { return map.slot.role == role && !map.slot.is_spare(); });
  };
  if (has_role(Role::smoothness) ||
      (has_name(Role::albedo) && has_name(Role::specular) && !has_role(Role::roughness)))
    return;
  for (Map& map : material.maps) {
    if (map.slot.role == Role::specular && map.by_name) map.slot.guess = Guess::specular;
  }
}

SkippedFile of_unread_kind(const fs::path& file) {
  return unusable(file, make_error(Fault::unsupported,
                                   "lint does not read {} files. Check the pictures that it was "
                                   "made of, or export it as glTF.",
                                   extension_of(file)));
}

class Finder {
 public:
  Finder(const Search& search, const Context& context) : search_(search), context_(context) {
    for (const Map& map : search.given) claimed_.insert(full_path(map.source.file));
  }

  Found find(const std::set<fs::path>& leads) && {
    for (const fs::path& path : search_.paths) add_path(path.lexically_normal());
    for (const fs::path& file : leads) {
      if (is_picture_name(file)) want(file);
    }
    for (const auto& [full, file] : models_to_read(leads)) add_model(file);
    for (const auto& [full, folder] : folders_) add_pictures(folder);
    // The user's own word outranks the engines'.
    const auto is_map = [](const Map& map) { return map.slot.role < Role::mask; };
    if (search_.read_engine_files && std::ranges::none_of(search_.given, is_map))
      apply_engine_files(wanted_, search_, found_, context_);
    std::erase_if(found_.materials,
                  [&](const Material& material) { return !stays_inside(material); });
    add_given();
    for (Material& material : found_.materials) {
      judge_normal_alpha(material);
      if (search_.read_engine_files) doubt_specular(material);
    }
    if (search_.read_engine_files) refuse_empty_run();
    for (const fs::path& path : search_.paths) found_.unrelated.erase(path.lexically_normal());
    return std::move(found_);
  }

 private:
  [[nodiscard]] bool is_wanted(const fs::path& file) const {
    return wanted_.contains(full_path(file));
  }

  [[nodiscard]] bool is_wanted(const Material& material) const {
    return std::ranges::any_of(material.maps,
                               [&](const Map& map) { return is_wanted(map.source.file); });
  }

  /// By their full paths: those that are wanted, and those that may use a wanted picture.
  [[nodiscard]] std::map<fs::path, fs::path> models_to_read(const std::set<fs::path>& leads) const {
    std::map<fs::path, fs::path> models;
    const auto add = [&](const fs::path& file) {
      if (is_gltf_name(file)) models.emplace(full_path(file), file);
    };
    for (const auto& [full, file] : wanted_) add(file);
    // A model's pictures lie beside it, or in a folder beside it.
    std::map<fs::path, fs::path> near = folders_;
    for (const auto& [full, folder] : folders_)
      near.emplace(full.parent_path(), (folder / "..").lexically_normal());
    for (const auto& [full, folder] : near) {
      log_read(context_, folder, Dependency::models);
      std::ranges::for_each(files_in(folder), add);
    }
    std::ranges::for_each(leads, add);
    return models;
  }

  /// Sorted, and without hidden files.
  [[nodiscard]] std::vector<fs::path> entries_in(const fs::path& folder,
                                                 std::error_code& error) const {
    std::vector<fs::path> entries;
    for (fs::directory_iterator at(folder.empty() ? "." : folder, error);
         !error && at != fs::directory_iterator(); at.increment(error)) {
      const fs::path path = at->path().lexically_normal();
      if (!path.filename().string().starts_with('.') || is_wanted(path)) entries.push_back(path);
    }
    std::ranges::sort(entries);
    return entries;
  }

  [[nodiscard]] std::vector<fs::path> files_in(const fs::path& folder) const {
    std::error_code ignored;
    std::vector<fs::path> files = entries_in(folder, ignored);
    std::erase_if(files, [&](const fs::path& path) {
      return !(is_picture_name(path) || is_gltf_name(path)) || search_.excluded(path) ||
             fs::is_directory(path, ignored);
    });
    return files;
  }

  [[nodiscard]] bool is_asset(const fs::path& file) const {
    return is_picture_name(file) || is_gltf_name(file) ||
           (search_.read_engine_files && is_engine_name(file));
  }

  void want(const fs::path& file) {
    wanted_.emplace(full_path(file), file);
    if (is_picture_name(file)) folders_.emplace(full_path(file).parent_path(), file.parent_path());
  }

  void add_path(const fs::path& path) {
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (error) {
      found_.unreadable.push_back(
          unusable(path, make_error(Fault::cannot_read, "{}", error.message())));
    } else if (search_.excluded(path) || claimed_.contains(full_path(path))) {
      return;
    } else if (is_directory(status)) {
      add_named_folder(path);
    } else if (search_.read_engine_files && is_unread_kind(path)) {
      found_.left_out.push_back(of_unread_kind(path));
    } else if (is_asset(path)) {
      want(path);
    } else if (const fs::path owner = owner_of_sidecar(path);
               search_.read_engine_files && !owner.empty()) {
      if (is_asset(owner) && fs::is_regular_file(owner, error)) add_path(owner);
    } else {
      found_.left_out.push_back({path, "by its extension it is neither a picture nor glTF"});
    }
  }

  /// A wrong path or a checkout without its art must not pass for a clean project.
  void add_named_folder(const fs::path& folder) {
    const std::size_t unreadable = found_.unreadable.size();
    if (add_folder(folder) || !search_.read_engine_files || found_.unreadable.size() > unreadable)
      return;
    found_.unreadable.push_back(unusable(
        folder, make_error(Fault::cannot_read, "it has no picture or material that lint reads")));
  }

  /// Returns whether it has a picture or a material, even one that the settings exclude.
  bool add_folder(const fs::path& folder) {
    std::error_code error;
    // Links can make loops.
    const auto [visit, fresh] = visited_.try_emplace(fs::canonical(folder, error));
    bool& has_assets = visit->second;
    if (!fresh) return has_assets;
    log_read(context_, folder, Dependency::models_pictures_and_folders);
    const std::vector<fs::path> entries = entries_in(folder, error);
    if (error) {
      found_.unreadable.push_back(
          unusable(folder, make_error(Fault::cannot_read, "{}", error.message())));
    }
    for (const fs::path& path : entries) {
      const bool is_folder = fs::is_directory(path, error);
      if (search_.excluded(path)) {
        has_assets |= is_folder || is_asset(path);
      } else if (is_folder) {
        if ((!search_.read_engine_files || !is_cache_folder(full_path(path))) &&
            passes(path, [&] { check_link(path, context_); }))
          has_assets |= add_folder(path);
      } else if (is_asset(path)) {
        has_assets = true;
        want(path);
      } else if (search_.read_engine_files && is_unread_kind(path)) {
        found_.left_out.push_back(of_unread_kind(path));
        found_.unrelated.insert(path);
      }
    }
    return has_assets;
  }

  /// Files of kinds that are not read fail a run in which they are all that was named.
  void refuse_empty_run() {
    if (!search_.given.empty() || !std::ranges::all_of(search_.paths, is_unread_kind)) return;
    // A folder may have such a name too.
    if (wanted_.empty())
      std::ranges::move(std::exchange(found_.left_out, {}), std::back_inserter(found_.unreadable));
  }

  /// Notes `file` as unreadable if `check` throws Error.
  template <typename Check>
  bool passes(const fs::path& file, Check check) {
    try {
      check();
      return true;
    } catch (const Error& error) {
      if (refused_.insert(full_path(file)).second)
        found_.unreadable.push_back(unusable(file, error.diagnostic()));
      return false;
    }
  }

  /// Whether none of its files leads out of its project.
  bool stays_inside(const Material& material) {
    const std::vector<fs::path> files = files_of(material);
    if (material.model_files.empty()) {
      return std::ranges::all_of(files, [&](const fs::path& file) {
        return passes(file, [&] { check_link(file, context_); });
      });
    }
    return passes(files[0], [&] {
      const ReferenceGuard guard(files[0], context_);
      for (const fs::path& file : std::set(files.begin(), files.end())) guard.check(file);
    });
  }

  void add_model(const fs::path& file) {
    try {
      std::vector<Material> materials = gltf_materials(file, context_);
      if (materials.empty() && is_wanted(file))
        found_.left_out.push_back({file, "it has no material, or only unlit ones"});
      for (Material& material : materials) {
        for (const Map& map : material.maps) claimed_.insert(full_path(map.source.file));
        if (!is_wanted(file) && !is_wanted(material)) continue;
        for (const auto& [role, reason] : material.without_pictures)
          found_.left_out.push_back({file, reason});
        if (!material.maps.empty()) found_.materials.push_back(std::move(material));
      }
    } catch (const Error& error) {
      if (is_wanted(file)) found_.unreadable.push_back(unusable(file, error.diagnostic()));
    }
  }

  void add_pictures(const fs::path& folder) {
    log_read(context_, folder, Dependency::models_and_pictures);
    std::vector<fs::path> files = files_in(folder);
    std::erase_if(files, [&](const fs::path& file) {
      return is_gltf_name(file) || claimed_.contains(full_path(file));
    });
    if (files.empty()) return;
    Found groups = group_by_name(files, search_.naming(folder));
    for (Material& material : groups.materials) {
      if (is_wanted(material)) found_.materials.push_back(std::move(material));
    }
    for (SkippedFile& one : groups.left_out) {
      if (is_wanted(one.file)) found_.left_out.push_back(std::move(one));
    }
    found_.unrelated.merge(groups.unrelated);
  }

  /// Only lint doubts such an alpha. The commands that rewrite maps must not lose a smoothness.
  void judge_normal_alpha(Material& material) const {
    const auto normal = std::ranges::find(material.maps, Role::normal,
                                          [](const Map& map) { return map.slot.role; });
    if (normal == material.maps.end()) return;
    const auto alpha = std::ranges::find_if(material.maps, [&](const Map& map) {
      return map.slot.is_spare() && map.source.file == normal->source.file;
    });
    if (alpha == material.maps.end()) return;
    const std::optional<bool> is_gloss =
        search_.naming(alpha->source.file.parent_path()).smoothness_in_normals;
    if (!is_gloss && search_.read_engine_files) alpha->slot.guess = Guess::normal_alpha;
    if (is_gloss == false) material.maps.erase(alpha);
  }

  /// The only material that was found by name, or the one whose name `file` starts with, or a new
  /// one.
  Material& material_for(const fs::path& file) {
    const auto key_of = [](const fs::path& name) { return readings_of(name, {}).back().key; };
    Material* best = nullptr;
    for (Material& material : found_.materials) {
      if (!material.model_files.empty()) continue;
      const bool fits =
          found_.materials.size() == 1 || key_of(file).starts_with(key_of(material.name + ".png"));
      if (fits && (best == nullptr || material.name.size() > best->name.size())) best = &material;
    }
    return best != nullptr ? *best
                           : found_.materials.emplace_back(Material{.name = file.stem().string()});
  }

  void add_given() {
    // Roles that stand in for each other.
    const auto kind = [](Role role) {
      return role == Role::specular    ? Role::metallic
             : role == Role::roughness ? Role::smoothness
                                       : role;
    };
    Material* material = nullptr;
    for (const Map& map : search_.given) {
      if (map.slot.role >= Role::mask) continue;
      if (material == nullptr) material = &material_for(map.source.file);
      std::erase_if(material->maps,
                    [&](const Map& old) { return kind(old.slot.role) == kind(map.slot.role); });
      material->maps.push_back(map);
      add_alpha_channels(*material);
    }
    for (const Map& map : search_.given) {
      if (map.slot.role < Role::mask) continue;
      for (Material& each : found_.materials) each.maps.push_back(map);
    }
  }

  const Search& search_;
  const Context& context_;
  Found found_;
  std::set<fs::path> claimed_;
  /// Each folder, and whether it has a picture or a material.
  std::map<fs::path, bool> visited_;
  std::set<fs::path> refused_;
  /// These two are by full path, as the user spelt them.
  std::map<fs::path, fs::path> wanted_;
  std::map<fs::path, fs::path> folders_;
};

}  // namespace

Found find_materials(const Search& search, const Context& context) {
  Found found = Finder(search, context).find({});
  if (!found.leads.empty()) found = Finder(search, context).find(found.leads);
  return found;
}

}  // namespace pbrbake
