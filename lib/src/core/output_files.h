#pragma once

#include <filesystem>
#include <set>
#include <vector>

#include "core/input_file.h"

namespace pbrbake {

/// Throws Error if writing `path` would replace one of `keep`, or anything that is not a file.
void check_replaceable(const std::filesystem::path& path,
                       const std::vector<std::filesystem::path>& keep);

/// Files that appear whole or not at all. Each is written under a hidden name beside its place,
/// and `commit` renames them all. Without a commit, the hidden files are removed.
class OutputFiles {
 public:
  OutputFiles(std::vector<std::filesystem::path> keep, const Context& context)
      : keep_(std::move(keep)), log_(context.file_log) {}
  OutputFiles(const OutputFiles&) = delete;
  OutputFiles& operator=(const OutputFiles&) = delete;
  ~OutputFiles();

  /// Makes missing folders. Throws Error, naming the file. `format` is for the FileLog.
  void add(const std::filesystem::path& path, const std::vector<Bytes>& parts,
           std::string_view format = {});
  /// Returns the paths as they were added.
  std::vector<std::filesystem::path> commit();

 private:
  struct Staged {
    std::filesystem::path given;
    std::filesystem::path target;  // With a symbolic link followed.
    std::filesystem::path hidden;
    std::string format;
  };
  std::vector<std::filesystem::path> keep_;
  FileLog* log_;
  std::vector<Staged> staged_;
  /// Of their targets, as the disk compares them.
  std::set<std::string> names_;
};

/// Writes one file as OutputFiles does.
void write_file(const std::filesystem::path& path, std::string_view content,
                std::vector<std::filesystem::path> keep, const Context& context);

}  // namespace pbrbake
