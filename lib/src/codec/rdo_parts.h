#pragma once

#include <optional>
#include <span>

#include "codec/bc6h_block.h"
#include "pbrbake/encode.h"

/// What rate-distortion optimisation knows of each block format. Values are on a scale on which a
/// difference of 1 is about one code of eight bits.
namespace pbrbake {

/// A line that fits some texels, before its ends are rounded.
struct ExactLine {
  Float4 from;
  Float4 to;
  /// The share of the error of `from` that `to` best undoes.
  float pull;
};

/// A block, or one half of it, that is a head with a line and then an index for each texel. If the
/// two do not fit its bytes, the first index lacks its top bit.
struct BlockPart {
  int offset;
  int bytes;
  int head_bits;
  int index_bits;
  /// 1 for each channel that it holds.
  Float4 channels;
  /// Where each index lies on the line, from 0 to 1.
  std::array<float, 16> places;
  /// A line must run from its larger end, in the order of the channels.
  bool descends;
  /// The number of places on the line of these bits, or 0 if they hold more than one line.
  int (*levels_of)(BlockBits bits);
  /// Unset if the line cannot be stored this way round.
  std::optional<BlockBits> (*head_for)(const ExactLine& line);

  [[nodiscard]] int levels() const { return 1 << index_bits; }
  [[nodiscard]] bool has_anchor() const { return head_bits + 16 * index_bits > 8 * bytes; }
  [[nodiscard]] BlockBits head_of(BlockBits bits) const {
    return bits & ((BlockBits{1} << head_bits) - 1);
  }
  /// From the lowest bit up, each of `index_bits`.
  [[nodiscard]] std::uint64_t indices_of(BlockBits bits) const {
    const auto tail = static_cast<std::uint64_t>(bits >> head_bits);
    return has_anchor() ? (tail & 7) | (tail >> 3) << 4 : tail;
  }
  [[nodiscard]] BlockBits joined(BlockBits head, std::uint64_t indices) const {
    return head | BlockBits{has_anchor() ? without_bit(indices, 3) : indices} << head_bits;
  }
  [[nodiscard]] int index_in(std::uint64_t indices, int texel) const {
    return static_cast<int>(indices >> (texel * index_bits)) & (levels() - 1);
  }
};

struct RdoFormat {
  TexelFormat format;
  BlockTexels (*decode)(const std::uint8_t* bytes);
  std::span<const BlockPart> parts;
  /// The squared error that one bit is worth, at a strength of 1.
  float worth;
};

/// Null for a format that cannot be optimised.
[[nodiscard]] const RdoFormat* rdo_format(TexelFormat format);

/// Takes floats to that scale and back. One step is about 1 %.
[[nodiscard]] Float4 to_half_scale(Float4 values);
[[nodiscard]] Float4 from_half_scale(Float4 values);

}  // namespace pbrbake
