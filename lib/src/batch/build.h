#pragma once

#include "batch/cache.h"
#include "batch/commands.h"
#include "pbrbake/context.h"
#include "pbrbake/names.h"

namespace pbrbake {

enum class TaskStatus { built, up_to_date, failed_check, failed, skipped, would_run };
template <>
struct Names<TaskStatus> {
  static constexpr auto all = std::to_array<std::string_view>(
      {"built", "up-to-date", "failed-check", "failed", "skipped", "would-run"});
};

struct TaskReport {
  std::string command;
  /// Of its job in the manifest.
  std::string place;
  std::vector<std::string> inputs;
  /// The first one.
  std::string output;
  TaskStatus status = TaskStatus::built;
  /// Why it ran, would run, or did not.
  std::string reason{};
  /// What it printed.
  std::string out{};
  std::string err{};
  /// If it was built or is up to date.
  std::vector<Seen> files{};
};

struct BuildOptions {
  bool dry_run = false;
  bool force = false;
  int shard = 0;
  int shards = 1;
  /// 0 is half of what is available.
  std::size_t memory_bytes = 0;
  /// Unset is .pbrbake-cache beside the manifest.
  std::optional<std::filesystem::path> cache{};
  /// Hears of each task when it is over.
  std::function<void(const TaskReport&)> on_task{};
};

/// Makes the manifest's folder the current one, and forks: see Workers. Returns the most tasks that
/// ran at once. Throws Error, before any work, for a wrong manifest.
int build(const std::filesystem::path& manifest, const Commands& commands,
          const BuildOptions& options, const Context& context);

}  // namespace pbrbake
