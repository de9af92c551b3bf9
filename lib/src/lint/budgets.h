#pragma once

#include "project/project.h"

namespace pbrbake {

struct BrokenBudget {
  /// An error that is open.
  Finding finding;
  const Settings* settings;
};

/// Holds the pictures, models and materials of `result` to the budgets of their settings. A budget
/// for memory counts the other files in its paths too. Files that cannot be measured are added to
/// those that cannot be read.
[[nodiscard]] std::vector<BrokenBudget> check_budgets(LintResult& result, Project& project,
                                                      const Context& context);

}  // namespace pbrbake
