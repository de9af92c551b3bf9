#pragma once

#include <string>

#include "codec/codec.h"

namespace pbrbake {

/// How texels are stored: one by one, little-endian, or in blocks.
struct Packing {
  const Codec* codec;
  int bytes;  ///< Of a texel or a block.
  /// Where only red and green are stored, there are three, and blue is 0.
  int channels;
  /// For integers, the bits of each channel.
  std::array<std::uint64_t, 4> masks{};

  bool operator==(const Packing&) const = default;

  [[nodiscard]] std::size_t rows(int height) const {
    return (height + codec->block_height - 1) / codec->block_height;
  }
  [[nodiscard]] std::size_t face_bytes(int width, int height) const {
    return rows(height) * bytes * ((width + codec->block_width - 1) / codec->block_width);
  }
  /// Fills an image of so many stacked faces. `stored` gives the bytes of one row of texels or of
  /// blocks, and `done` hears when they are no longer needed.
  void unpack_faces(Image& image, int faces, const Context& context,
                    const std::function<std::span<const std::uint8_t>(int face, int row)>& stored,
                    const std::function<void(std::span<const std::uint8_t>)>& done = {}) const;
  /// The same for bytes that are all in memory. `height` is that of all faces together.
  [[nodiscard]] Image unpacked(std::span<const std::uint8_t> stored, int width, int height,
                               int faces, const Context& context) const;
  [[nodiscard]] bool lacks_blue() const;
  /// Such as "rgba16f" or "r5g6b5".
  [[nodiscard]] std::string name() const;
  /// As in Codec, but it allows for the masks.
  [[nodiscard]] int integer_range() const;
};

/// A format, and its number in each API. 0 means that it has none there.
struct GpuFormat {
  Packing packing;
  bool srgb;
  std::uint32_t vulkan;
  std::uint32_t opengl;  ///< The sized internal format.
  std::uint32_t dxgi;
  std::uint32_t four_cc;  ///< Or a D3DFORMAT.
};

[[nodiscard]] std::span<const GpuFormat> gpu_formats();
/// The format with this number in one API; null if we do not read it.
[[nodiscard]] const GpuFormat* find_gpu_format(std::uint32_t GpuFormat::* api,
                                               std::uint32_t number);
/// The one that is written for these choices; null if there is none.
[[nodiscard]] const GpuFormat* find_gpu_format(TexelFormat format, bool srgb, bool cuts_out);
[[nodiscard]] const Packing& packing_of(TexelFormat format);

constexpr std::uint32_t four_cc_of(std::string_view letters) {
  return letters[0] | letters[1] << 8 | letters[2] << 16 | letters[3] << 24;
}

/// "rgb8", "grey16f" and the like.
[[nodiscard]] std::string format_name(int channels, int bits, bool floating);

}  // namespace pbrbake
