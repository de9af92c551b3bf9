#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "pbrbake/context.h"

/// The project that a file is in, and what the file may refer to.
namespace pbrbake {

/// Absolute, and without `.` and `..`: the same for two spellings of one path.
[[nodiscard]] std::filesystem::path full_path(const std::filesystem::path& file);

/// The top of the Godot project, Unity project or Git checkout that a folder is in. Empty if there
/// is none. It takes and gives full paths.
[[nodiscard]] std::filesystem::path project_root(const std::filesystem::path& folder);

/// Keeps a model, a material or a link from bringing a file from outside its project into an
/// output. Without a project, it may reach what is in the folder above its own.
class ReferenceGuard {
 public:
  /// It refers to `context`, whose `allowed_paths` may be reached too.
  ReferenceGuard(std::filesystem::path from, const Context& context)
      : from_(std::move(from)), context_(context) {}

  /// Throws Error, with the cause alone, if `target` exists and leads elsewhere.
  void check(const std::filesystem::path& target) const;

 private:
  [[nodiscard]] bool allows(const std::filesystem::path& real) const;

  std::filesystem::path from_;
  const Context& context_;
  /// It is looked for on first need.
  mutable std::optional<std::filesystem::path> root_;
};

/// The same check for a file or a folder that may be a symbolic link.
void check_link(const std::filesystem::path& path, const Context& context);

}  // namespace pbrbake
