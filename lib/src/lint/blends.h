#pragma once

#include "material/plane.h"

namespace pbrbake {

/// Turns Kind::between into Kind::blend where a row or a column is on its way from a metal to a
/// non-metal: in a short step, or on a slope of any length. A plateau between the two stays.
void mark_blends(const Plane& codes, const Plane& kinds);

}  // namespace pbrbake
