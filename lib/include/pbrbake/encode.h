#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/names.h"
#include "pbrbake/texture.h"

namespace pbrbake {

/// How a GPU stores texels. Colour in `rgba8`, `bc1`, `bc3`, `bc7` and plain ASTC is sRGB-encoded.
enum class TexelFormat {
  rgba16f,
  rgba32f,
  r11g11b10f,
  rgb9e5,
  rgbm,  ///< Four bytes that stand for (rgb·a)² times the range scale.
  rgba8,
  bc1,   ///< DXT1.
  bc3,   ///< DXT5.
  bc4,   ///< Red alone.
  bc5,   ///< Red and green.
  bc6h,  ///< Unsigned.
  bc6h_signed,
  bc7,
  // For values above 1, each of these gives way to its HDR twin, unless a range scale is given.
  astc4x4,
  astc5x4,
  astc5x5,
  astc6x5,
  astc6x6,
  astc8x5,
  astc8x6,
  astc8x8,
  astc10x5,
  astc10x6,
  astc10x8,
  astc10x10,
  astc12x10,
  astc12x12,
  // Their alpha still ends at 1.
  astc4x4_hdr,
  astc5x4_hdr,
  astc5x5_hdr,
  astc6x5_hdr,
  astc6x6_hdr,
  astc8x5_hdr,
  astc8x6_hdr,
  astc8x8_hdr,
  astc10x5_hdr,
  astc10x6_hdr,
  astc10x8_hdr,
  astc10x10_hdr,
  astc12x10_hdr,
  astc12x12_hdr,
  rgbp,  ///< PlayCanvas's four bytes, which stand for (rgb·(1 − 7a/8))² times the range scale.
  /// Integers of 16 bits. No GPU decodes them from sRGB, so colour is linear, except in a PNG.
  rgba16,
  r16,  ///< Red alone.
  /// Basis Universal's UASTC HDR 4×4: the part of astc4x4_hdr that transcodes to BC6H. No alpha.
  uastc_hdr,
};
template <>
struct Names<TexelFormat> {
  static constexpr auto all = std::to_array<std::string_view>(
      {"rgba16f",       "rgba32f",      "r11g11b10f",   "rgb9e5",        "rgbm",
       "rgba8",         "bc1",          "bc3",          "bc4",           "bc5",
       "bc6h",          "bc6h-signed",  "bc7",          "astc4x4",       "astc5x4",
       "astc5x5",       "astc6x5",      "astc6x6",      "astc8x5",       "astc8x6",
       "astc8x8",       "astc10x5",     "astc10x6",     "astc10x8",      "astc10x10",
       "astc12x10",     "astc12x12",    "astc4x4-hdr",  "astc5x4-hdr",   "astc5x5-hdr",
       "astc6x5-hdr",   "astc6x6-hdr",  "astc8x5-hdr",  "astc8x6-hdr",   "astc8x8-hdr",
       "astc10x5-hdr",  "astc10x6-hdr", "astc10x8-hdr", "astc10x10-hdr", "astc12x10-hdr",
       "astc12x12-hdr", "rgbp",         "rgba16",       "r16",           "uastc-hdr"});
  static constexpr auto aliases =
      std::to_array<Alias<TexelFormat>>({{"dxt1", TexelFormat::bc1},
                                         {"dxt5", TexelFormat::bc3},
                                         {"half", TexelFormat::rgba16f},
                                         {"full", TexelFormat::rgba32f}});
};

/// How long block compression searches.
enum class Quality { fast, standard, best };
template <>
struct Names<Quality> {
  static constexpr auto all = std::to_array<std::string_view>({"fast", "default", "best"});
};

struct EncodeOptions {
  /// Unset is rgba16f, or rgba32f for values that halves cannot hold, or what the container has.
  std::optional<TexelFormat> format{};
  Quality quality = Quality::standard;
  /// For formats that end at 1: values are divided by this, and the shader multiplies by it. Unset
  /// is 256 for RGBM, 64 for RGBP, the scale of least error for a BC1 cube that is prefiltered or
  /// goes above 1, and otherwise 1.
  std::optional<double> range_scale{};
  /// BC1 only: texels with less alpha than this become transparent, and mips keep their coverage.
  /// Unset keeps all opaque.
  std::optional<double> alpha_cutoff{};
  /// Changes each level's alpha so that, once encoded, the share of its texels that reach this is
  /// that of the source's first level. For BC1 it is the cut-off too.
  std::optional<double> keep_coverage{};
  /// Light above the format's ceiling is cut off, with a warning, and not moved.
  bool clip = false;
  /// rgba16f keeps negative values too.
  bool keep_sign = false;
  /// Without a format, a Texture is saved as `convert` would write it, and not as halves or bytes.
  bool keep_depth = false;
  /// For BC1 and BC3 to BC7: trades error for a smaller size after zstd. 0 is off, 1 is hard to
  /// see, and 8 is strong.
  double rdo = 0;
};

/// Texels as a graphics API takes them.
struct EncodedTexture {
  TexelFormat format = TexelFormat::rgba16f;
  bool srgb = false;
  float range_scale = 1;
  /// Largest first. A level is its layers, faces or slices in order, and a face is its rows of
  /// texels or of blocks from the top, without padding.
  std::vector<std::span<const std::uint8_t>> levels{};
  /// For each level, the share of its light, 0..1, that was cut off.
  std::vector<double> light_lost{};
  /// Keeps `levels` alive.
  std::shared_ptr<const void> memory{};
  /// For each level, the share that lay above the format's ceiling and was moved.
  std::vector<double> light_moved{};
};

/// Rounds each texel to the nearest that the format has, or compresses it. Negative values and NaN
/// become 0, except in rgba32f, and negative ones in signed BC6H or with `keep_sign`. Light above
/// the format's ceiling moves to the nearest texels that have room. Lost channels are reported in
/// warnings. Throws Error if the format cannot hold the light, and for an option that is out of
/// range or means nothing to the format.
[[nodiscard]] EncodedTexture encode(const Texture& texture, const EncodeOptions& options,
                                    const Context& context = {});

/// The GPUs that a texture is for: those with BC7, or those with ASTC. docs/compression.md says
/// which format each gets.
enum class Target { desktop, mobile };
template <>
struct Names<Target> {
  static constexpr auto all = std::to_array<std::string_view>({"desktop", "mobile"});
};

}  // namespace pbrbake
