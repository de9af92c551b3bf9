#pragma once

#include "lint/shadows.h"

#include "core/maths.h"

namespace pbrbake {

/// CIE L*, from 0 to 100.
[[nodiscard]] inline double lightness(double y) {
  return y > 216.0 / 24389 ? 116 * maths::cbrt(y) - 16 : y * 24389 / 27;
}

/// Whether the difference between an albedo's dark and light parts is one of print or of materials,
/// and not of light. The samples lie on `grid`.
[[nodiscard]] bool is_paint(const std::vector<AlbedoSample>& samples, Size grid);

}  // namespace pbrbake
