#pragma once

#include <optional>

#include "pbrbake/commands.h"

namespace pbrbake::cli {

/// The call that a command line asks for. Unset if it asked for help or the version, which are then
/// printed. Throws Error for a command line that is wrong.
[[nodiscard]] std::optional<Call> parse_command_line(const std::vector<std::string>& arguments);

}  // namespace pbrbake::cli
