#pragma once

#include <span>

#include "codec/block_batch.h"
#include "codec/storage.h"

/// Radiance in BC1. docs/compression.md has the reasons.
namespace pbrbake {

/// Makes the cost of each code's error about the relative error of its radiance, and a change of
/// tint dearer than one of brightness. `floor` is in units of the range scale.
void weigh_radiance(const BlockBatch& codes, float floor, Bc1Weights& weights);

/// A decoded texel without its sRGB curve.
[[nodiscard]] Float4 bc1_light(Float4 decoded);

/// Improves an encoded image of stacked faces. Least relative error leans towards the dark, so
/// blocks that have lost light get it back. On an edge of a cube, each texel is made to err as its
/// neighbour on the next face does.
void refine_radiance(const Image& image, int faces, const Storage& storage,
                     std::span<std::uint8_t> bytes, const Context& context);

/// The range scale, of three digits, for which clipping and quantisation together give the least
/// mean squared error over all levels.
[[nodiscard]] float best_range_scale(const TextureView& cube, float floor, const Context& context);

struct ScaleAndError {
  float scale;
  /// The RMS error of quantisation over that at the first scale: in the first level or in all
  /// together, whichever has grown more.
  double error_ratio;
};

/// From `least` up in quarters of a stop, for as long as the error is at most doubled.
[[nodiscard]] std::vector<ScaleAndError> affordable_range_scales(const TextureView& cube,
                                                                 float floor, float least,
                                                                 const Context& context);

}  // namespace pbrbake
