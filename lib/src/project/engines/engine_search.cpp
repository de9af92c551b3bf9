#include "project/engines/engine_search.h"

#include <algorithm>

#include "core/parallel.h"
#include "core/report.h"
#include "core/text.h"
#include "io/output_names.h"
#include "pbrbake/error.h"
#include "project/engines/custom_shaders.h"
#include "project/engines/unity.h"
#include "project/file_names.h"
#include "scene/gltf_materials.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// A material of Unity's that is a variant inherits through at most this many others.
constexpr int most_ancestors = 8;

bool is_unity_material(const fs::path& file) {
  return is_among(extension_of(file), ".mat .terrainlayer");
}

bool is_there(const fs::path& file) {
  std::error_code ignored;
  return fs::exists(file, ignored);
}

/// Other programs call their files .mat too. Empty for a text of Unity's, whole or not.
std::string_view why_unread_by_unity_reader(const fs::path& file, std::string_view text) {
  constexpr std::string_view start = "%YAML";
  if (text.starts_with(start.substr(0, text.size()))) return "";
  if (text.find('\0') != std::string_view::npos)
    return "it is binary. Set Asset Serialization to Force Text in Unity's editor settings.";
  return text.find("m_Shader") != std::string_view::npos || is_there(fs::path(file) += ".meta")
             ? ""
             : "it is no material of Unity's";
}

/// Calls `use` with the path of each picture.
void for_each_path(EngineFile& file, const std::function<void(fs::path&)>& use) {
  for (Material& material : file.materials) {
    for (Map& map : material.maps) {
      if (map.source.has_texels()) use(map.source.file);
    }
  }
  for (SkippedFile& other : file.other_uses) use(other.file);
  for (fs::path& picture : file.unknown_uses) use(picture);
  for (CustomMaterial& material : file.custom) {
    for (auto& [slot, picture] : material.textures) use(picture);
  }
}

/// Its materials are read elsewhere.
EngineFile model_uses(const fs::path& file, const Context& context) {
  EngineFile uses{file};
  for (const auto& [picture, lit] : gltf_pictures(file, context)) {
    if (lit) {
      uses.unknown_uses.push_back(picture);
    } else {
      uses.other_uses.push_back({picture, "its material is not lit"});
    }
  }
  return uses;
}

class EngineSearch {
 public:
  EngineSearch(const ProjectTree& tree, const std::set<fs::path>& asked, bool with_models,
               const Context& context)
      : tree_(tree), asked_(asked), with_models_(with_models), context_(context) {
    for (const fs::path& file : asked) {
      for (const char* sidecar : {".meta", ".import"}) {
        if (std::string id = id_in(file.generic_string() + sidecar); !id.empty())
          by_id_.emplace(std::move(id), file);
      }
    }
  }

  std::vector<EngineFile> read(const Search& search) && {
    std::vector<EngineFile> files = read_all();
    CustomShaders shaders(tree_, context_);
    std::set<std::string> ids;
    for (EngineFile& file : files) {
      if (!file.custom.empty()) shaders.resolve(file, search.naming(file.file.parent_path()));
      for_each_path(file, [&](const fs::path& path) { ids.insert(id_of(file, path)); });
    }
    look_up(std::move(ids));
    for (EngineFile& file : files) {
      for (Material& material : file.materials) set_aside_absent(file, material);
      for_each_path(file, [&](fs::path& path) { path = located(file, path); });
    }
    return files;
  }

 private:
  /// Empty if the path itself will do.
  static std::string id_of(const EngineFile& file, const fs::path& path) {
    if (is_unity_material(file.file)) return path.generic_string();
    const auto found = file.uids.find(path);
    return found == file.uids.end() || is_there(path) ? "" : found->second;
  }

  [[nodiscard]] fs::path located(const EngineFile& file, const fs::path& path) const {
    const auto found = by_id_.find(id_of(file, path));
    return found == by_id_.end() ? path : found->second;
  }

  void look_up(std::set<std::string> ids) {
    std::erase_if(ids, [&](const std::string& id) {
      return id.empty() || is_built_in(id) || by_id_.contains(id);
    });
    if (!ids.empty()) by_id_.merge(tree_.find_ids(std::move(ids)));
  }

  static bool is_built_in(std::string_view guid) {
    return guid == "0000000000000000f000000000000000" || guid == "0000000000000000e000000000000000";
  }

  void set_aside_absent(const EngineFile& file, Material& material) const {
    std::erase_if(material.maps, [&](const Map& map) {
      if (!map.source.has_texels()) return false;
      const fs::path path = located(file, map.source.file);
      const bool there = path.is_absolute() && is_there(path);
      if (there && is_picture_name(path)) return false;
      if (there || is_built_in(path.generic_string())) {
        material.without_pictures.emplace_back(map.slot.role, "");
      } else {
        const fs::path name = path.is_absolute() ? path.lexically_proximate(file.file.parent_path())
                                                 : fs::path("guid " + path.generic_string());
        material.absent.push_back(absent_map(map, file.file, name.generic_string()));
      }
      return true;
    });
  }

  [[nodiscard]] bool mentions_asked(std::string_view text) const {
    for (std::string_view guid = take_guid(text); !text.empty(); guid = take_guid(text)) {
      if (by_id_.contains(lower_case(std::string(guid)))) return true;
    }
    return false;
  }

  [[nodiscard]] bool concerns_asked(EngineFile& file) const {
    const auto is_asked = [&](const fs::path& path) { return asked_.contains(path); };
    bool concerns = is_asked(file.file) || std::ranges::any_of(file.parents, is_asked);
    for_each_path(file, [&](const fs::path& path) {
      concerns = concerns || asked_.contains(path) || asked_.contains(located(file, path));
    });
    return concerns || std::ranges::any_of(file.instances, [&](const ModelInstance& instance) {
             return asked_.contains(instance.model);
           });
  }

  /// What is learnt of a file. For most files of a large project, that is nothing.
  struct Scan {
    std::unique_ptr<EngineFile> read;
    /// It is a variant of a material of Unity's, and has yet to be read.
    bool variant = false;
  };

  [[nodiscard]] Scan scan(const fs::path& file) const {
    const bool asked = asked_.contains(file);
    EngineFile read{file};
    try {
      if (is_gltf_name(file)) return with_models_ ? kept(model_uses(file, context_)) : Scan{};
      const std::string text = engine_text(file, context_);
      if (is_unity_material(file)) {
        if (const std::string_view problem = why_unread_by_unity_reader(file, text);
            !problem.empty())
          return kept({.file = file, .problem = make_error(Fault::unsupported, "{}", problem)});
        check_whole_material(text);
        std::string_view line =
            std::string_view(text).substr(std::min(text.find("m_Parent:"), text.size()));
        line = line.substr(0, line.find('}'));
        if (!take_guid(line).empty()) return {nullptr, true};
        if (!asked && !mentions_asked(text)) return {};
        read = unity_materials(file, UnityFile(text));
      } else {
        const std::string extension = extension_of(file);
        read = (extension == ".mtl"    ? mtl_materials
                : extension == ".mtlx" ? materialx_materials
                                       : godot_materials)(file, text);
      }
    } catch (const Error& error) {
      read.problem = error.diagnostic();
      read.broken = true;
    }
    return kept(std::move(read));
  }

  [[nodiscard]] Scan kept(EngineFile read) const {
    for (const CustomMaterial& material : read.custom) {
      if (const auto shader = by_id_.find(material.shader); shader != by_id_.end())
        read.parents.push_back(shader->second);
    }
    return {concerns_asked(read) ? std::make_unique<EngineFile>(std::move(read)) : nullptr};
  }

  [[nodiscard]] EngineFile read_variant(const fs::path& file,
                                        const std::map<std::string, fs::path>& materials) const {
    try {
      UnityFile values(engine_text(file, context_));
      std::vector<fs::path> parents;
      std::string guid = values["m_Parent"].guid;
      for (int step = 0; !guid.empty(); ++step) {
        const auto found = materials.find(guid);
        if (found == materials.end() || step == most_ancestors) {
          return {.file = file,
                  .problem = make_error(Fault::cannot_read,
                                        "it is a variant of a material that was not found")};
        }
        const UnityFile parent(engine_text(found->second, context_));
        parents.push_back(found->second);
        values.inherit(parent);
        guid = parent["m_Parent"].guid;
      }
      EngineFile read = unity_materials(file, values);
      read.parents = std::move(parents);
      return read;
    } catch (const Error& error) {
      return {.file = file, .problem = error.diagnostic(), .broken = true};
    }
  }

  [[nodiscard]] std::vector<EngineFile> read_all() const {
    const std::vector<fs::path>& all = tree_.material_files();
    std::vector<Scan> scans(all.size());
    const auto for_each_file = [&](const auto& action) {
      parallel_for(context_, static_cast<int>(all.size()),
                   [&](int task, int /*worker*/) { action(all[task], scans[task]); });
    };
    for_each_file([&](const fs::path& file, Scan& result) { result = scan(file); });
    if (std::ranges::any_of(scans, &Scan::variant)) {
      std::map<std::string, fs::path> materials;
      for (const fs::path& file : all)
        materials.emplace(id_in(file.generic_string() + ".meta"), file);
      for_each_file([&](const fs::path& file, Scan& result) {
        if (result.variant) result = kept(read_variant(file, materials));
      });
    }
    std::vector<EngineFile> files;
    for (const Scan& one : scans) {
      if (one.read) files.push_back(std::move(*one.read));
    }
    return files;
  }

  const ProjectTree& tree_;
  const std::set<fs::path>& asked_;
  bool with_models_;
  const Context& context_;
  std::map<std::string, fs::path> by_id_;
};

}  // namespace

std::vector<EngineFile> read_engine_files(const ProjectTree& tree, const std::set<fs::path>& asked,
                                          const Search& search, bool with_models,
                                          const Context& context) {
  if (tree.material_files().empty()) return {};
  return EngineSearch(tree, asked, with_models, context).read(search);
}

}  // namespace pbrbake
