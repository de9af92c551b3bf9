#include "render/chart_scale.h"

#include <numeric>

#include "core/report.h"
#include "lint/pictures.h"
#include "render/lettering.h"

namespace pbrbake {
namespace {

constexpr int pin_size = 36;
constexpr int pin_pitch = pin_size + 4;
constexpr int pins_height = 92;
constexpr int ramp_height = 96;
constexpr int ticks_height = 76;
constexpr int band_height = 82;
constexpr Rgb8 valid_colour = {0, 133, 97};

double x_of(double code) {
  return chart_margin + (code + 0.5) * scale_width / 256;
}

/// Moves pins as little as possible from their wanted places, which are sorted, until they are a
/// pitch apart and on the scale. After taking off a pitch for each earlier pin, that is isotonic
/// regression: pool neighbours until the means rise.
std::vector<double> spread(const std::vector<double>& wanted) {
  struct Pool {
    double sum;
    int count;
  };
  std::vector<Pool> pools;
  for (int i = 0; i < std::ssize(wanted); ++i) {
    Pool pool{wanted[i] - i * pin_pitch, 1};
    for (; !pools.empty() && pools.back().sum / pools.back().count > pool.sum / pool.count;
         pools.pop_back()) {
      pool = {pool.sum + pools.back().sum, pool.count + pools.back().count};
    }
    pools.push_back(pool);
  }
  std::vector<double> places;
  const double first = chart_margin + pin_size / 2.0;
  const double last =
      first + scale_width - pin_size - (static_cast<double>(wanted.size()) - 1) * pin_pitch;
  for (const Pool& pool : pools) {
    for (int i = 0; i < pool.count; ++i) {
      places.push_back(std::clamp(pool.sum / pool.count, first, last) +
                       static_cast<double>(places.size()) * pin_pitch);
    }
  }
  return places;
}

void draw_pins(Canvas& canvas, int top, const std::vector<ChartEntry>& entries) {
  std::vector<std::size_t> order(entries.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return entries[i].place; });
  std::vector<double> wanted(order.size());
  std::ranges::transform(order, wanted.begin(),
                         [&](std::size_t i) { return x_of(entries[i].place); });
  const double foot = top + pins_height;
  for (const double x : wanted) canvas.stroke({x, foot - 12}, {x, foot}, 1.5, faint_ink);
  if (std::ssize(entries) * pin_pitch > scale_width) return;
  const std::vector<double> places = spread(wanted);
  for (std::size_t i = 0; i < order.size(); ++i) {
    const ChartEntry& entry = entries[order[i]];
    const Point centre = {places[i], top + pin_size / 2.0};
    const Point knee = {centre.x, top + pin_size + 8.0};
    canvas.stroke(centre, knee, 1.5, faint_ink);
    canvas.stroke(knee, {wanted[i], foot - 12}, 1.5, faint_ink);
    canvas.stroke(centre, centre, pin_size, faint_ink);
    canvas.stroke(centre, centre, pin_size - 3, entry.value.code);
    write_text(canvas, {centre.x, centre.y + 6}, std::to_string(order[i] + 1),
               {17, grey(entry.place < 122 ? 255 : 0), true, Align::centre}, pin_size);
  }
}

void draw_ticks(Canvas& canvas, int top, const ChartContent& content) {
  const bool data = content.is_gloss();
  std::vector<double> codes = {0, 32, 64, 96, 128, 160, 192, 224, 255};
  if (data) codes.resize(content.entries.size());
  if (data) std::ranges::transform(content.entries, codes.begin(), &ChartEntry::place);

  for (const double code : codes) {
    canvas.fill({static_cast<int>(x_of(code)) - 1, top, 2, 10}, faint_ink);
    // The outer labels keep within the margins.
    const Align align = code == 0 ? Align::left : code == 255 ? Align::right : Align::centre;
    const double x = x_of(code + (static_cast<int>(align) - 1) / 2.0);
    write_text(canvas, {x, top + 32.0}, fmt::format("{}", code), {19, chart_ink, false, align},
               100);
    write_text(canvas, {x, top + 56.0},
               fmt::format("{:.3f}", data ? code / 255 : srgb_decode(code / 255)),
               {17, faint_ink, false, align}, 100);
  }
  const double left = chart_margin - 14;
  write_text(canvas, {left, top + 32.0}, data ? "code" : "sRGB",
             {17, faint_ink, false, Align::right}, left);
  write_text(canvas, {left, top + 56.0}, "linear", {17, faint_ink, false, Align::right}, left);
}

void draw_band(Canvas& canvas, int top, const Band& band) {
  const bool valid = band.fault == Mark::none;
  const Rgb8 colour = valid ? valid_colour : mark_colours.at(static_cast<std::size_t>(band.fault));
  const auto left = static_cast<int>(x_of(band.first - 0.5));
  const int width = static_cast<int>(x_of(band.last + 0.5)) - left;
  // Faults are hatched, so that they also stand out in black and white.
  for (int y = 0; y < 12; ++y) {
    for (int x = 1; x < width - 1; ++x) {
      canvas.blend(left + x, top + y, colour,
                   band.overlaps                      ? 0.4
                   : valid || (left + x + y) % 12 < 6 ? 1
                                                      : 0.25);
    }
  }
  // A valid range is named however narrow it is, and a fault where there is room.
  const double room = valid ? std::max(width, 150) : width;
  if (room < 70) return;
  const double middle = left + width / 2.0;
  write_text(canvas, {middle, top + 36.0},
             band.overlaps ? band.name + ", where lint has them switched on" : band.name,
             {20, chart_ink, valid && !band.overlaps, Align::centre}, room);
  write_text(canvas, {middle, top + 59.0}, fmt::format("{}–{}", band.first, band.last),
             {18, faint_ink, false, Align::centre}, room);
}

int pins_room(const ChartContent& content) {
  return content.is_gloss() ? 0 : pins_height;
}

}  // namespace

int scale_height(const ChartContent& content) {
  const int lanes = content.bands.empty()                                 ? 0
                    : std::ranges::any_of(content.bands, &Band::overlaps) ? 2
                                                                          : 1;
  return pins_room(content) + ramp_height + ticks_height + lanes * band_height;
}

void draw_scale(Canvas& canvas, int top, const ChartContent& content) {
  if (pins_room(content) > 0) draw_pins(canvas, top, content.entries);
  top += pins_room(content);
  canvas.fill({chart_margin - 1, top - 1, scale_width + 2, ramp_height + 2}, rule_ink);
  for (int code = 0; code < 256; ++code) {
    canvas.fill({static_cast<int>(x_of(code - 0.5)), top, scale_width / 256, ramp_height},
                grey(code));
  }
  draw_ticks(canvas, top + ramp_height, content);
  for (const Band& band : content.bands)
    draw_band(canvas, top + ramp_height + ticks_height + (band.overlaps ? band_height : 0), band);
}

}  // namespace pbrbake
