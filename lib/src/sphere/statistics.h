#pragma once

#include "pbrbake/texture.h"

namespace pbrbake {

/// A NaN or an infinity in a channel shows in its mean.
[[nodiscard]] Statistics measure(Shape shape, const Image& image, const Context& context);

/// The share of the light, 0..1, that lies above `ceiling`.
[[nodiscard]] double share_above(Shape shape, const Image& image, float ceiling,
                                 const Context& context);

}  // namespace pbrbake
