#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "core/file_observer.h"
#include "pbrbake/context.h"

namespace pbrbake {

/// 32 hexadecimal digits.
[[nodiscard]] std::string hash_of(std::string_view bytes);

/// A file or a folder as it was at some time.
struct Seen {
  std::string path;
  Look look = Look::content;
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
class Recorder final : public FileObserver {
 public:
  explicit Recorder(std::string tag = {}) : tag_(std::move(tag)) {}

  void looks_at(const std::filesystem::path& path, Look look) override;
  void wrote(const std::filesystem::path& file, std::string_view format) override;
  [[nodiscard]] std::string tag() const override { return tag_; }

  /// With hashes, and without what was also written. A file that changed meanwhile gets a hash that
  /// nothing has.
  [[nodiscard]] std::vector<Seen> inputs() const;
  [[nodiscard]] std::vector<Seen> outputs() const;

  /// For Make and Ninja. An empty `target` is the first file that was written, or else `depfile`.
  void write_depfile(const std::filesystem::path& depfile, std::string target,
                     const Context& context);

 private:
  [[nodiscard]] bool is_output(const std::string& path) const;

  std::string tag_;
  std::mutex mutex_;
  /// A file's stamp, or a folder's hash.
  std::map<std::pair<std::string, Look>, std::string> looks_;
  std::vector<Seen> written_;
};

}  // namespace pbrbake
