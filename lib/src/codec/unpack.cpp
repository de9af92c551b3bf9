#include "codec/unpack.h"

#include <fmt/core.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstring>

#include "codec/half.h"

namespace pbrbake {
namespace {

template <typename Word>
Word read(const std::uint8_t* bytes, std::size_t count = sizeof(Word)) {
  Word word = 0;
  std::memcpy(&word, bytes, count);
  return word;
}

void unpack_integers(const Packing& packing, std::span<const std::uint8_t> stored, float* values) {
  for (std::size_t at = 0; at < stored.size(); at += packing.bytes) {
    const auto texel = read<std::uint64_t>(&stored[at], packing.bytes);
    for (int c = 0; c < packing.channels; ++c) {
      const std::uint64_t mask = packing.masks[c];
      *values++ = mask == 0 ? 0 : static_cast<float>(texel & mask) / static_cast<float>(mask);
    }
  }
}

}  // namespace

std::string format_name(int channels, int bits, bool floating) {
  constexpr std::array names = {"grey", "grey-alpha", "rgb", "rgba"};
  return fmt::format("{}{}{}", names.at(channels - 1), bits, floating ? "f" : "");
}

std::string Packing::name() const {
  if (kind == Kind::r11g11b10f) return "r11g11b10f";
  if (kind == Kind::rgb9e5) return "rgb9e5";
  if (kind != Kind::integers) return format_name(channels, 8 * bytes / channels, true);
  const int bits = std::popcount(masks[0]);
  if (channels < 3 || std::all_of(
                          masks.begin(), masks.begin() + channels,
                          [&](std::uint64_t mask) { return std::popcount(mask) == bits; })) {
    return format_name(channels, bits, false);
  }
  std::string result;
  for (int c = 0; c < channels; ++c)
    result += fmt::format("{}{}", "rgba"[c], std::popcount(masks[c]));
  return result;
}

float Packing::largest() const {
  if (kind == Kind::floats) return FLT_MAX;
  if (kind == Kind::halves) return max_half;
  return kind == Kind::r11g11b10f ? 65024.0F : 0.0F;
}

void unpack(const Packing& packing, std::span<const std::uint8_t> stored, float* values) {
  switch (packing.kind) {
    case Packing::Kind::floats:
      std::memcpy(values, stored.data(), stored.size());
      break;
    case Packing::Kind::halves:
      for (std::size_t at = 0; at < stored.size(); at += 2) {
        *values++ = float_from_half(read<std::uint16_t>(&stored[at]));
      }
      break;
    case Packing::Kind::integers:
      unpack_integers(packing, stored, values);
      break;
    case Packing::Kind::r11g11b10f:
      // Each is a half without its sign and its lowest bits.
      for (std::size_t at = 0; at < stored.size(); at += 4) {
        const auto texel = read<std::uint32_t>(&stored[at]);
        *values++ = float_from_half(texel << 4 & 0x7FF0);
        *values++ = float_from_half(texel >> 7 & 0x7FF0);
        *values++ = float_from_half(texel >> 17 & 0x7FE0);
      }
      break;
    case Packing::Kind::rgb9e5:
      for (std::size_t at = 0; at < stored.size(); at += 4) {
        const auto texel = read<std::uint32_t>(&stored[at]);
        const float scale = std::ldexp(1.0F, static_cast<int>(texel >> 27) - 24);
        for (const int shift : {0, 9, 18})
          *values++ = static_cast<float>(texel >> shift & 0x1FF) * scale;
      }
      break;
  }
}

}  // namespace pbrbake
