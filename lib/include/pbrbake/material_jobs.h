#pragma once

#include "pbrbake/lint.h"

/// The job that checks materials: see jobs.h. A source path `-` stands for a list on standard
/// input.
namespace pbrbake {

struct LintJob {
  MaterialSources sources{};
  LintOptions options{};
  /// The report's file.
  std::optional<std::filesystem::path> output{};
  /// Unset goes by the extension of `output`.
  std::optional<ReportFormat> report{};
};
LintResult run(LintJob job, const Context& context = {});

}  // namespace pbrbake
