#pragma once

#include "io/decoded.h"

namespace pbrbake {

/// Recognises a file by its content and reads it as it is stored. `layer` and `whole_stack` are as
/// in LoadOptions.
[[nodiscard]] Decoded decode(const InputFile& file, std::string_view layer, const Context& context,
                             bool whole_stack = false);

/// Settles its layout and usage, repairs its values, and makes them linear with straight alpha.
void interpret(Decoded& decoded, const LoadOptions& options, const Context& context);

/// Removes the alpha channel if the file says that it means nothing.
void drop_void_alpha(Decoded& decoded);

/// Whether its values are multiplied by its alpha, if they are for this use.
[[nodiscard]] bool is_multiplied(const Decoded& decoded, Usage usage);
void undo_multiplication(Decoded& decoded, const Context& context);

/// Turns floats that are unit vectors n into (n + 1)/2.
void pack_signed_normals(Decoded& decoded, const Context& context);

/// Gives linear colour the primaries of Rec. 709.
void convert_primaries(Decoded& decoded, const Context& context);

/// `largest` is what infinity became.
void warn_of(const Mended& mended, float largest, const Context& context);

/// Leaves each level RGB, or RGBA if any is translucent and that is wanted.
void settle_channels(std::span<Image> levels, const LoadOptions& options, const Context& context);

/// Reads a file of any format, repairs its values and makes them linear. Errors and warnings name
/// the file.
[[nodiscard]] Decoded read_linear(const std::filesystem::path& path, const LoadOptions& options,
                                  const Context& context);

}  // namespace pbrbake
