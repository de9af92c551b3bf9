#include "render/chart_picture.h"

#include "core/report.h"
#include "render/chart_scale.h"
#include "render/cpu_renderer.h"
#include "render/lettering.h"

namespace pbrbake {
namespace {

constexpr int scale_top = 290;
constexpr int heading_height = 92;
constexpr int name_height = 40;
constexpr int swatch_height = 84;
constexpr int line_height = 24;
constexpr int row_gap = 26;
constexpr int source_height = 28;
constexpr Rgb8 warning_ink = {176, 64, 0};

struct ChartGrid {
  int columns;
  int gap;
  /// Of values below a swatch.
  int lines;

  [[nodiscard]] int x(int column) const {
    return chart_margin + column * (scale_width + gap) / columns;
  }
  [[nodiscard]] int width() const { return (scale_width + gap) / columns - gap; }
  [[nodiscard]] int height() const {
    return name_height + swatch_height + 8 + lines * line_height + row_gap;
  }
};

ChartGrid grid_of(const ChartContent& content) {
  if (content.chart == Chart::albedo) return {9, 26, 3};
  return content.chart == Chart::specular ? ChartGrid{4, 52, 3}
                                          : ChartGrid{static_cast<int>(content.entries.size()), 20,
                                                      content.chart == Chart::roughness ? 9 : 5};
}

struct Heading {
  std::string text;
  Box box;
};

/// Gives each swatch its box. A group that fits beside the one before shares its row. Returns the
/// bottom.
int lay_out(ChartContent& content, const ChartGrid& grid, int top, std::vector<Heading>& headings) {
  constexpr int between_swatches = 14;
  int column = grid.columns;
  int row_top = top - grid.height();
  bool row_has_heading = false;
  for (auto entry = content.entries.begin(); entry != content.entries.end(); ++entry, ++column) {
    const bool opens = entry == content.entries.begin() || entry[-1].group != entry->group;
    const auto count =
        static_cast<int>(std::ranges::count(content.entries, entry->group, &ChartEntry::group));
    if (column == grid.columns || (opens && (!row_has_heading || column + count > grid.columns))) {
      row_top += grid.height() + (opens ? heading_height : 0);
      row_has_heading = opens;
      column = 0;
    }
    if (opens) {
      const int end = grid.x(std::min(column + count, grid.columns) - 1) + grid.width();
      headings.push_back({entry->group, {grid.x(column), row_top - 16, end - grid.x(column), 2}});
    }
    Box box = {grid.x(column), row_top + name_height, grid.width(), swatch_height};
    if (content.chart == Chart::specular) box.width = (box.width - between_swatches) / 2;
    entry->value.box = box;
    box.x += grid.width() - box.width;
    if (std::optional<Swatch>& wet = entry->under_water) wet->box = box;
  }
  return row_top + grid.height();
}

std::string letter_of(std::size_t source) {
  return std::string(source / 26 + 1, static_cast<char>('a' + source % 26));
}

void draw_value(Canvas& canvas, const Box& box, int line, std::string_view label,
                std::string_view value) {
  const double y = box.y + box.height + 4 + (line + 1) * line_height;
  const TextStyle faint = {16, faint_ink};
  const double indent = std::max(text_width(label, faint) + 8, 52.0);
  write_text(canvas, {static_cast<double>(box.x), y}, label, faint, box.width);
  write_text(canvas, {box.x + indent, y}, value, {18, chart_ink}, box.width - indent);
}

void draw_swatch(Canvas& canvas, const Swatch& swatch, bool srgb) {
  const Box& box = swatch.box;
  canvas.fill({box.x - 1, box.y - 1, box.width + 2, box.height + 2}, rule_ink);
  canvas.fill(box, swatch.code);
  const auto [red, green, blue] = swatch.linear;
  draw_value(canvas, box, 0, srgb ? "sRGB" : "RGB",
             fmt::format("{} {} {}", swatch.code[0], swatch.code[1], swatch.code[2]));
  draw_value(canvas, box, 1, "hex", swatch.hex());
  draw_value(canvas, box, 2, "linear",
             red == green && green == blue
                 ? fmt::format("{:.{}f}", red, red > 0 && red < 0.01 ? 4 : 3)
                 : fmt::format("{:.3f} {:.3f} {:.3f}", red, green, blue));
}

void draw_entry(Canvas& canvas, const ChartEntry& entry, std::size_t index, int width) {
  const Box& box = entry.value.box;
  Point at = {static_cast<double>(box.x), box.y - 12.0};
  double right = box.x + (entry.under_water ? box.width : width);
  const auto write_right = [&](std::string_view text, Rgb8 colour) {
    const TextStyle style = {16, colour, false, Align::right};
    const double room = std::min(text_width(text, style) + 1, width / 2.0);
    write_text(canvas, {right, at.y}, text, style, room);
    right -= room + 8;
  };
  if (entry.under_water) {
    write_text(canvas, {static_cast<double>(entry.under_water->box.x), at.y}, "under water",
               {17, faint_ink}, box.width / 2.0);
    draw_swatch(canvas, *entry.under_water, true);
  }
  std::string letters;
  for (const std::size_t source : entry.sources)
    letters.append(letters.empty() ? "" : " ").append(letter_of(source));
  if (!entry.ggx_roughness) write_right(letters, faint_ink);
  if (entry.out_of_range) write_right("†", warning_ink);
  if (entry.ggx_roughness && !entry.blinn_power) {
    draw_value(canvas, box, 3, "Unity", fmt::format("{:.1f}", 1 - *entry.ggx_roughness));
    Point line = {at.x, box.y + box.height + 5.0 * line_height - 4};
    for (const std::string& finish : entry.finishes) {
      line.y += line_height;
      write_text(canvas, line, finish, {19, chart_ink, true}, width);
    }
  } else if (entry.ggx_roughness && entry.blinn_power) {
    const double power = *entry.blinn_power;
    draw_value(canvas, box, 3, "power",
               power < 100 ? fmt::format("{:.3g}", power) : fmt::format("{:.0f}", power));
    draw_value(canvas, box, 4, "GGX", fmt::format("{:.2f}", *entry.ggx_roughness));
  } else {
    const std::string number = std::to_string(index + 1);
    write_text(canvas, at, number, {21, faint_ink}, width);
    at.x += text_width(number, {21}) + 9;
  }
  write_text(canvas, at, entry.name, {21, chart_ink, true}, right - at.x);
  draw_swatch(canvas, entry.value, !entry.ggx_roughness);
}

void draw_heading(Canvas& canvas, const Heading& heading) {
  canvas.fill(heading.box, chart_ink);
  write_text(canvas, {static_cast<double>(heading.box.x), heading.box.y - 14.0}, heading.text,
             {28, chart_ink, true}, heading.box.width);
}

/// Each row is a dark strip, with a sphere in each entry's column.
void draw_spheres(Canvas& canvas, int top, const ChartContent& content, const Lighting& lighting,
                  const Context& context) {
  const CpuRenderer renderer(lighting, {});
  const int size = grid_of(content).width();
  for (const bool metal : {true, false}) {
    top += heading_height;
    draw_heading(canvas, {metal ? "Metal" : "Non-metal", {chart_margin, top - 16, scale_width, 2}});
    canvas.fill({chart_margin, top - 16, scale_width, size + 32}, plain_backdrop);
    for (const ChartEntry& entry : content.entries) {
      const auto value = static_cast<float>(entry.value.linear[0]);
      const float smoothness = content.chart == Chart::roughness ? 1 - value : value;
      canvas.paste(renderer.render({plain_object("", metal, smoothness)}, size, false, context),
                   entry.value.box.x, top);
    }
    top += size + 16;
  }
}

}  // namespace

Canvas draw_chart(ChartContent& content, const Lighting* lighting, const Context& context) {
  const ChartGrid grid = grid_of(content);
  std::vector<Heading> headings;
  const int entries_end = lay_out(content, grid, scale_top + scale_height(content), headings);
  std::vector<std::pair<std::string, std::string>> notes;
  if (std::ranges::any_of(content.entries, &ChartEntry::out_of_range))
    notes.emplace_back("†", "Outside the ranges that pbrbake lint allows with these settings.");
  for (std::size_t i = 0; i < content.sources.size(); ++i)
    notes.emplace_back(lighting != nullptr ? "" : letter_of(i), content.sources[i]);
  if (lighting != nullptr) {
    notes.emplace_back(
        "", fmt::format("The spheres are lit by the environment “{}”, prefiltered by pbrbake.",
                        lighting->name));
  }
  const int notes_top =
      entries_end + 50 + (lighting != nullptr ? 2 * (heading_height + grid.width() + 16) + 10 : 0);

  Canvas canvas(scale_width + 2 * chart_margin,
                notes_top + static_cast<int>(notes.size()) * source_height + 60, chart_paper);
  write_text(canvas, {chart_margin - 2, 150}, content.title, {80, chart_ink, true}, scale_width);
  write_text(canvas, {chart_margin + scale_width, 150}, "PBR reference  ·  pbrbake",
             {24, faint_ink, false, Align::right}, scale_width);
  for (int i = 0; i < std::ssize(content.advice); ++i) {
    write_text(canvas, {chart_margin, 205.0 + 36 * i}, content.advice[i], {26, grey(64)},
               scale_width);
  }
  draw_scale(canvas, scale_top, content);
  for (const Heading& heading : headings) {
    check_letters(heading.text, context);
    draw_heading(canvas, heading);
  }
  for (std::size_t i = 0; i < content.entries.size(); ++i) {
    check_letters(content.entries[i].name, context);
    draw_entry(canvas, content.entries[i], i, grid.width());
  }
  if (lighting != nullptr) draw_spheres(canvas, entries_end - row_gap, content, *lighting, context);
  for (int i = 0; i < std::ssize(notes); ++i) {
    const auto& [letter, text] = notes[i];
    const double y = notes_top + i * source_height;
    write_text(canvas, {chart_margin, y}, letter,
               {18, letter == "†" ? warning_ink : faint_ink, true}, 24);
    check_letters(text, context);
    write_text(canvas, {chart_margin + (letter.empty() ? 0.0 : 26), y}, text, {18, faint_ink},
               scale_width - 26);
  }
  return canvas;
}

}  // namespace pbrbake
