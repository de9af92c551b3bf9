#pragma once

#include "command.h"

namespace pbrbake::cli {

/// The flags for Make and Ninja, which each command that writes files has.
class Depfile {
 public:
  /// The command's flags, and these if it names an output.
  [[nodiscard]] std::vector<Flag> flags(Command& command);
  ExitStatus run(Command& command, Console& console) const;

 private:
  std::optional<std::filesystem::path> file_;
  std::string target_;
  /// The paths that the command's flags were given.
  std::vector<std::filesystem::path> named_;
};

}  // namespace pbrbake::cli
