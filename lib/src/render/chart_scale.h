#pragma once

#include "render/chart_content.h"

namespace pbrbake {

/// A chart is as wide as its scale, with eight pixels for each code, and two margins.
inline constexpr int scale_width = 8 * 256;
inline constexpr int chart_margin = 120;

inline constexpr Rgb8 chart_paper = grey(250);
inline constexpr Rgb8 chart_ink = grey(28);
inline constexpr Rgb8 faint_ink = grey(104);
inline constexpr Rgb8 rule_ink = grey(200);

[[nodiscard]] int scale_height(const ChartContent& content);

/// The ramp from 0 to 255, with a numbered pin above it for each entry, and the ranges below it.
void draw_scale(Canvas& canvas, int top, const ChartContent& content);

}  // namespace pbrbake
