#pragma once

#include "render/chart_content.h"
#include "render/lighting.h"

namespace pbrbake {

/// Also sets the box of each swatch. With `lighting`, each entry gets two spheres of its
/// smoothness.
[[nodiscard]] Canvas draw_chart(ChartContent& content, const Lighting* lighting,
                                const Context& context);

}  // namespace pbrbake
