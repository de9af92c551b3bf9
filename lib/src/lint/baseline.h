#pragma once

#include <map>
#include <set>

#include "core/output_files.h"
#include "pbrbake/lint.h"

namespace pbrbake {

/// Findings that a project has accepted for now. docs/lint.md has the file's format.
class Baseline {
 public:
  /// Throws Error if the file is not a baseline, or is missing though it must exist.
  Baseline(std::filesystem::path file, bool must_exist, const Context& context);

  /// Whether a finding is listed, and has not grown.
  [[nodiscard]] bool knows(const Finding& finding) const;
  /// Forgets what it held about the files that were checked, and lists their findings.
  void update(const LintResult& result);
  void stage(OutputFiles& files) const;

 private:
  /// The file from the baseline's folder, its part and the rule.
  using Key = std::array<std::string, 3>;
  struct Entry {
    Severity severity;
    double fraction;
  };

  [[nodiscard]] std::string relative(const std::filesystem::path& file) const;

  std::filesystem::path file_;
  std::map<Key, Entry> entries_;
};

}  // namespace pbrbake
