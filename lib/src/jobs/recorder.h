#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "core/file_log.h"

namespace pbrbake {

/// 32 hexadecimal digits.
[[nodiscard]] std::string hash_of(std::string_view bytes);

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

  /// Puts the outputs in the order of their paths, and returns those.
  std::vector<std::string> sort_outputs();

  /// For Make and Ninja. An empty `target` is the first file that was written, or else `depfile`.
  void write_depfile(const std::filesystem::path& depfile, std::string target,
                     const Context& context);

 private:
  [[nodiscard]] bool is_output(const std::string& path) const;

  std::mutex mutex_;
  /// A file's stamp, or a folder's hash, from before it was read.
  std::map<std::pair<std::string, Dependency>, std::string> reads_;
  std::vector<FileStamp> written_;
};

}  // namespace pbrbake
