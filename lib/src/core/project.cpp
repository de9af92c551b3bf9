#include "core/project.h"

#include <algorithm>

#include "core/report.h"
#include "core/text.h"
#include "platform/files.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// The rest of `real`, which has no links, below `folder`. Unset if it is not within that.
std::optional<std::string> part_below(const fs::path& folder, const fs::path& real) {
  std::error_code error;
  const std::string start = folded_name((fs::canonical(folder, error) / "").generic_string());
  const std::string whole = folded_name((real / "").generic_string());
  if (error || !whole.starts_with(start)) return std::nullopt;
  return whole.substr(start.size());
}

}  // namespace

fs::path full_path(const fs::path& file) {
  const fs::path path = fs::absolute(file.empty() ? "." : file).lexically_normal();
  return path.has_filename() ? path : path.parent_path();
}

fs::path project_root(const fs::path& folder) {
  const char* home = std::getenv("HOME");  // NOLINT(concurrency-mt-unsafe): nothing sets it.
  fs::path of_packages;
  for (fs::path at = folder; at.has_relative_path(); at = at.parent_path()) {
    // A checkout of the home folder holds settings, and is no project.
    if (home != nullptr && at == full_path(home)) break;
    const auto holds = [&](const char* entry) {
      std::error_code ignored;
      return fs::exists(at / entry, ignored);
    };
    const std::string name = at.filename().string();
    if (holds("project.godot") || (holds("ProjectSettings") && holds("Assets"))) return at;
    if (holds(".git")) return at;
    if (name.starts_with("com.") || holds("package.json.meta")) of_packages = at.parent_path();
    if (name == "Assets" && of_packages.empty()) of_packages = at;
  }
  return of_packages;
}

bool ReferenceGuard::allows(const fs::path& real) const {
  const fs::path folder = full_path(from_).parent_path();
  if (!root_) root_ = project_root(folder);
  if (part_below(root_->empty() ? folder : *root_, real)) return true;
  // The folder above may be the home folder, whose secrets are hidden, or the top of the disk.
  if (root_->empty() && folder.parent_path().has_relative_path() &&
      !part_below(folder.parent_path(), real).value_or(".").starts_with('.'))
    return true;
  return std::ranges::any_of(context_.allowed_paths, [&](const fs::path& allowed) {
    return part_below(allowed, real).has_value();
  });
}

void ReferenceGuard::check(const fs::path& target) const {
  std::error_code error;
  const fs::path real = fs::canonical(target, error);
  if (error ? !fs::exists(target, error) : allows(real)) return;
  const std::string name = printable(target.generic_string());
  const std::string found = printable((real.empty() ? target : real).generic_string());
  fail("it {}, which is outside its project. If that may go into the output, pass --allow-path {}",
       target == from_             ? "is a link to " + found
       : full_path(target) == real ? "refers to " + name
                                   : fmt::format("refers to {}, and so to {}", name, found),
       printable(shell_word(
           (fs::is_directory(real, error) ? real : real.parent_path()).generic_string())));
}

void check_link(const fs::path& path, const Context& context) {
  if (std::error_code ignored; fs::is_symlink(path, ignored))
    ReferenceGuard(path, context).check(path);
}

}  // namespace pbrbake
