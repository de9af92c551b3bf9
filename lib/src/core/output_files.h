#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <set>
#include <vector>

#include "core/file_log.h"
#include "core/input_file.h"

namespace pbrbake {

/// Throws Error if writing `path` would replace one of `keep`, or anything that is not a file.
void check_replaceable(const std::filesystem::path& path,
                       const std::vector<std::filesystem::path>& keep);

/// Whether the file is there and nobody is meant to change it. Perforce locks files that way.
[[nodiscard]] bool is_read_only(const std::filesystem::path& file);

/// Throws Error, with the cause alone, if the file cannot be read.
[[nodiscard]] bool has_content(const std::filesystem::path& file, const std::vector<Bytes>& parts);

/// Files that appear whole and together, or not at all. Each is written under a hidden name beside
/// its place, and `commit` renames them all. Without a commit, the hidden files are removed.
class OutputFiles {
 public:
  OutputFiles(std::vector<std::filesystem::path> keep, const Context& context)
      : keep_(std::move(keep)), log_(context.file_log), outer_(context.outputs) {}
  OutputFiles(const OutputFiles&) = delete;
  OutputFiles& operator=(const OutputFiles&) = delete;
  ~OutputFiles();

  /// Makes missing folders. Throws Error, naming the file, and also if that is read-only. `format`
  /// is for the FileLog.
  void add(const std::filesystem::path& path, const std::vector<Bytes>& parts,
           std::string_view format = {});
  /// The commit also removes this file, unless it is an input or read-only. Returns whether it
  /// will.
  bool remove(const std::filesystem::path& path);

  /// Files that are committed with the result, on any thread, only join this set.
  [[nodiscard]] Context gathering(Context context) {
    context.outputs = this;
    return context;
  }

  /// As they were added.
  [[nodiscard]] std::vector<std::filesystem::path> paths() const;
  /// Returns `paths`. If one file cannot be put in its place, the others get their old content
  /// back.
  std::vector<std::filesystem::path> commit();

 private:
  /// The files to keep that may be the same file as `path`.
  [[nodiscard]] std::vector<std::filesystem::path> kept_like(const std::filesystem::path& path);
  void claim_name(const StagedFile& file);
  void take_over(OutputFiles& inner);
  void put_in_place();
  void clear();

  /// They move into the next two when an output is first found to exist.
  std::vector<std::filesystem::path> keep_;
  /// Two names of one file have the same time, so an output is compared with few of the inputs.
  std::multimap<std::filesystem::file_time_type, std::filesystem::path> keep_by_time_;
  /// By their own names too, since an input may be saved again during the run.
  std::multimap<std::string, std::filesystem::path> keep_by_name_;
  FileLog* log_;
  OutputFiles* outer_;
  std::mutex mutex_;
  std::vector<StagedFile> staged_;
  std::vector<std::filesystem::path> to_remove_;
  /// Of their targets, as the disk compares them.
  std::set<std::string> names_;
};

/// Writes one file as OutputFiles does.
void write_file(const std::filesystem::path& path, std::string_view content,
                std::vector<std::filesystem::path> keep, const Context& context);

}  // namespace pbrbake
