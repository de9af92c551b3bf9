#include "codec/block_decode.h"

#include <algorithm>

#include "codec/packed_texels.h"

namespace pbrbake {
namespace {

Float4 widen_565(int colour) {
  const Int4 codes = {(colour >> 11) * 33 >> 2, (colour >> 5 & 63) * 65 >> 4,
                      (colour & 31) * 33 >> 2, 255};
  return __builtin_convertvector(codes, Float4);
}

BlockTexels decode_colour(std::uint64_t word, bool always_four) {
  const auto first = static_cast<int>(word & 0xFFFF);
  const auto second = static_cast<int>(word >> 16 & 0xFFFF);
  const Float4 a = widen_565(first);
  const Float4 b = widen_565(second);
  const bool four = always_four || first > second;
  const std::array<Float4, 4> palette = {a / 255, b / 255, four ? (a + a + b) / 765 : (a + b) / 510,
                                         four ? (a + b + b) / 765 : Float4{}};
  BlockTexels texels;
  for (int i = 0; i < 16; ++i) texels[i] = palette[word >> (32 + 2 * i) & 3];
  return texels;
}

void decode_channel(std::uint64_t word, int channel, BlockTexels& texels, bool is_signed = false) {
  // Signed codes are shifted to run from −1 to 254, where −1 stands for the same as 0.
  const auto code = [&](int shift) {
    return is_signed ? static_cast<int>((word >> shift & 0xFF) ^ 0x80) - 1
                     : static_cast<int>(word >> shift & 0xFF);
  };
  const int steps = code(0) > code(8) ? 7 : 5;
  const int a = std::max(code(0), 0);
  const int b = std::max(code(8), 0);
  const int top = is_signed ? 254 : 255;
  const auto value_at = [&](int k) {
    return static_cast<float>(a * (steps - k) + b * k) / static_cast<float>(top * steps);
  };
  std::array<float, 8> palette = {value_at(0), value_at(steps), 0, 0, 0, 0, 0, 1};
  for (int k = 1; k < steps; ++k) palette[k + 1] = value_at(k);
  for (int i = 0; i < 16; ++i) texels[i][channel] = palette[word >> (16 + 3 * i) & 7];
}

/// BC4 has one such channel, and BC5 two.
BlockTexels decode_channels(const std::uint8_t* bytes, int count, bool is_signed) {
  BlockTexels texels;
  texels.fill(Float4{0, 0, 0, 1});
  for (int c = 0; c < count; ++c) decode_channel(load_word(bytes + 8 * c), c, texels, is_signed);
  return texels;
}

}  // namespace

BlockTexels decode_bc1(const std::uint8_t* bytes) {
  return decode_colour(load_word(bytes), false);
}

BlockTexels decode_bc2(const std::uint8_t* bytes) {
  BlockTexels texels = decode_colour(load_word(bytes + 8), true);
  for (int i = 0; i < 16; ++i)
    texels[i][3] = static_cast<float>(load_word(bytes) >> (4 * i) & 15) / 15;
  return texels;
}

BlockTexels decode_bc3(const std::uint8_t* bytes) {
  BlockTexels texels = decode_colour(load_word(bytes + 8), true);
  decode_channel(load_word(bytes), 3, texels);
  return texels;
}

BlockTexels decode_bc4(const std::uint8_t* bytes) {
  return decode_channels(bytes, 1, false);
}

BlockTexels decode_bc5(const std::uint8_t* bytes) {
  return decode_channels(bytes, 2, false);
}

BlockTexels decode_signed_bc4(const std::uint8_t* bytes) {
  return decode_channels(bytes, 1, true);
}

BlockTexels decode_signed_bc5(const std::uint8_t* bytes) {
  return decode_channels(bytes, 2, true);
}

}  // namespace pbrbake
