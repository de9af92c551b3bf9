#pragma once

#include <memory>
#include <optional>

#include "jobs/recorder.h"

namespace pbrbake {

/// What a task read and wrote when it last ran.
struct CacheEntry {
  /// Hashes of the program and of the job's options. `options` is empty if the task failed.
  std::string program;
  std::string options;
  std::vector<FileStamp> inputs{};
  std::vector<FileStamp> outputs{};
};

/// A folder with one file for each task, so that no two processes write the same one. If an entry
/// is missing or damaged, its task only runs again.
struct Cache {
  std::filesystem::path folder;
  /// The manifest's folder, where the paths in the entries start.
  std::filesystem::path root;
  /// The hash of the program that runs the tasks.
  std::string program;

  [[nodiscard]] std::optional<CacheEntry> find(const std::string& id) const;
  void store(const std::string& id, const CacheEntry& entry) const;

  /// Why the task must run. If it need not, this is empty and `entry` is its own. With `may_write`,
  /// fresh stamps are stored, so that the next check reads no file.
  [[nodiscard]] std::string check(const std::string& id, std::string_view options,
                                  CacheEntry& entry, bool may_write) const;
  /// Those of `files` that exist, and are not as this task last wrote them.
  [[nodiscard]] std::vector<std::string> foreign_files(
      const std::string& id, const std::vector<std::filesystem::path>& files) const;

  /// Makes the folder. Throws Error if it cannot be written.
  void prepare() const;
  /// Waits until no other process holds the task, and holds it as long as the result lives.
  [[nodiscard]] std::shared_ptr<void> lock(const std::string& id) const;
};

}  // namespace pbrbake
