#pragma once

#include <filesystem>
#include <functional>
#include <string_view>
#include <vector>

#include "pbrbake/error.h"

namespace pbrbake {

class FileLog;
class OutputFiles;

/// How a call runs and where it reports. Nothing here changes a result.
struct Context {
  /// The most threads to use; 0 means every core.
  int threads = 0;
  /// Hears of anything that was repaired or lost. Called on the calling thread.
  std::function<void(std::string_view message)> on_warning{};
  /// Hears the share of a long step that is done, rising to 1. Called on any thread, but never on
  /// two at once. An exception thrown here cancels the step and reaches its caller.
  std::function<void(std::string_view step, double done)> on_progress{};
  /// A file that claims more texels in one image is refused before memory is taken. Up to 2³¹ − 1.
  long long max_texels = 1LL << 29;
  /// The program that runs the tasks of a build. Empty is the pbrbake on the PATH.
  std::filesystem::path worker{};
  /// Set by the library, where it records what a job reads and writes. Leave it as it is.
  FileLog* file_log = nullptr;
  /// Models and materials may refer to files in these folders too, beside those of their projects.
  std::vector<std::filesystem::path> allowed_paths{};
  /// Set by the library, where several steps write one set of files. Leave it as it is.
  OutputFiles* outputs = nullptr;
  /// Set by the library, from LoadOptions.
  bool salvage = false;
  /// Hears the same warnings as `on_warning`, as values.
  std::function<void(const Diagnostic&)> on_diagnostic{};
};

}  // namespace pbrbake
