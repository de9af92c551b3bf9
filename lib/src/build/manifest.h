#pragma once

#include "jobs/call.h"

namespace pbrbake {

/// One [[job]] of a manifest.
struct ManifestJob {
  const Definition* definition = nullptr;
  /// Its inputs are patterns, and its values may hold placeholders.
  Call call{};
  /// Such as "bake.toml:12".
  std::string place{};
  bool takes_folders = false;
  bool runs_for_each_input = false;

  /// With the placeholders filled in. `dir` is as `folders_below` gives it.
  [[nodiscard]] Call call_for(const std::vector<std::string>& inputs, std::string_view dir) const;
};

/// Throws Error that names the file and the line.
[[nodiscard]] std::vector<ManifestJob> read_manifest(const fs::path& file, const Context& context);

}  // namespace pbrbake
