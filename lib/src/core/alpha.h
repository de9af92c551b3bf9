#pragma once

#include "pbrbake/context.h"
#include "pbrbake/image.h"

/// An Image's colour is never multiplied by its alpha. These convert at the edges of the library.
namespace pbrbake {

/// Block compression and resampling leave an opaque alpha this close to 1.
inline constexpr float nearly_opaque = 0.99F;

/// What some texel of an image has. An image without alpha is opaque.
struct AlphaUse {
  bool translucent = false;    ///< Alpha below `nearly_opaque`.
  bool visible = false;        ///< Alpha above 0.
  bool hidden_colour = false;  ///< Colour under an alpha of 0.
  bool bright = false;         ///< Colour above 1.
};

[[nodiscard]] AlphaUse alpha_use(const Image& image, const Context& context);

/// Grey or RGB, as the image is.
[[nodiscard]] Image without_alpha(const Image& image);

/// Colour stays as it is where alpha is 0, and otherwise ends at `ceiling`. Returns the number of
/// texels that lost more to the ceiling than rounding and block compression explain.
long long divide_by_alpha(Image& image, float ceiling, const Context& context);

/// With `glows`, colour under an alpha of 0 stays, which makes this the reverse of the division.
[[nodiscard]] Image multiplied_by_alpha(Image image, bool glows);

}  // namespace pbrbake
