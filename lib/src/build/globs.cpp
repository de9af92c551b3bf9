#include "build/globs.h"

#include "core/patterns.h"
#include "platform/files.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// A manifest's patterns name files as the system does.
constexpr PatternRules manifest_rules = {.any_case = names_ignore_case};

void search(const fs::path& root, const fs::path& folder, std::string_view pattern, bool folders,
            std::vector<std::string>& found) {
  const auto [wanted, more] = first_and_rest(pattern);
  const auto reach = [&, deeper = more](const fs::path& path) {
    std::error_code ignored;
    if (!deeper.empty()) {
      search(root, path, deeper, folders, found);
    } else if (fs::is_directory(root / path, ignored)
                   ? folders
                   : exists(fs::symlink_status(root / path, ignored))) {
      found.push_back(path.generic_string());
    }
  };
  if (!is_glob(wanted)) {
    const bool is_top = wanted.empty() || fs::path(wanted).has_root_name();
    reach(is_top ? fs::path(wanted) += "/" : folder / wanted);
    return;
  }
  if (wanted == "**") search(root, folder, more.empty() ? "*" : more, folders, found);
  std::error_code error;
  for (fs::directory_iterator at(root / folder, error); !error && at != fs::directory_iterator();
       at.increment(error)) {
    const fs::path name = at->path().filename();
    if (!matches_name(wanted, name.generic_string(), manifest_rules)) continue;
    if (std::error_code ignored; wanted != "**") {
      reach(folder / name);
    } else if (at->is_directory(ignored) && !at->is_symlink(ignored)) {
      search(root, folder / name, pattern, folders, found);
    }
  }
}

}  // namespace

std::string tidy_path(const fs::path& root, const std::string& path) {
  fs::path tidy = fs::path(path).lexically_normal();
  if (!tidy.has_filename() && tidy.has_relative_path()) tidy = tidy.parent_path();
  if (tidy.is_relative() && !tidy.generic_string().starts_with("..")) return tidy.generic_string();
  const std::string inside =
      (root / tidy).lexically_normal().lexically_relative(root).generic_string();
  return inside.empty() || inside.starts_with("..") ? tidy.generic_string() : inside;
}

bool is_glob(std::string_view pattern) {
  return pattern.find_first_of("*?") != std::string_view::npos;
}

std::string_view match_of(std::string_view pattern, std::string_view path, bool folders) {
  while (!matches_path(pattern, path, manifest_rules)) {
    if (!folders || path.find('/') == std::string_view::npos) return {};
    path = path.substr(0, path.rfind('/'));
  }
  return path;
}

bool may_match(std::string_view pattern, std::string_view prefix, bool folders) {
  if (pattern.empty() || pattern == ".") return folders;
  const auto [wanted, more] = first_and_rest(pattern);
  if (wanted == "**") return true;
  if (prefix.find('/') != std::string_view::npos) {
    return matches_name(wanted, first_and_rest(prefix).first, manifest_rules) &&
           may_match(more, first_and_rest(prefix).second, folders);
  }
  const std::string_view fixed = wanted.substr(0, wanted.find_first_of("*?"));
  return fixed.starts_with(prefix) || (is_glob(wanted) && prefix.starts_with(fixed));
}

std::vector<std::string> find_matches(const fs::path& root, std::string_view pattern,
                                      bool folders) {
  std::vector<std::string> found;
  search(root, {}, pattern, folders, found);
  return found;
}

std::string folders_below(std::string_view pattern, std::string_view path) {
  const std::size_t start = pattern.rfind('/', pattern.find_first_of("*?")) + 1;
  const std::size_t end = path.rfind('/');
  return end == std::string_view::npos || end <= start
             ? ""
             : std::string(path.substr(start, end - start));
}

}  // namespace pbrbake
