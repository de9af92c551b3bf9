#include "project/engines/project_tree.h"

#include <algorithm>
#include <utility>

#include "core/file_log.h"
#include "core/parallel.h"
#include "core/text.h"
#include "io/output_names.h"
#include "platform/files.h"
#include "project/engines/unity_file.h"
#include "project/file_names.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

bool holds(const fs::path& folder, const char* name) {
  std::error_code ignored;
  return fs::exists(folder / name, ignored);
}

/// Calls `use` with each name of a list in which a zero follows each.
template <typename Use>
void for_each_name(const std::string& names, Use use) {
  for (std::size_t at = 0; at < names.size(); at = names.find('\0', at) + 1)
    use(std::string_view(&names[at]));
}

/// Higher for folders whose paths start alike.
std::ptrdiff_t closeness(const std::string& folder, const std::set<fs::path>& near) {
  std::ptrdiff_t best = 0;
  // Of sorted paths, the most alike stand side by side.
  auto at = near.lower_bound(folder);
  if (at != near.begin()) --at;
  for (int step = 0; step < 2 && at != near.end(); ++step, ++at) {
    best = std::max(best,
                    std::ranges::mismatch(folder, at->generic_string() + '/').in1 - folder.begin());
  }
  return best;
}

}  // namespace

bool is_cache_folder(const fs::path& folder) {
  const std::string name = folder.filename().string();
  return name == "node_modules" ||
         (is_among(name, "Library Temp") && holds(folder.parent_path(), "ProjectSettings"));
}

ProjectTree::ProjectTree(const fs::path& root, const std::set<fs::path>& near,
                         const Context& context)
    : context_(context), root_(root) {
  if (!root.empty()) add_folder(root, true);
  for (const fs::path& folder : near) {
    if (root.empty()) add_surroundings(folder);
    add_folder(folder, false);
  }
  std::ranges::sort(material_files_);
  std::ranges::sort(shader_files_);
  std::vector<std::pair<std::ptrdiff_t, Folder>> ranked;
  ranked.reserve(folders_.size());
  for (Folder& folder : folders_)
    ranked.emplace_back(-closeness(folder.path, near), std::move(folder));
  std::ranges::sort(ranked, {},
                    [](const auto& one) { return std::tie(one.first, one.second.path); });
  for (std::size_t i = 0; i < ranked.size(); ++i) folders_[i] = std::move(ranked[i].second);
}

void ProjectTree::add_surroundings(const fs::path& folder) {
  for (const fs::path& around : {folder, folder.parent_path()}) {
    add_folder(around, false);
    for (const char* name : {"materials", "Materials", "models", "Models", "meshes", "Meshes",
                             "textures", "Textures", "shaders", "Shaders"}) {
      if (holds(around, name)) add_folder(around / name, true);
    }
  }
}

void ProjectTree::add_folder(const fs::path& folder, bool deep) {
  const auto [entry, fresh] = visited_.try_emplace(folder.generic_string(), deep);
  if (!fresh && (!deep || std::exchange(entry->second, true))) return;
  Folder listed{(folder / "").generic_string()};
  const std::size_t files_before = material_files_.size();
  std::error_code error;
  std::vector<fs::path> children;
  for (fs::directory_iterator at(folder, error); !error && at != fs::directory_iterator();
       at.increment(error)) {
    const std::string name = at->path().filename().string();
    std::error_code ignored;
    if (name.starts_with('.')) continue;
    if (name.ends_with(".meta") || name.ends_with(".import")) {
      listed.sidecars.append(name) += '\0';
    } else if (is_picture_name(at->path())) {
      listed.pictures.append(name) += '\0';
    } else if (at->is_directory(ignored)) {
      // A link to a folder above would never end.
      const bool loops = at->is_symlink(ignored) &&
                         (fs::canonical(folder, ignored) / "")
                             .generic_string()
                             .starts_with((fs::canonical(*at, ignored) / "").generic_string());
      if (deep && !loops && !is_cache_folder(*at)) children.push_back(*at);
    } else if (fresh &&
               is_among(extension_of(at->path()), ".shader .shadergraph .shadersubgraph")) {
      shader_files_.push_back(*at);
    } else if (fresh && (is_engine_name(at->path()) || is_gltf_name(at->path()))) {
      material_files_.push_back(*at);
    }
  }
  if (material_files_.size() > files_before) log_read(context_, folder, Dependency::models);
  if (fresh && !(listed.sidecars.empty() && listed.pictures.empty()))
    folders_.push_back(std::move(listed));
  for (const fs::path& child : children) add_folder(child, true);
}

void ProjectTree::for_each_picture(const std::function<bool(const fs::path&)>& take) const {
  for (const Folder& folder : folders_) {
    std::set<std::string_view> names;
    for_each_name(folder.pictures, [&](std::string_view name) { names.insert(name); });
    for (const std::string_view name : names) {
      if (!take(fs::path(folder.path) / name)) return;
    }
  }
}

std::map<std::string, fs::path> ProjectTree::find_ids(std::set<std::string> ids) const {
  std::map<std::string, fs::path> found;
  std::vector<std::string> batch;
  const auto read_batch = [&] {
    std::vector<std::string> read(batch.size());
    parallel_for(context_, static_cast<int>(batch.size()),
                 [&](int task, int /*worker*/) { read[task] = id_in(batch[task]); });
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (ids.erase(read[i]) > 0) found.emplace(read[i], fs::path(batch[i]).replace_extension());
    }
    batch.clear();
  };
  constexpr std::size_t batch_size = 1024;
  for (const Folder& folder : folders_) {
    for_each_name(folder.sidecars, [&](std::string_view name) {
      if (!ids.empty()) batch.push_back(std::string(folder.path).append(name));
      if (batch.size() == batch_size) read_batch();
    });
  }
  read_batch();
  // What the package manager has fetched is no part of the project, but is not missing either.
  if (!ids.empty() && !root_.empty() && holds(root_, "Library/PackageCache"))
    found.merge(ProjectTree(root_ / "Library/PackageCache", {}, context_).find_ids(std::move(ids)));
  return found;
}

std::string id_in(const std::string& sidecar) {
  const std::string start = to_utf8(read_start(sidecar.c_str(), 256));
  std::string_view text = start;
  if (sidecar.ends_with(".meta")) return lower_case(std::string(take_guid(text)));
  const std::size_t at = std::min(text.find("uid://"), text.size());
  return std::string(text.substr(at, text.find('"', at) - at));
}

}  // namespace pbrbake
