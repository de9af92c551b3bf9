#pragma once

#include "io/decoded.h"

/// The first step of the way in: from a file, or from texels in memory, to a Decoded.
namespace pbrbake {

struct Raster;

/// The container of an Input that is no file.
inline constexpr std::string_view memory_container = "memory";

/// Scales its integers to 0..1.
[[nodiscard]] Decoded decode_raster(const Raster& raster, const Record& record,
                                    const Context& context);

/// The texels of a PNG, JPEG, TGA or WebP file that has no record and no gain map. Unset for any
/// other file. Errors and warnings name it.
[[nodiscard]] std::optional<Raster> plain_raster(const InputFile& file, const Context& context);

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
