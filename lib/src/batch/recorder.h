#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "core/file_log.h"
#include "pbrbake/context.h"

namespace pbrbake {

/// 32 hexadecimal digits.
[[nodiscard]] std::string hash_of(std::string_view bytes);

/// A file or a folder as it was at some time.
struct Seen {
  std::string path;
  Dependency look = Dependency::content;
  /// Of the content or the names. Empty if nothing was there.
  std::string hash{};
  /// Its size, times and inode: while they stay, so does the hash. Empty if they are too fresh to
  /// tell.
  std::string stamp{};
  std::uintmax_t bytes = 0;
  /// Of an output's texels.
  std::string format{};

  /// Reads the file only if the stamp differs. Returns whether the hash stayed.
  bool update();
};

/// Collects what the process reads and writes while it exists.
class Recorder final : public FileLog {
 public:
  explicit Recorder(std::string name = {}) { tag = std::move(name); }

  void will_read(const std::filesystem::path& path, Dependency look) override;
  void wrote(const std::filesystem::path& file, std::string_view format, bool replaced) override;

  /// With hashes, and without what was also written. A file that changed meanwhile gets a hash that
  /// nothing has.
  [[nodiscard]] std::vector<Seen> inputs() const;
  [[nodiscard]] std::vector<Seen> outputs() const;

  /// For Make and Ninja. An empty `target` is the first file that was written, or else `depfile`.
  void write_depfile(const std::filesystem::path& depfile, std::string target,
                     const Context& context);

 private:
  [[nodiscard]] bool is_output(const std::string& path) const;

  std::mutex mutex_;
  /// A file's stamp, or a folder's hash.
  std::map<std::pair<std::string, Dependency>, std::string> looks_;
  std::vector<Seen> written_;
};

}  // namespace pbrbake
