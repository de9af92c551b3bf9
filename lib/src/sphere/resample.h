#pragma once

#include "core/vector.h"
#include "pbrbake/context.h"
#include "pbrbake/environment.h"
#include "pbrbake/recipe.h"

namespace pbrbake {

struct ResampleTarget {
  Shape shape = Shape::cube;
  /// The size of one cube face, or of the whole panorama.
  int width = 0;
  int height = 0;
  Edge edge = Edge::none;
  Mat3 source_from_result{};
};

/// Each new texel is the mean of the source over its own solid angle. The source is RGB or RGBA.
[[nodiscard]] Image resample(Shape shape, const Image& source, const ResampleTarget& target,
                             const Context& context);

/// Whether the rows and columns of the result run along those of the source.
[[nodiscard]] bool is_aligned(Shape shape, const ResampleTarget& target);

/// `resample` into `result` for aligned grids, where every overlap is a rectangle.
void resample_aligned(const Image& source, const ResampleTarget& target, Image& result,
                      const Context& context);

/// Sums RGB texels by weight, in double so that neither a large count nor a large value matters.
class WeightedMean {
 public:
  void add(const float* texel, double weight) {
    const Double4 value = __builtin_convertvector(load4(texel), Double4);
    red_green_ += weight * __builtin_shufflevector(value, value, 0, 1);
    blue_ += weight * __builtin_shufflevector(value, value, 2, 3);
  }

  void store(float* texel, double inverse_total) const {
    const Double4 mean =
        __builtin_shufflevector(red_green_ * inverse_total, blue_ * inverse_total, 0, 1, 2, 3);
    store3(__builtin_convertvector(mean, Float4), texel);
  }

 private:
  using Double2 = double __attribute__((vector_size(16)));
  using Double4 = double __attribute__((vector_size(32)));

  Double2 red_green_{};
  Double2 blue_{};
};

}  // namespace pbrbake
