#pragma once

#include "command.h"

namespace pbrbake::cli {

/// The flags for Make and Ninja, which each command that writes files has.
class Depfile {
 public:
  /// None for a command that names no output.
  [[nodiscard]] std::vector<Flag> flags(Command& command);
  ExitStatus run(Command& command, Console& console) const;

 private:
  std::optional<std::filesystem::path> file_;
  std::string target_;
};

}  // namespace pbrbake::cli
