#include "codec/block_decode.h"

#include <cstring>

namespace pbrbake {
namespace {

std::uint64_t word_at(const std::uint8_t* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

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

void decode_channel(std::uint64_t word, int channel, BlockTexels& texels) {
  const auto a = static_cast<int>(word & 0xFF);
  const auto b = static_cast<int>(word >> 8 & 0xFF);
  const int steps = a > b ? 7 : 5;
  std::array<float, 8> palette = {
      static_cast<float>(a) / 255, static_cast<float>(b) / 255, 0, 0, 0, 0, 0, 1};
  for (int k = 1; k < steps; ++k) {
    palette[k + 1] = static_cast<float>(a * (steps - k) + b * k) / static_cast<float>(255 * steps);
  }
  for (int i = 0; i < 16; ++i) texels[i][channel] = palette[word >> (16 + 3 * i) & 7];
}

}  // namespace

BlockTexels decode_bc1(const std::uint8_t* bytes) {
  return decode_colour(word_at(bytes), false);
}

BlockTexels decode_bc2(const std::uint8_t* bytes) {
  BlockTexels texels = decode_colour(word_at(bytes + 8), true);
  for (int i = 0; i < 16; ++i)
    texels[i][3] = static_cast<float>(word_at(bytes) >> (4 * i) & 15) / 15;
  return texels;
}

BlockTexels decode_bc3(const std::uint8_t* bytes) {
  BlockTexels texels = decode_colour(word_at(bytes + 8), true);
  decode_channel(word_at(bytes), 3, texels);
  return texels;
}

BlockTexels decode_bc4(const std::uint8_t* bytes) {
  BlockTexels texels;
  texels.fill(Float4{0, 0, 0, 1});
  decode_channel(word_at(bytes), 0, texels);
  return texels;
}

BlockTexels decode_bc5(const std::uint8_t* bytes) {
  BlockTexels texels = decode_bc4(bytes);
  decode_channel(word_at(bytes + 8), 1, texels);
  return texels;
}

}  // namespace pbrbake
