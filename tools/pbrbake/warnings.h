#pragma once

#include <string>
#include <vector>

#include "pbrbake/error.h"

namespace pbrbake::cli {

/// Says each warning once, with a count. Warnings that differ only in their file and their figures
/// become one, with a line for each file.
[[nodiscard]] std::vector<std::string> without_repeats(const std::vector<Diagnostic>& diagnostics);

}  // namespace pbrbake::cli
