#pragma once

#include "io/decoded.h"

namespace pbrbake {

/// Recognises a file by its content and reads it as it is stored.
[[nodiscard]] Decoded decode(const InputFile& file, const Context& context);

/// Reads a file of any format, repairs its values and makes them linear. Errors and warnings name
/// the file.
[[nodiscard]] Decoded read_linear(const std::filesystem::path& path, const LoadOptions& options,
                                  const Context& context);

/// How the options take this image. A file that holds a cube as such gives a vertical strip.
[[nodiscard]] Layout layout_of(const Decoded& decoded, const LoadOptions& options);

}  // namespace pbrbake
