#pragma once

#include "pbrbake/context.h"
#include "pbrbake/image.h"

namespace pbrbake {

/// The tone mapper y = scale·x/(x + knee). The defaults take 0..8 to 0..1.
struct ToneMapper {
  /// Above 1.
  double scale = 1.0275;
  /// Above 0.
  double knee = 0.22;
};

/// Makes a painted sky HDR: gives the light that the tone mapper turns into each colour. Load the
/// picture with Transfer::linear, as the tone mapper includes the display's curve. Alpha is kept.
/// Throws Error for constants out of range, and for a value above 1.
[[nodiscard]] Image inverse_tone_map(Image painted, const ToneMapper& mapper,
                                     const Context& context = {});

}  // namespace pbrbake
