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

  /// Whether a finding is listed, and is no worse. Its file may have been moved.
  [[nodiscard]] bool knows(const Finding& finding);
  /// Forgets what it held about the files that were checked, and lists their findings.
  void update(const LintResult& result);
  void stage(OutputFiles& files) const;

 private:
  /// The file from the baseline's folder, its part and the rule.
  using Key = std::array<std::string, 3>;
  struct Entry {
    Severity severity;
    double fraction;
    /// How far the worst texel is out of range, in codes. Unset if that is not known.
    std::optional<double> excess;
    /// Of the file. It may be empty.
    std::string hash;
  };

  [[nodiscard]] std::string relative(const std::filesystem::path& file) const;
  const std::string& hash(const std::filesystem::path& file);
  /// The names in the baseline of files that had the same content, and are gone.
  [[nodiscard]] std::vector<std::string> old_names(const std::filesystem::path& file);

  std::filesystem::path file_;
  std::map<Key, Entry> entries_;
  /// As it was read.
  std::map<std::string, std::set<std::string>> names_by_hash_;
  std::map<std::string, std::string> new_names_;
  std::map<std::filesystem::path, std::string> hashes_;
};

}  // namespace pbrbake
