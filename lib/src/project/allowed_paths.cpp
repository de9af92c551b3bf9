#include "project/allowed_paths.h"

#include <set>

#include "project/settings.h"

namespace pbrbake {

Context with_allowed_paths(Context context, const MaterialSources& sources) {
  namespace fs = std::filesystem;
  std::set<fs::path> named(sources.paths.begin(), sources.paths.end());
  for (const MapChoice& map : sources.maps) named.insert(map.file.name());
  std::set<fs::path> folders;
  std::set<fs::path> allowed;
  for (const fs::path& path : named) {
    std::error_code ignored;
    folders.insert(fs::is_directory(path, ignored) ? full_path(path)
                                                   : full_path(path).parent_path());
    if (fs::is_symlink(path, ignored)) allowed.insert(full_path(path));
  }
  std::set<fs::path> with_settings = {full_path(".")};
  for (const fs::path& folder : folders) {
    fs::path outermost;
    for (fs::path root = project_root(folder); !root.empty();
         root = project_root(root.parent_path()))
      outermost = root;
    if (!outermost.empty()) with_settings.insert(outermost);
  }
  SettingsFinder finder(sources.settings, {}, context);
  for (const fs::path& folder : with_settings) {
    const std::vector<fs::path>& more = finder.of_folder(folder).allowed_paths;
    allowed.insert(more.begin(), more.end());
  }
  allowed.merge(folders);
  context.allowed_paths.insert(context.allowed_paths.end(), allowed.begin(), allowed.end());
  return context;
}

}  // namespace pbrbake
