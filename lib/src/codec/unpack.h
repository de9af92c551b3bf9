#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>

namespace pbrbake {

/// How an uncompressed, little-endian texel is stored.
struct Packing {
  enum class Kind { floats, halves, integers, r11g11b10f, rgb9e5 };

  Kind kind;
  int bytes;
  int channels;
  /// For integers, the bits of each channel.
  std::array<std::uint64_t, 4> masks{};

  /// Such as "rgba16f" or "r5g6b5".
  [[nodiscard]] std::string name() const;
  /// The largest finite value of a format that has infinities, and otherwise 0.
  [[nodiscard]] float largest() const;
};

/// Writes `packing.channels` floats for each texel of `stored`. Integers are scaled to 0..1.
void unpack(const Packing& packing, std::span<const std::uint8_t> stored, float* values);

/// "rgb8", "grey16f" and the like.
[[nodiscard]] std::string format_name(int channels, int bits, bool floating);

}  // namespace pbrbake
