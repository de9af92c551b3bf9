#pragma once

#include <span>

#include "io/decoded.h"
#include "io/encoded.h"

/// One reader for each file format, and a writer for some. The DDS and EXR readers leave some
/// variants to OpenImageIO.
namespace pbrbake {

[[nodiscard]] Decoded read_hdr(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_pfm(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_png(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_jpeg(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_tga(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_dds(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_exr(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_with_oiio(const InputFile& file, int levels, const Context& context);

/// TGA has no signature: this asks whether the header makes sense.
[[nodiscard]] bool looks_like_tga(Bytes bytes);
/// Whether the OpenImageIO module is there. The first call loads it, which is slow.
[[nodiscard]] bool oiio_available();

using Record = std::optional<BakeRecord>;

[[nodiscard]] Encoded write_hdr(const Image& image, const Record& record);
[[nodiscard]] Encoded write_png(const Image& image, const Record& record);
[[nodiscard]] Encoded write_exr(const Image& image, TexelFormat format, const Record& record);
[[nodiscard]] Encoded write_dds(Shape shape, std::span<const Image* const> levels,
                                TexelFormat format, const Record& record, const Context& context);

}  // namespace pbrbake
