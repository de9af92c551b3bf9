#pragma once

#include <span>

#include "sphere/overlap.h"

namespace pbrbake {

/// Sums the texels under one patch, and under its images by turns and mirrors about the vertical.
/// Sums are in double, so that neither a large count nor a large value matters.
struct Gathering {
  static constexpr int most_images = 8;

  /// 1, 4 or `most_images`.
  int images;
  /// An overlap's row is at `rows[y * row_step]`.
  const float* const* rows;
  std::ptrdiff_t row_step;
  /// For each column of the source, where each image of it starts in a row.
  const int* offsets;
  /// RGB and a spare number for each image.
  std::array<std::array<double, 4>, most_images> sums;
};

/// Adds to the sums. If there are `results`, the sums times `scale` go there, and start again at 0.
using Gather = void(Gathering& gathering, std::span<const Overlap> overlaps, double scale,
                    float* const* results);

/// The version for this CPU.
[[nodiscard]] Gather* choose_gather();

}  // namespace pbrbake
