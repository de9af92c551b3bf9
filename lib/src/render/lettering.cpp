#include "render/lettering.h"

#include <stb_truetype.h>

#include "core/embedded.h"
#include "core/report.h"
#include "core/text.h"

namespace pbrbake {
namespace {

/// Text that does not fit shrinks to this share of its size at most.
constexpr double least_size = 0.75;

const stbtt_fontinfo* font(bool bold) {
  const auto open = [](std::string_view name) {
    stbtt_fontinfo info{};
    stbtt_InitFont(&info, reinterpret_cast<const unsigned char*>(embedded_file(name).data()), 0);
    return info;
  };
  static const std::array fonts = {open("Roboto-Regular.ttf"), open("Roboto-Medium.ttf")};
  return &fonts.at(bold ? 1 : 0);
}

std::vector<int> glyphs_of(std::string_view text, bool bold) {
  std::vector<int> glyphs;
  for (const char32_t code : code_points(text))
    glyphs.push_back(stbtt_FindGlyphIndex(font(bold), static_cast<int>(code)));
  return glyphs;
}

/// Where each glyph starts and the last one ends, in pixels.
std::vector<double> places_of(const std::vector<int>& glyphs, const TextStyle& style) {
  const stbtt_fontinfo* face = font(style.bold);
  const double scale = stbtt_ScaleForMappingEmToPixels(face, static_cast<float>(style.size));
  std::vector<double> places(glyphs.size() + 1);
  for (std::size_t i = 0; i < glyphs.size(); ++i) {
    int advance = 0;
    stbtt_GetGlyphHMetrics(face, glyphs[i], &advance, nullptr);
    if (i + 1 < glyphs.size()) advance += stbtt_GetGlyphKernAdvance(face, glyphs[i], glyphs[i + 1]);
    places[i + 1] = places[i] + advance * scale;
  }
  return places;
}

void draw_glyph(Canvas& canvas, Point at, int glyph, const TextStyle& style) {
  const stbtt_fontinfo* face = font(style.bold);
  const float scale = stbtt_ScaleForMappingEmToPixels(face, static_cast<float>(style.size));
  const double left = std::floor(at.x);
  Box box;
  unsigned char* cover =
      stbtt_GetGlyphBitmapSubpixel(face, scale, scale, static_cast<float>(at.x - left), 0, glyph,
                                   &box.width, &box.height, &box.x, &box.y);
  for (int i = 0; cover != nullptr && i < box.width * box.height; ++i) {
    canvas.blend(static_cast<int>(left) + box.x + i % box.width,
                 static_cast<int>(at.y) + box.y + i / box.width, style.colour, cover[i] / 255.0);
  }
  stbtt_FreeBitmap(cover, nullptr);
}

}  // namespace

double text_width(std::string_view text, const TextStyle& style) {
  return places_of(glyphs_of(text, style.bold), style).back();
}

void write_text(Canvas& canvas, Point at, std::string_view text, TextStyle style, double room) {
  std::vector<int> glyphs = glyphs_of(text, style.bold);
  style.size *= std::clamp(0.999 * room / std::max(text_width(text, style), 1.0), least_size, 1.0);
  std::vector<double> places = places_of(glyphs, style);
  if (places.back() > room) {
    const double kept = room - text_width("…", style);
    if (kept <= 0) return;
    glyphs.resize(std::ranges::upper_bound(places, kept) - places.begin() - 1);
    glyphs.push_back(glyphs_of("…", style.bold).front());
    places = places_of(glyphs, style);
  }
  at.x -= places.back() * static_cast<int>(style.align) / 2;
  for (std::size_t i = 0; i < glyphs.size(); ++i)
    draw_glyph(canvas, {at.x + places[i], at.y}, glyphs[i], style);
}

void check_letters(std::string_view text, const Context& context) {
  if (std::ranges::count(glyphs_of(text, false), 0) > 0) {
    warn(context, "missing-letters",
         "'{}' has letters that the built-in font lacks.\nIt has Latin, Greek and Cyrillic.",
         printable(text));
  }
}

}  // namespace pbrbake
