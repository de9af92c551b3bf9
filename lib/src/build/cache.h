#pragma once

#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>

#include "jobs/recorder.h"

namespace pbrbake {

/// What a task read and wrote when it last ran.
struct CacheEntry {
  /// Hashes of the program and of the job's options. `options` is empty if the task failed.
  std::string program{};
  std::string options{};
  std::vector<FileStamp> inputs{};
  std::vector<FileStamp> outputs{};
  /// As in Cache.
  std::string manifest{};
  /// The inputs that its job's patterns gave.
  std::vector<std::string> given{};
  /// Outputs of its earlier runs that are still there.
  std::vector<FileStamp> left{};
  /// Its warnings, until a build has shown them.
  std::vector<Diagnostic> warnings{};
};

/// For the cache and the workers, which keep all of a diagnostic.
[[nodiscard]] nlohmann::ordered_json packed(const std::vector<Diagnostic>& diagnostics);
[[nodiscard]] std::vector<Diagnostic> diagnostics_in(const nlohmann::ordered_json& json);

/// A folder with one file for each task, so that no two processes write the same one. If an entry
/// is missing or damaged, its task only runs again.
struct Cache {
  std::filesystem::path folder;
  /// The manifest's folder, where the paths in the entries start.
  std::filesystem::path root;
  /// The hash of the program that runs the tasks.
  std::string program;
  /// The path from `folder` to the manifest, as several may share a cache.
  std::string manifest;

  [[nodiscard]] std::optional<CacheEntry> find(const std::string& id) const;
  void store(const std::string& id, const CacheEntry& entry) const;

  /// Why the task with this entry must run, or nothing. With `may_write`, fresh stamps are stored,
  /// so that the next check reads no file.
  [[nodiscard]] std::string check(const std::string& id, std::string_view options, CacheEntry entry,
                                  bool may_write) const;
  /// Call it once the entry's warnings have been shown.
  void forget_warnings(const std::string& id) const;

  /// Makes the folder. Throws Error if it cannot be written.
  void prepare() const;
  /// Waits until no other process holds the task, and holds it as long as the result lives.
  [[nodiscard]] std::shared_ptr<void> lock(const std::string& id) const;
};

}  // namespace pbrbake
