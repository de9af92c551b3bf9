#pragma once

#include <optional>

#include "pbrbake/commands.h"
#include "pbrbake/names.h"

/// Runs the jobs of a manifest. docs/build.md has its format.
namespace pbrbake {

enum class TaskStatus { built, up_to_date, failed_check, failed, skipped, would_run };
template <>
struct Names<TaskStatus> {
  static constexpr auto all = std::to_array<std::string_view>(
      {"built", "up-to-date", "failed-check", "failed", "skipped", "would-run"});
};

struct BuiltFile {
  std::string path{};
  /// Of its texels, or empty.
  std::string format{};
  std::uintmax_t bytes = 0;
};

/// How one run of a job's command ended. Paths start at the manifest's folder.
struct TaskResult {
  std::string command{};
  /// Where its job is in the manifest, such as "bake.toml:12".
  std::string place{};
  std::vector<std::string> inputs{};
  /// The first output, if it has any.
  std::string output{};
  TaskStatus status = TaskStatus::built;
  /// Why it ran, would run, or did not.
  std::string reason{};
  Report report{};
  /// Its outputs, if it was built or is up to date.
  std::vector<BuiltFile> files{};
};

struct BuildJob {
  std::filesystem::path manifest{};
  bool dry_run = false;
  bool force = false;
  /// Does only this part of the work, counted from 1, out of `shards` parts.
  int shard = 1;
  int shards = 1;
  /// For all tasks together. Unset is half of the machine's memory.
  std::optional<double> memory_bytes{};
  /// Unset is .pbrbake-cache beside the manifest.
  std::optional<std::filesystem::path> cache{};
  /// Called on the calling thread as each task ends.
  std::function<void(const TaskResult&)> on_task{};
  /// Tasks may replace files that pbrbake did not write, or that were edited.
  bool overwrite = false;
};

struct BuildResult {
  /// The number of tasks with each TaskStatus.
  std::array<int, Names<TaskStatus>::all.size()> counts{};
  int most_at_once = 0;
  /// Outputs of earlier builds that no task writes any more. A dry run leaves them.
  std::vector<std::string> removed{};

  [[nodiscard]] int count(TaskStatus status) const { return counts.at(static_cast<int>(status)); }
};

/// Tasks run in processes of the program `context.worker`, so one that crashes fails alone. Throws
/// Error, before any work, for a wrong manifest.
BuildResult run(const BuildJob& job, const Context& context = {});

}  // namespace pbrbake
