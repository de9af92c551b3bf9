#pragma once

#include "io/part_writer.h"
#include "io/raster.h"

/// Compresses a large picture of integers without ever holding all of it as floats.
namespace pbrbake {

/// Whether a picture is large enough to gain from this, and has a size and an alpha that allow it.
[[nodiscard]] bool suits_bands(const Raster& picture);

/// These rows of a picture, as a picture.
[[nodiscard]] Raster rows_from(const Raster& picture, std::span<const int> rows);

/// Some rows to make the choices by: an even sample, and rows that show each use of a channel.
[[nodiscard]] Raster telling_rows(const Raster& picture);

/// Adds so many levels to `writer`. `as_texture` makes some of the picture's rows linear.
/// The picture's texels are used up.
void add_in_bands(const Raster& picture, int levels, const MipOptions& filtering,
                  const std::function<Texture(const Raster& rows)>& as_texture, PartWriter& writer,
                  const Context& context);

}  // namespace pbrbake
