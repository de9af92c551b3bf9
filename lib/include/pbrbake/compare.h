#pragma once

#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/texture.h"

namespace pbrbake {

/// The error of a value, as a fraction, is |value − reference| / (|reference| + 1 % of the mean of
/// |reference|). That of alpha is the plain difference, and that of a NaN is the largest float.
struct LevelError {
  double rms = 0;    ///< Over the texels, in whichever channel is worst.
  double worst = 0;  ///< Of any texel and channel.
  int worst_face = 0;
  int worst_x = 0;
  int worst_y = 0;
};

struct Comparison {
  std::vector<LevelError> levels{};
  /// The error of every texel and channel, in the shape of the textures.
  Texture errors{};
};

/// Compares colour and alpha, level by level. Throws Error if shapes, sizes or level counts differ.
[[nodiscard]] Comparison compare(const Texture& texture, const Texture& reference,
                                 const Context& context = {});

/// A picture of all levels of `Comparison::errors`, by the worst channel: black for none, blue at
/// 0.01 %, green at 0.1 %, yellow at 1 %, red at 10 % and white from 100 %.
[[nodiscard]] Texture error_sheet(const Texture& errors, const Context& context = {});

}  // namespace pbrbake
