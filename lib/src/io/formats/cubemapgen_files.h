#pragma once

#include <span>

#include "io/encoded.h"
#include "io/record.h"

namespace pbrbake {

enum class D3dFormat { r8g8b8, a8r8g8b8, a16b16g16r16, a16b16g16r16f, a32b32g32r32f };
enum class D3dFile { bmp, jpg, png, dds, dib, hdr, pfm };

/// The largest value that such a file holds.
[[nodiscard]] float ceiling_of(D3dFile file, D3dFormat format);

/// From RGBA levels with this many stacked faces. Values are stored as they are.
[[nodiscard]] Encoded write_d3d_dds(std::span<const Image> levels, int faces, D3dFormat format,
                                    const FileRecord& record);
[[nodiscard]] Encoded write_d3d_picture(const Image& rgba, D3dFile file, D3dFormat format);

}  // namespace pbrbake
