#pragma once

#include "pbrbake/texture.h"
#include "platform/float4.h"
#include "sphere/levels.h"
#include "sphere/row_source.h"

namespace pbrbake {

/// A relative error is taken against the reference plus this share of the mean radiance.
inline constexpr double floor_share = 0.01;

/// A NaN or an infinity in a channel shows in its mean. The image may be a level of an array.
[[nodiscard]] Statistics measure(Shape shape, const Image& image, const Context& context);

/// Throws Error for negative or non-finite texels. The rows are shown to `others` on the way.
[[nodiscard]] Statistics measure_radiance(const RowSource& source, const Context& context,
                                          std::vector<RowWork> others = {});

[[nodiscard]] inline double error_floor(const Statistics& light) {
  return floor_share * (light.mean[0] + light.mean[1] + light.mean[2]) / 3;
}

/// The share of the light, 0..1, that lies above each channel's `ceiling`.
[[nodiscard]] double share_above(Shape shape, const Image& image, Float4 ceiling,
                                 const Context& context);
[[nodiscard]] double share_above(const TextureView& texture, int level, Float4 ceiling,
                                 const Context& context);

}  // namespace pbrbake
