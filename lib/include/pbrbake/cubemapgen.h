#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "pbrbake/context.h"

namespace pbrbake {

/// Does what ModifiedCubemapgen 1.66 does with these arguments, and returns the files written.
/// docs/cubemapgen.md lists them. No file is replaced until all are written. Throws Error for an
/// unknown flag, a wrong value, and a file that cannot be read or written.
std::vector<std::filesystem::path> run_cubemapgen(const std::vector<std::string>& arguments,
                                                  const Context& context = {});

/// Each flag with its value and its default, one to a line.
[[nodiscard]] std::string cubemapgen_flags();

}  // namespace pbrbake
