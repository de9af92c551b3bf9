#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "core/file_log.h"
#include "core/hash.h"

namespace pbrbake {

/// Tells whether a file, or the names in a folder, have changed.
struct FileStamp {
  std::string path;
  Dependency dependency = Dependency::content;
  /// Of the content or the names. Empty if nothing was there.
  std::string hash{};
  /// The file's size, times and inode: while they stay the same, so does the hash. Empty if the
  /// file had only just been changed.
  std::string stamp{};
  std::uintmax_t bytes = 0;
  /// Of an output's texels.
  std::string format{};

  /// Reads the file only if the stamp differs. Returns whether the hash stayed the same. `path`
  /// starts at `root`.
  bool update(const std::filesystem::path& root = {});
};

/// Collects what jobs read and write.
class Recorder final : public FileLog {
 public:
  void will_read(const std::filesystem::path& path, Dependency dependency) override;
  void wrote(const std::filesystem::path& file, std::string_view format) override;

  /// With hashes, and without what was also written. A file that changed meanwhile gets a hash that
  /// no file has.
  [[nodiscard]] std::vector<FileStamp> inputs() const;
  [[nodiscard]] std::vector<FileStamp> outputs() const;

  /// Their paths, but for `except`.
  [[nodiscard]] std::vector<std::string> sorted_outputs(const std::filesystem::path& except) const;

  /// For Make and Ninja. An empty `target` is the first of `outputs`, or else `depfile`.
  void write_depfile(const std::filesystem::path& depfile, std::string target,
                     const std::vector<std::filesystem::path>& outputs,
                     const Context& context) const;

 private:
  [[nodiscard]] bool is_output(const std::string& path) const;

  std::mutex mutex_;
  /// A file's stamp, or a folder's hash, from before it was read.
  std::map<std::pair<std::string, Dependency>, std::string> reads_;
  std::vector<FileStamp> written_;
};

}  // namespace pbrbake
