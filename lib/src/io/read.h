#pragma once

#include "io/decoded.h"

namespace pbrbake {

/// Recognises a file by its content and reads it as it is stored. `layer` is as in LoadOptions.
[[nodiscard]] Decoded decode(const InputFile& file, std::string_view layer, const Context& context);

/// Repairs its values, settles its usage and makes it linear.
void interpret(Decoded& decoded, const LoadOptions& options, const Context& context);

/// Turns floats that are unit vectors n into (n + 1)/2.
void pack_signed_normals(Decoded& decoded, const Context& context);

/// Gives linear colour the primaries of Rec. 709.
void convert_primaries(Decoded& decoded, const Context& context);

/// Reads a file of any format, repairs its values and makes them linear. Errors and warnings name
/// the file.
[[nodiscard]] Decoded read_linear(const std::filesystem::path& path, const LoadOptions& options,
                                  const Context& context);

/// How the options take this image. A file that holds a cube as such gives a vertical strip.
[[nodiscard]] Layout layout_of(const Decoded& decoded, const LoadOptions& options);

}  // namespace pbrbake
