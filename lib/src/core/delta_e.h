#pragma once

#include <array>

namespace pbrbake {

/// CIE L*a*b* of linear sRGB, under D65.
[[nodiscard]] std::array<double, 3> lab_from_linear(const std::array<double, 3>& rgb);

/// CIEDE2000, as Sharma, Wu and Dalal (2005) set it out.
[[nodiscard]] double delta_e_2000(const std::array<double, 3>& first,
                                  const std::array<double, 3>& second);

}  // namespace pbrbake
