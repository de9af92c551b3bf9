#pragma once

#include "command.h"
#include "pbrbake/io.h"

namespace pbrbake::cli {

/// How input files are to be read.
[[nodiscard]] std::vector<Flag> load_flags(LoadOptions& options);

/// The flags of a command that reads an environment, adjusts it and writes the result.
struct FileFlags {
  std::vector<std::filesystem::path> inputs;
  std::filesystem::path output;
  LoadOptions load;
  SaveOptions save;
  Adjustment adjustment;

  /// The inputs and the output, then `own`, then the rest.
  [[nodiscard]] std::vector<Flag> around(const std::vector<Flag>& own);
};

}  // namespace pbrbake::cli
