#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "codec/block_decode.h"
#include "codec/block_partitions.h"
#include "codec/packed_texels.h"

/// The layout of a BC6H block, as Khronos's ARB_texture_compression_bptc gives it.
namespace pbrbake {

__extension__ using BlockBits = unsigned __int128;

/// Takes the fields of a BC6H or BC7 block in turn, from the lowest bit up.
class BitReader {
 public:
  explicit BitReader(const std::uint8_t* bytes) : bits_(load_word<BlockBits>(bytes)) {}

  int operator()(int count) {
    const int value = static_cast<int>(bits_) & ((1 << count) - 1);
    bits_ >>= count;
    return value;
  }

 private:
  BlockBits bits_;
};

/// Removes a bit that is 0, such as the top one of an anchor's index.
inline std::uint64_t without_bit(std::uint64_t bits, int bit) {
  const std::uint64_t below = (std::uint64_t{1} << bit) - 1;
  return (bits & below) | (bits & ~below) >> 1;
}

struct Bc6hMode {
  int number;  ///< The block's lowest two bits, or five if those are 2 or 3.
  int bits;    ///< Of the first endpoint.
  /// Of each channel of the others. If fewer than `bits`, they hold differences from the first.
  std::array<int, 3> other_bits;
  /// Runs of bits, in the order stored: channel, endpoint, lowest bit and length, in hexadecimal.
  std::string_view runs;
};

inline constexpr int bc6h_one_region_modes = 4;  ///< They come first.
inline constexpr auto bc6h_modes = std::to_array<Bc6hMode>({
    {3, 10, {10, 10, 10}, "r00A g00A b00A r10A g10A b10A"},
    {7, 11, {9, 9, 9}, "r00A g00A b00A r109 r0A1 g109 g0A1 b109 b0A1"},
    {11, 12, {8, 8, 8}, "r00A g00A b00A r108 r0B1 r0A1 g108 g0B1 g0A1 b108 b0B1 b0A1"},
    {15,
     16,
     {4, 4, 4},
     "r00A g00A b00A r104 r0F1 r0E1 r0D1 r0C1 r0B1 r0A1 g104 g0F1 g0E1 g0D1 g0C1 g0B1 g0A1 b104 "
     "b0F1 b0E1 b0D1 b0C1 b0B1 b0A1"},
    {30,
     6,
     {6, 6, 6},
     "r006 g341 b301 b311 b241 g006 g251 b251 b321 g241 b006 g351 b331 b351 b341 r106 g204 g106 "
     "g304 b106 b204 r206 r306"},
    {1,
     7,
     {6, 6, 6},
     "g251 g341 g351 r007 b301 b311 b241 g007 b251 b321 g241 b007 b331 b351 b341 r106 g204 g106 "
     "g304 b106 b204 r206 r306"},
    {18,
     8,
     {6, 5, 5},
     "r008 g341 b241 g008 b321 g241 b008 b331 b341 r106 g204 g105 b301 g304 b105 b311 b204 r206 "
     "r306"},
    {22,
     8,
     {5, 6, 5},
     "r008 b301 b241 g008 g251 g241 b008 g351 b341 r105 g341 g204 g106 g304 b105 b311 b204 r205 "
     "b321 r305 b331"},
    {26,
     8,
     {5, 5, 6},
     "r008 b311 b241 g008 b251 g241 b008 b351 b341 r105 g341 g204 g105 b301 g304 b106 b204 r205 "
     "b321 r305 b331"},
    {14,
     9,
     {5, 5, 5},
     "r009 b241 g009 g241 b009 b341 r105 g341 g204 g105 b301 g304 b105 b311 b204 r205 b321 r305 "
     "b331"},
    {0,
     10,
     {5, 5, 5},
     "g241 b241 b341 r00A g00A b00A r105 g341 g204 g105 b301 g304 b105 b311 b204 r205 b321 r305 "
     "b331"},
    {2,
     11,
     {5, 4, 4},
     "r00A g00A b00A r105 r0A1 g204 g104 g0A1 b301 g304 b104 b0A1 b311 b204 r205 b321 r305 b331"},
    {6,
     11,
     {4, 5, 4},
     "r00A g00A b00A r104 r0A1 g341 g204 g105 g0A1 g304 b104 b0A1 b311 b204 r204 b301 b321 r304 "
     "g241 b331"},
    {10,
     11,
     {4, 4, 5},
     "r00A g00A b00A r104 r0A1 b241 g204 g104 g0A1 b301 g304 b105 b0A1 b204 r204 b311 b321 r304 "
     "b341 b331"},
});

inline constexpr std::size_t bc6h_partition_count = 32;

/// A block's fields.
struct Bc6hBlock {
  int mode = 0;  ///< In `bc6h_modes`.
  int partition = 0;
  /// By endpoint and channel, each of `bits` bits: differences are resolved.
  std::array<std::array<int, 3>, 4> ends{};
  /// From the lowest bit up, 4 bits for each texel with one region and 3 with two.
  std::uint64_t indices = 0;
};

/// The low and the high 64 bits.
[[nodiscard]] std::array<std::uint64_t, 2> pack_bc6h(const Bc6hBlock& block);

/// A block of a reserved mode is black.
[[nodiscard]] BlockTexels decode_bc6h(const std::uint8_t* bytes);
[[nodiscard]] BlockTexels decode_signed_bc6h(const std::uint8_t* bytes);

}  // namespace pbrbake
