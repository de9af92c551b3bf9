#pragma once

#include <map>

#include "project/file_names.h"
#include "project/limits.h"

namespace pbrbake {

struct Waiver {
  std::vector<std::string> paths;
  /// Empty is every rule.
  std::vector<std::string> rules;
  std::string reason;
  /// In the settings' file.
  int line = 0;
};

/// What a pbrbake.toml says. Its paths are relative to `folder`.
struct Settings {
  std::filesystem::path read_from;
  std::filesystem::path folder;
  Limits limits;
  Naming naming;
  std::map<std::string, Severity, std::less<>> severities;
  std::vector<Waiver> waivers;
  std::vector<std::string> exclude;
  std::vector<std::string> wet;
  std::optional<std::filesystem::path> baseline;
  std::vector<std::filesystem::path> allowed_paths;

  /// Null if there is none.
  [[nodiscard]] const Waiver* waiver_for(const std::filesystem::path& file,
                                         std::string_view rule) const;
  [[nodiscard]] bool excludes(const std::filesystem::path& path) const;
  [[nodiscard]] bool is_wet(const std::filesystem::path& file) const;
  /// These settings, allowing for what water does to a surface.
  [[nodiscard]] Settings when_wet() const;
};

/// The name of a lint rule that is spelt in any letter case. Throws Error if there is none.
[[nodiscard]] std::string_view rule_name(std::string_view spelling);

/// Throws Error that names the file and the line.
[[nodiscard]] Settings read_settings(const std::filesystem::path& file,
                                     std::optional<LintPreset> preset, const Context& context);

/// Finds the settings of each folder, and reads each file once.
class SettingsFinder {
 public:
  /// With a `file`, that one is for every folder.
  SettingsFinder(const std::optional<std::filesystem::path>& file, std::optional<LintPreset> preset,
                 const Context& context);

  [[nodiscard]] const Settings& of_folder(const std::filesystem::path& folder);

 private:
  std::optional<LintPreset> preset_;
  const Context& context_;
  bool given_;
  Settings fallback_;
  std::map<std::filesystem::path, std::shared_ptr<const Settings>> by_folder_;
};

}  // namespace pbrbake
