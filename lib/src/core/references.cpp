#include "core/references.h"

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

/// Whether any name of a relative path starts with a dot.
bool has_hidden_name(const fs::path& path) {
  return std::any_of(path.begin(), path.end(), [](const fs::path& name) {
    return name != "." && name != ".." && name.string().starts_with('.');
  });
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
  // Secrets are hidden, as a token is in .git, so a hidden folder has to be named itself.
  std::error_code ignored;
  const bool hidden =
      has_hidden_name(real.lexically_relative(fs::weakly_canonical(folder, ignored)));
  const auto holds = [&](const fs::path& allowed) {
    const std::optional<std::string> rest = part_below(allowed, real);
    return rest && !(hidden && has_hidden_name(*rest));
  };
  // The folder above is never the top of the disk.
  const fs::path above = folder.parent_path().has_relative_path() ? folder.parent_path() : folder;
  return holds(root_->empty() ? folder : *root_) || (root_->empty() && holds(above)) ||
         std::ranges::any_of(context_.allowed_paths, holds);
}

void ReferenceGuard::check(const fs::path& target) const {
  std::error_code error;
  const fs::path real = fs::canonical(target, error);
  if (error ? !fs::exists(target, error) : allows(real)) return;
  const std::string name = printable(target.generic_string());
  const std::string found = printable((real.empty() ? target : real).generic_string());
  fail(Fault::outside_project,
       "it {}, which is {}.\nIf that may go into the output, pass <allow-path={}>",
       target == from_             ? "is a link to " + found
       : full_path(target) == real ? "refers to " + name
                                   : fmt::format("refers to {}, and so to {}", name, found),
       has_hidden_name(real.lexically_relative(full_path(from_).parent_path()))
           ? "hidden, and so outside its project"
           : "outside its project",
       printable(shell_word(
           (fs::is_directory(real, error) ? real : real.parent_path()).generic_string())));
}

void check_link(const fs::path& path, const Context& context) {
  if (std::error_code ignored; fs::is_symlink(path, ignored))
    ReferenceGuard(path, context).check(path);
}

}  // namespace pbrbake
