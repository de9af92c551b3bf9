#include "codec/unpack.h"

#include <fmt/core.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstring>

#include "codec/bc6h_block.h"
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

/// Of floats or halves.
int value_bytes(const Packing& packing) {
  return packing.kind == Packing::Kind::floats ? 4 : 2;
}

void unpack_floats(const Packing& packing, std::span<const std::uint8_t> stored, float* values) {
  const int size = value_bytes(packing);
  if (size == 4 && packing.bytes == 4 * packing.channels) {
    std::memcpy(values, stored.data(), stored.size());
    return;
  }
  for (std::size_t at = 0; at < stored.size(); at += packing.bytes, values += packing.channels) {
    for (int from = 0, c = 0; from < packing.bytes; from += size, ++c) {
      values[c] = size == 4 ? read<float>(&stored[at + from])
                            : float_from_half(read<std::uint16_t>(&stored[at + from]));
    }
  }
}

void unpack_blocks(const Packing& packing, std::span<const std::uint8_t> stored, Image& image,
                   int top, int rows) {
  constexpr std::array decoders = {decode_bc1, decode_bc2,  decode_bc3, decode_bc4,
                                   decode_bc5, decode_bc6h, decode_bc7};
  constexpr std::array signed_decoders = {decode_signed_bc4, decode_signed_bc5, decode_signed_bc6h};
  const int number = static_cast<int>(packing.kind) - static_cast<int>(Packing::Kind::bc1);
  const auto decode = packing.is_signed ? signed_decoders.at(number - 3) : decoders.at(number);
  for (int left = 0; left < image.width(); left += 4) {
    const BlockTexels texels = decode(&stored[std::size_t{1} * left / 4 * packing.bytes]);
    for (int y = 0; y < rows; ++y) {
      for (int x = 0; x < std::min(4, image.width() - left); ++x) {
        float* texel = image.texel(left + x, top + y);
        for (int c = 0; c < packing.channels; ++c) texel[c] = texels[4 * y + x][c];
      }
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
  if (kind == Kind::bc6h) return "bc6h";
  if (side() > 1)
    return fmt::format("bc{}", static_cast<int>(kind) - static_cast<int>(Kind::bc1) + 1);
  if (kind != Kind::integers) {
    const int bits = 8 * value_bytes(*this);
    return bits * channels > 8 * bytes ? fmt::format("rg{}f", bits)
                                       : format_name(channels, bits, true);
  }
  const int bits = std::popcount(masks[0]);
  if (channels == 3 && masks[2] == 0) return fmt::format("rg{}", bits);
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
  if (kind == Kind::halves || (kind == Kind::bc6h && is_signed)) return max_half;
  return kind == Kind::r11g11b10f ? 65024.0F : 0.0F;
}

int Packing::integer_range() const {
  if (kind >= Kind::bc1 && kind <= Kind::bc3) return bc1_integer_range;
  if (kind == Kind::bc7) return 255;
  if (kind != Kind::integers) return ends_at_one() ? 1 : 0;
  const auto is_byte = [](std::uint64_t mask) { return std::popcount(mask) == 8; };
  return std::all_of(masks.begin(), masks.begin() + channels, is_byte) ? 255 : 1;
}

void unpack_row(const Packing& packing, std::span<const std::uint8_t> stored, Image& image, int y,
                int rows) {
  float* values = image.texel(0, y);
  switch (packing.kind) {
    case Packing::Kind::floats:
    case Packing::Kind::halves:
      unpack_floats(packing, stored, values);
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
    default:
      unpack_blocks(packing, stored, image, y, rows);
  }
}

}  // namespace pbrbake
