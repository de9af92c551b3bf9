#pragma once

#include "build/cache.h"

/// Which files a build may replace or remove: those that pbrbake wrote and nobody has edited.
namespace pbrbake {

/// Whether a task may replace the file at `path`, which starts at the cache's root. `entry` is from
/// its last run. `fresh` has the new content, if that is known.
[[nodiscard]] bool may_replace(const Cache& cache, const CacheEntry& entry,
                               const std::filesystem::path& path,
                               const std::filesystem::path& fresh = {});

/// Removes those of `files` that are as they were written, unless it is a dry run, and adds their
/// paths to `removed`. Those that were edited or are read-only stay in `files`, with a warning.
void remove_stale(const Cache& cache, std::vector<FileStamp>& files, bool dry_run,
                  std::vector<std::string>& removed, const Context& context);

/// For a file that is missing: the nearest folder above it that is empty or a dead link, as a disk
/// leaves one while it is not mounted. Empty if the file is there, or seems to have been deleted.
[[nodiscard]] std::string unmounted_folder(const std::filesystem::path& root,
                                           const std::filesystem::path& file);

}  // namespace pbrbake
