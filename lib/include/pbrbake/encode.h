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

/// How a GPU stores texels. Colour in `rgba8`, `bc1` and `bc3` is sRGB-encoded.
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
};
template <>
struct Names<TexelFormat> {
  static constexpr auto all =
      std::to_array<std::string_view>({"rgba16f", "rgba32f", "r11g11b10f", "rgb9e5", "rgbm",
                                       "rgba8", "bc1", "bc3", "bc4", "bc5", "bc6h"});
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
  /// Unset is rgba16f, or whatever the container has.
  std::optional<TexelFormat> format{};
  Quality quality = Quality::standard;
  /// For formats that end at 1: values are divided by this, and the shader multiplies by it. Unset
  /// is 256 for RGBM, the scale of least error for a BC1 cube that is prefiltered or goes above 1,
  /// and otherwise 1.
  std::optional<double> range_scale{};
  /// BC1 only: texels with less alpha than this become transparent. Unset keeps all opaque.
  std::optional<double> alpha_cutoff{};
};

/// Texels as a graphics API takes them.
struct EncodedTexture {
  TexelFormat format = TexelFormat::rgba16f;
  bool srgb = false;
  float range_scale = 1;
  /// Largest first. A level is its faces in order, and a face is its rows of texels or of 4×4
  /// blocks from the top, without padding.
  std::vector<std::span<const std::uint8_t>> levels{};
  /// For each level, the share of its light, 0..1, that lay above what the format holds.
  std::vector<double> light_lost{};
  /// Keeps `levels` alive.
  std::shared_ptr<const void> memory{};
};

/// Rounds each texel to the nearest that the format has, or compresses it. Negative values and NaN
/// become 0, except in rgba32f. Lost light and lost channels are reported in warnings.
/// Throws Error for an option that is out of range or means nothing to the format.
[[nodiscard]] EncodedTexture encode(const Texture& texture, const EncodeOptions& options,
                                    const Context& context = {});

/// The block format that suits a texture: BC6H for colour above 1, BC3 if there is alpha, BC5 for
/// normals, BC4 for grey data, and otherwise BC1.
[[nodiscard]] TexelFormat suitable_block_format(const Texture& texture,
                                                const Context& context = {});

}  // namespace pbrbake
