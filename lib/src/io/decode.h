#pragma once

#include "io/decoded.h"

/// The first step of the way in: from a file, or from texels in memory, to a Decoded.
namespace pbrbake {

/// The container of an Input that is no file.
inline constexpr std::string_view memory_container = "memory";

/// Recognises a file by its content. `layer` picks the part of an OpenEXR file. Of an array, all is
/// read. Throws Error with the cause alone.
[[nodiscard]] Decoded decode_file(const InputFile& file, std::string_view layer,
                                  const Context& context);

/// Of the options, it heeds only `layer` and whether damage matters. Errors and warnings name the
/// input.
[[nodiscard]] Decoded decode(const Input& input, const LoadOptions& options,
                             const Context& context);
[[nodiscard]] Decoded decode(const InputFile& file, const LoadOptions& options,
                             const Context& context);

/// One picture, or six faces in the order given. Throws Error for any other number.
[[nodiscard]] std::vector<Decoded> decode_all(const Inputs& inputs, const LoadOptions& options,
                                              const Context& context);

}  // namespace pbrbake
