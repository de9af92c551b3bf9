#pragma once

#include <span>

#include "pbrbake/encode.h"
#include "platform/float4.h"

namespace pbrbake {

class BlockEncoder;
struct Packing;
struct Storage;

/// One bit field of a texel or a block, as the Khronos Data Format Specification describes it.
struct KhronosSample {
  std::uint32_t offset = 0;
  std::uint32_t bits = 0;
  /// With its qualifiers.
  std::uint32_t channel = 0;
  std::uint32_t lower = 0;
  std::uint32_t upper = 0xFFFFFFFF;
};
inline constexpr std::uint32_t khronos_alpha = 0x0F;
inline constexpr std::uint32_t khronos_float = 0x80;
inline constexpr std::uint32_t khronos_astc = 162;
inline constexpr std::uint32_t khronos_uastc_hdr = 167;
/// The bits of the float 1.
inline constexpr std::uint32_t khronos_one = 0x3F800000;
/// A block of 128 bits that holds signed floats.
inline constexpr KhronosSample khronos_signed_block = {0, 128, khronos_float | 0x40,
                                                       khronos_one | 1U << 31, khronos_one};

/// All that the library knows about one way of storing texels. The table in texel_formats.cpp
/// gives it a size, and its numbers in each graphics API.
struct Codec {
  /// Empty if it is named after its channels, as in "rgb8".
  std::string_view name{};
  int block_width = 1;
  int block_height = 1;
  /// Fills `rows` rows of `image` from `y` on with one row of texels or of blocks.
  void (*unpack)(const Packing& packing, std::span<const std::uint8_t> stored, Image& image, int y,
                 int rows) = nullptr;
  /// Colour values are whole multiples of one over this. 1 if that is not known, and 0 for floats.
  int integer_range = 0;
  /// The largest finite value of a format that has infinities, and otherwise 0.
  float largest = 0;
  /// The colour channels that it keeps, from red on.
  int colours = 3;
  /// What a texture in it holds, unless its file says otherwise.
  Usage usage = Usage::colour;

  // The rest is for codecs that can be written.

  std::optional<TexelFormat> format{};
  /// Encodes an image of `faces` stacked faces.
  void (*encode)(const Image& image, int faces, const Storage& storage,
                 std::span<std::uint8_t> bytes, const Context& context) = nullptr;
  /// For `encode_blocks`: compresses a batch into the first and the second 64 bits of each block.
  void (*compress)(const BlockEncoder& batch,
                   std::array<std::array<std::uint64_t, 16>, 2>& words) = nullptr;
  /// The format that takes its place for values above 1.
  std::optional<TexelFormat> hdr_twin{};
  /// The most that each channel holds.
  Float4 ceiling = {1, 1, 1, 1};
  /// Colour is stored sRGB-encoded.
  bool srgb = false;
  bool keeps_alpha = false;
  /// Its alpha is on or off. It is chosen by an alpha cut-off.
  bool cuts_out = false;
  float usual_range_scale = 1;
  /// OpenGL's type and its size in bytes, for KTX.
  std::uint32_t gl_type = 0;
  std::uint32_t type_size = 1;
  /// The colour model and the samples, for KTX2.
  std::uint32_t khronos_model = 1;
  std::array<KhronosSample, 6> samples{};

  [[nodiscard]] bool has_blocks() const { return block_width > 1; }
  [[nodiscard]] bool is_astc() const { return khronos_model == khronos_astc; }
  [[nodiscard]] bool ends_at_one() const { return integer_range > 0; }
};

// plain_codecs.cpp
extern const Codec float_codec, half_codec, integer_codec, word_codec, red_word_codec,
    signed_integer_codec, rgbm_codec, rgbp_codec, r11g11b10f_codec, rgb9e5_codec;
// bc_codecs.cpp
extern const Codec bc1_codec, bc1_cut_out_codec, bc2_codec, bc3_codec, bc4_codec, bc5_codec,
    bc6h_codec, bc7_codec, signed_bc4_codec, signed_bc5_codec, signed_bc6h_codec, uastc_hdr_codec;
// astc_codecs.cpp: each block size in the order of TexelFormat, and then each for HDR.
inline constexpr std::size_t astc_block_sizes = 14;
extern const std::array<Codec, 2 * astc_block_sizes> astc_codecs;

}  // namespace pbrbake
