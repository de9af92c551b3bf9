#pragma once

#include "io/decoded.h"

namespace pbrbake {

/// Reads a file as linear radiance: finite and not negative. Errors and warnings name the file.
[[nodiscard]] Decoded read_radiance(const std::filesystem::path& path,
                                    std::optional<Transfer> transfer, const Context& context);

}  // namespace pbrbake
