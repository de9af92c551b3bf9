#pragma once

#include <map>
#include <set>

#include "project/discovery.h"
#include "project/settings.h"

namespace pbrbake {

/// Finds the waivers that waive nothing, as their paths are misspelt or their faults are mended,
/// and the budgets and slots of shaders that match nothing.
class WaiverUse {
 public:
  /// `paths` is what the run was asked to check.
  explicit WaiverUse(const std::vector<std::filesystem::path>& paths);

  /// The settings must outlive this.
  void note_settings(const Settings& settings) { settings_.emplace(settings.read_from, &settings); }
  void note_used(const Settings& settings, const Waiver& waiver) {
    used_.emplace(settings.read_from, waiver.line);
  }
  /// A waiver whose paths reach beyond what was checked may be in use there, and is left out.
  void warn_of_idle(const Found& found, const LintResult& result, const Context& context) const;

 private:
  [[nodiscard]] bool covers(const std::filesystem::path& folder, std::string pattern) const;

  std::set<std::filesystem::path> checked_;
  std::map<std::filesystem::path, const Settings*> settings_;
  std::set<std::pair<std::filesystem::path, int>> used_;
};

}  // namespace pbrbake
