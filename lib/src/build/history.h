#pragma once

#include <map>
#include <set>

#include "build/cache.h"
#include "build/plan.h"

namespace pbrbake {

/// What a cache knows of earlier builds. It removes the outputs of a manifest's tasks that are
/// gone.
class History {
 public:
  explicit History(const Cache& cache);

  /// Empty for a task that has never run.
  [[nodiscard]] CacheEntry entry_of(const std::string& id) const;
  [[nodiscard]] EarlierBuilds for_plan() const;

  /// Says that a task of the plan has this output.
  void keep(const std::string& path) { kept_.insert(path); }

  /// Clears up after the tasks that are not in the plan, as far as that is known yet. It does
  /// nothing while a job lacks its inputs, as a mistyped pattern must not cost the job's outputs.
  void remove_orphans(const Plan& plan, bool dry_run, std::vector<std::string>& removed,
                      const Context& context);

 private:
  const Cache& cache_;
  std::map<std::string, CacheEntry> entries_;
  /// The ids of the manifest's own entries that no task has been found for.
  std::set<std::string> unclaimed_;
  std::set<std::string> kept_;
  std::size_t tasks_seen_ = 0;
  bool lacks_inputs_ = false;
};

}  // namespace pbrbake
