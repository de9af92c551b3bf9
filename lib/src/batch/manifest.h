#pragma once

#include <filesystem>

#include "batch/commands.h"

namespace pbrbake {

struct Job {
  /// Its inputs are patterns, and its options may hold {stem}, {name} and {dir}.
  Call call;
  /// Such as "bake.toml:12".
  std::string place;
  bool takes_folders = false;
  /// It has placeholders, so it runs once for each input.
  bool fans_out = false;

  /// With the placeholders filled in. `dir` is as `folders_below` gives it.
  [[nodiscard]] Call call_for(std::vector<std::string> inputs, std::string_view dir) const;
};

/// Throws Error that names the file and the line.
[[nodiscard]] std::vector<Job> read_manifest(const std::filesystem::path& file,
                                             const Commands& commands);

}  // namespace pbrbake
