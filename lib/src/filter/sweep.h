#pragma once

#include <array>
#include <span>

#include "filter/kernel.h"
#include "filter/node.h"

namespace pbrbake {

/// A tile is evaluated at 4×4 points: one AVX-512 vector, or two of AVX2.
inline constexpr int tile_side = 4;
inline constexpr int tile_points = tile_side * tile_side;

/// x, y and z, or R, G and B, of each point of a tile.
struct alignas(64) TileValues : std::array<std::array<float, tile_points>, 3> {};

/// Sets `sums` to ∫ K L dω over the nodes, for each of the unit `directions`.
using Sweep = void(const Kernel& kernel, std::span<const Node* const> nodes,
                   const TileValues& directions, TileValues& sums);

/// The version for this CPU.
[[nodiscard]] Sweep* choose_sweep();

}  // namespace pbrbake
