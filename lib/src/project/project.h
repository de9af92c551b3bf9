#pragma once

#include "project/allowed_paths.h"
#include "project/discovery.h"
#include "project/settings.h"

namespace pbrbake {

/// The deepest folder that holds all of these.
[[nodiscard]] std::filesystem::path common_folder(const std::vector<std::filesystem::path>& paths);

/// The materials that a command works on, found with their settings.
class Project {
 public:
  /// Nothing is taken from `output_folder`, unless it is itself asked for. `read_engine_files` is
  /// as in Search.
  Project(const MaterialSources& sources, const std::optional<std::filesystem::path>& output_folder,
          std::optional<LintPreset> preset, const Context& context, bool read_engine_files = false);

  /// Spares the maps of that file from being decoded again.
  void use_decoded(Decoded picture);

  [[nodiscard]] const Found& found() const { return found_; }
  /// The files that must not be replaced.
  [[nodiscard]] const std::vector<std::filesystem::path>& inputs() const { return inputs_; }
  [[nodiscard]] const Settings& settings_of(const Material& material);
  [[nodiscard]] const Settings& settings_in(const std::filesystem::path& folder) {
    return settings_.of_folder(folder);
  }
  /// Whether a file or a folder is excluded, or is one of lint's own outputs.
  [[nodiscard]] bool leaves_out(const std::filesystem::path& path);
  /// Where a file goes in a folder that mirrors what was asked for. For a file outside that, `_up`
  /// stands for each `..`.
  [[nodiscard]] std::filesystem::path place_in(const std::filesystem::path& folder,
                                               const std::filesystem::path& file) const;

 private:
  SettingsFinder settings_;
  Found found_;
  std::vector<std::filesystem::path> inputs_;
  std::filesystem::path root_;
  /// Empty unless it is to be left out.
  std::filesystem::path output_folder_;
};

}  // namespace pbrbake
