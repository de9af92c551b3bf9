#pragma once

#include <span>

#include "codec/block_batch.h"
#include "codec/storage.h"

/// Radiance in BC1. docs/compression.md has the reasons.
namespace pbrbake {

/// Makes the cost of each code's error about the relative error of its radiance, and a change of
/// tint dearer than one of brightness. `floor` is in units of the range scale.
void weigh_radiance(const BlockBatch& codes, float floor, Bc1Weights& weights);

/// Encodes the blocks along the edges of an encoded cube again, so that each texel there errs as
/// its neighbour on the next face does.
void match_seams(const Image& faces, const Storage& storage, std::span<std::uint8_t> bytes);

/// The range scale, of three digits, for which clipping and quantisation together give the least
/// mean squared error over all levels.
[[nodiscard]] float best_range_scale(const TextureView& cube, float floor, const Context& context);

}  // namespace pbrbake
