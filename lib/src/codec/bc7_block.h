#pragma once

#include <array>
#include <cstdint>

#include "codec/block_partitions.h"

/// The layout of a BC7 block, as Khronos's ARB_texture_compression_bptc gives it.
namespace pbrbake {

/// All but `regions` and `shared` count bits.
struct Bc7Mode {
  int regions;
  int partition;
  int rotation;
  int selector;
  int colour;
  int alpha;
  /// The lowest bit of each endpoint, which its channels share.
  int low;
  /// Whether both ends of a region have the same lowest bit.
  bool shared;
  int index;
  int second_index;

  [[nodiscard]] constexpr BlockPartition regions_in(int number) const {
    return regions == 1 ? BlockPartition{} : (regions == 2 ? two_regions : three_regions)[number];
  }
};

inline constexpr auto bc7_modes = std::to_array<Bc7Mode>({{3, 4, 0, 0, 4, 0, 1, false, 3, 0},
                                                          {2, 6, 0, 0, 6, 0, 1, true, 3, 0},
                                                          {3, 6, 0, 0, 5, 0, 0, false, 2, 0},
                                                          {2, 6, 0, 0, 7, 0, 1, false, 2, 0},
                                                          {1, 0, 2, 1, 5, 6, 0, false, 2, 3},
                                                          {1, 0, 2, 0, 7, 8, 0, false, 2, 2},
                                                          {1, 0, 0, 0, 7, 7, 1, false, 4, 0},
                                                          {2, 6, 0, 0, 5, 5, 1, false, 2, 0}});

/// A block as up to three lines: one for each region or, in a mode with a rotation, one for three
/// channels and one for the fourth.
struct Bc7Block {
  int mode = 0;
  /// The partition, or the rotation plus 4 times the selector.
  int variant = 0;
  /// Two for each line, as they decode, with red in the lowest byte. The line of a single channel
  /// has it in the place of red.
  std::array<std::uint32_t, 6> ends{};
  /// For each line, the indices of its texels from the lowest bit up, with 0 for other texels. An
  /// anchor may have any index.
  std::array<std::uint64_t, 3> indices{};
};

/// The low and the high 64 bits.
[[nodiscard]] std::array<std::uint64_t, 2> pack_bc7(const Bc7Block& block);

}  // namespace pbrbake
