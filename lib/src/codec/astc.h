#pragma once

#include <span>

#include "codec/codec.h"

/// Rows of ASTC blocks, by Arm's astcenc. Each function throws Error if that cannot be loaded.
namespace pbrbake {

inline constexpr int astc_block_bytes = 16;

/// Compresses up to one block's height of RGBA texels. LDR values are from 0 to 1, and already
/// sRGB-encoded if `srgb` is set.
void compress_astc(const Codec& codec, bool srgb, Quality quality, Image& rows,
                   std::span<std::uint8_t> blocks);

/// Fills `rows` rows of an RGBA image from `top` on.
void unpack_astc(const Packing& packing, std::span<const std::uint8_t> blocks, Image& image,
                 int top, int rows);

/// Whether any of these blocks needs the HDR profile.
[[nodiscard]] bool has_hdr_blocks(const Codec& codec, std::span<const std::uint8_t> blocks);

}  // namespace pbrbake
