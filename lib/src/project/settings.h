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

/// Limits on the pictures and models in some paths.
struct Budget {
  std::vector<std::string> paths;
  /// In the settings' file.
  int line = 0;
  /// Of a picture's longer side.
  std::optional<int> max_size{};
  bool power_of_two = false;
  /// The bytes that all the pictures together take on a GPU.
  std::optional<double> max_memory{};
  /// The least and the most texels a metre.
  std::optional<std::array<double, 2>> texel_density{};
};

/// What a pbrbake.toml says. Its paths are relative to `folder`.
struct Settings {
  std::filesystem::path read_from;
  std::filesystem::path folder;
  Limits limits;
  Naming naming;
  std::map<std::string, Severity, std::less<>> severities;
  std::vector<Waiver> waivers;
  std::vector<Budget> budgets;
  std::vector<std::string> exclude;
  std::vector<std::string> wet;
  std::optional<std::filesystem::path> baseline;
  std::vector<std::filesystem::path> allowed_paths;

  /// Null if there is none.
  [[nodiscard]] const Waiver* waiver_for(const std::filesystem::path& file,
                                         std::string_view rule) const;
  [[nodiscard]] bool covers(const Budget& budget, const std::filesystem::path& file) const;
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
