#pragma once

#include "render/chart_content.h"

namespace pbrbake {

[[nodiscard]] std::string chart_json(const ChartContent& content);
/// The palette of GIMP, Krita and Inkscape.
[[nodiscard]] std::string chart_gpl(const ChartContent& content);
/// Adobe Swatch Exchange.
[[nodiscard]] std::string chart_ase(const ChartContent& content);

}  // namespace pbrbake
