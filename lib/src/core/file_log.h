#pragma once

#include <filesystem>
#include <vector>

#include "pbrbake/context.h"

namespace pbrbake {

/// What a result depends on: a file's content, or the names of certain entries of a folder.
enum class Dependency { content, models, models_and_pictures, models_pictures_and_folders };

/// An output on its way to its place.
struct StagedFile {
  std::filesystem::path given;
  /// With a symbolic link followed.
  std::filesystem::path target;
  /// Empty if the target has the content already.
  std::filesystem::path hidden;
  /// Of the texels, or empty.
  std::string format;
};

/// Hears of every file that a job reads or writes, on any thread, for depfiles and the build cache.
/// InputFile and OutputFiles take the Context that points to it, so no reader can forget it.
class FileLog {
 public:
  virtual ~FileLog() = default;

  /// It is also called for a file that is missing.
  virtual void will_read(const std::filesystem::path& path, Dependency dependency) = 0;
  /// `format` is that of the texels, or empty.
  virtual void wrote(const std::filesystem::path& file, std::string_view format) = 0;

  /// If set, it hears of outputs just before they are put in their places, and may throw.
  std::function<void(const std::vector<StagedFile>& files)> before_writing;
  /// A read-only output that would come out as it is counts as written.
  bool spares_same = false;
  /// Set if no other process writes the same files with the same tag. Unfinished files then get
  /// names that a later run will use again, so that a killed run leaves nothing behind for long.
  std::string tag;
};

inline void log_read(const Context& context, const std::filesystem::path& path,
                     Dependency dependency = Dependency::content) {
  if (context.file_log != nullptr) context.file_log->will_read(path, dependency);
}

}  // namespace pbrbake
