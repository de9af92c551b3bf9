#pragma once

#include <filesystem>
#include <string>

namespace pbrbake {

/// What of a file or a folder a result depends on.
enum class Look {
  content,
  /// The names of the glTF files in a folder; with those of its pictures; and with those of its
  /// folders.
  models,
  pictures,
  tree,
};

/// Hears of every file that the process reads or writes, for depfiles and the build cache. It is
/// called on any thread. There is one for the process, so that no reader can forget to pass it on.
class FileObserver {
 public:
  FileObserver();
  FileObserver(const FileObserver&) = delete;
  FileObserver& operator=(const FileObserver&) = delete;
  virtual ~FileObserver();

  /// Null unless one exists.
  [[nodiscard]] static FileObserver* current();

  /// Before the look, and also if nothing is there.
  virtual void looks_at(const std::filesystem::path& path, Look look) = 0;
  /// `format` is that of the texels, or empty.
  virtual void wrote(const std::filesystem::path& file, std::string_view format) = 0;
  /// Set if no other process writes the same files with the same tag. Unfinished files then get
  /// names that a later run will use again, so that a killed run leaves nothing behind for long.
  [[nodiscard]] virtual std::string tag() const = 0;
};

inline void note_look(const std::filesystem::path& path, Look look = Look::content) {
  if (FileObserver* observer = FileObserver::current()) observer->looks_at(path, look);
}

}  // namespace pbrbake
