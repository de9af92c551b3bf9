#pragma once

#include "render/canvas.h"

namespace pbrbake {

enum class Align { left, centre, right };

struct TextStyle {
  /// Pixels to the em.
  double size = 18;
  Rgb8 colour{};
  bool bold = false;
  Align align = Align::left;
};

/// Writes UTF-8 on the baseline at `at`. Text that is wider than `room` is set smaller, and then
/// cut short.
void write_text(Canvas& canvas, Point at, std::string_view text, TextStyle style, double room);

[[nodiscard]] double text_width(std::string_view text, const TextStyle& style);

/// Warns if the font lacks any of the letters.
void check_letters(std::string_view text, const Context& context);

}  // namespace pbrbake
