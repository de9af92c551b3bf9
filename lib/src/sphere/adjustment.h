#pragma once

#include "core/vector.h"
#include "pbrbake/environment.h"

namespace pbrbake {

/// Throws Error for an angle or exposure that is not a usable number.
void check_adjustment(const Adjustment& adjustment);

/// Takes a direction in the result to the direction in the source that it shows.
/// Quarter turns are exact.
[[nodiscard]] Mat3 source_from_result(const Adjustment& adjustment);

/// The adjustment that does what these two do in turn.
[[nodiscard]] Adjustment one_after_another(const Adjustment& first, const Adjustment& second);

/// Scales colour and leaves alpha. What would overflow becomes the largest float.
void expose(Image& image, double stops);

}  // namespace pbrbake
