#include "render/probe_map.h"
#include "core/report.h"
#include "probe/survey.h"
#include "render/chart_scale.h"
#include "render/lettering.h"

namespace pbrbake {
namespace {

constexpr int map_size = 720;
constexpr int margin = 48;
constexpr int map_top = 170;
constexpr int least_panel_width = 460;
constexpr Rgb8 fault_colour = {200, 24, 24};
constexpr Rgb8 memory_colour = {0, 82, 140};
/// Paul Tol's light scheme, without its red and its grey, which mean other things here.
constexpr std::array<Rgb8, 7> probe_colours = {{{119, 170, 221},
                                                {238, 221, 136},
                                                {68, 187, 153},
                                                {255, 170, 187},
                                                {187, 204, 51},
                                                {153, 221, 255},
                                                {170, 170, 0}}};

std::string size_text(double bytes) {
  return bytes < 0x1p20 ? fmt::format("{:.0f} KiB", bytes / 0x1p10)
                        : fmt::format("{:.2f} MiB", bytes / 0x1p20);
}

bool is_stripe(int x, int y) {
  return (x + y) % 10 < 4;
}

class MapPainter {
 public:
  MapPainter(const SceneContent& scene, const Survey& survey)
      : scene_(scene),
        survey_(survey),
        panel_(std::max(survey.width, least_panel_width)),
        canvas_(2 * panel_ + 3 * margin, map_top + survey.depth + 130, chart_paper) {}

  /// `paint(cell, x, y)` colours a pixel. A line is drawn where `key(cell)` changes.
  template <typename Paint, typename Key>
  void draw_panel(int panel, std::string_view title, std::string_view legend, Paint paint,
                  Key key) {
    const int left = left_of(panel);
    write_text(canvas_, {1.0 * left, map_top - 18.0}, title, {24, chart_ink, true}, panel_);
    write_text(canvas_, {1.0 * left, map_top + survey_.depth + 72.0}, legend, {17, faint_ink},
               panel_);
    canvas_.fill({left - 1, map_top - 1, survey_.width + 2, survey_.depth + 2}, rule_ink);
    canvas_.fill({left, map_top, survey_.width, survey_.depth}, grey(255));
    for (int y = 0; y < survey_.depth; ++y) {
      for (int x = 0; x < survey_.width; ++x) {
        const Survey::Cell& here = cell(x, y);
        paint(here, left + x, map_top + y);
        if (!here.counts) canvas_.blend(left + x, map_top + y, grey(255), 0.55);
        for (const Survey::Cell* other :
             {&cell(std::max(x - 1, 0), y), &cell(x, std::max(y - 1, 0))}) {
          canvas_.blend(left + x, map_top + y, chart_ink,
                        other->counts != here.counts ? 0.9
                        : key(*other) != key(here)   ? 0.25
                                                     : 0);
        }
      }
    }
    const Vec3 far =
        survey_.corner + Vec3{1.0 * survey_.width, 0, 1.0 * survey_.depth} * survey_.spacing;
    const auto [top, bottom] = scene_.right_handed ? std::pair(survey_.corner.z, far.z)
                                                   : std::pair(far.z, survey_.corner.z);
    write_text(canvas_, {1.0 * left, map_top + survey_.depth + 24.0},
               fmt::format("x from {:.4g} to {:.4g}, rightwards; z from {:.4g} to {:.4g}, upwards",
                           survey_.corner.x, far.x, bottom, top),
               {15, faint_ink}, panel_);
  }

  /// A name that would cover another is left out.
  void draw_probes(const Context& context) {
    std::vector<Box> taken;
    for (const Probe& probe : scene_.probes) {
      const Vec3 at = (probe.position - survey_.corner) * (1 / survey_.spacing);
      const double y = map_top + (scene_.right_handed ? at.z : survey_.depth - at.z);
      for (const int panel : {0, 1}) {
        const Point dot = {left_of(panel) + at.x, y};
        canvas_.stroke(dot, dot, 10, grey(255));
        canvas_.stroke(dot, dot, 7, chart_ink);
      }
      const TextStyle style = {16, chart_ink, true, Align::centre};
      const int width = std::min(static_cast<int>(text_width(probe.name, style)) + 6, 160);
      const Box box = {
          std::clamp(margin + static_cast<int>(at.x) - width / 2, margin, margin + panel_ - width),
          static_cast<int>(y) + 6, width, 18};
      const auto covers = [&](const Box& other) {
        return box.x < other.x + other.width && other.x < box.x + box.width &&
               std::abs(box.y - other.y) < box.height;
      };
      if (std::ranges::any_of(taken, covers)) continue;
      taken.push_back(box);
      check_letters(probe.name, context);
      write_text(canvas_, {box.x + width / 2.0, box.y + 15.0}, probe.name, style, width);
    }
  }

  [[nodiscard]] Canvas& canvas() { return canvas_; }
  [[nodiscard]] int left_of(int panel) const { return margin + panel * (panel_ + margin); }

 private:
  [[nodiscard]] const Survey::Cell& cell(int x, int y) const {
    return survey_.cells[(scene_.right_handed ? y : survey_.depth - 1 - y) * survey_.width + x];
  }

  const SceneContent& scene_;
  const Survey& survey_;
  int panel_;
  Canvas canvas_;
};

/// Each probe gets the colour that is furthest away among those before it.
std::vector<Rgb8> colours_of(const std::vector<Probe>& probes) {
  std::vector<Rgb8> colours;
  colours.reserve(probes.size());
  for (const Probe& probe : probes) {
    colours.push_back(std::ranges::max(probe_colours, {}, [&](Rgb8 colour) {
      double away = INFINITY;
      for (std::size_t i = 0; i < colours.size(); ++i) {
        if (colours[i] == colour)
          away = std::min(away, length(probes[i].position - probe.position) - probes[i].size() / 2);
      }
      return away;
    }));
  }
  return colours;
}

}  // namespace

ProbeMap map_probes(const ProbeScene& scene, const ProbeMapOptions& options,
                    const Context& context) {
  const SceneContent& content = content_of(scene);
  ProbeMap map;
  const Survey survey = survey_level(content, options, map_size, map, context);
  MapPainter painter(content, survey);
  Canvas& canvas = painter.canvas();
  const double room = painter.left_of(2) - 2 * margin;
  write_text(canvas, {margin, 68}, content.file.filename().string(), {36, chart_ink, true}, room);
  write_text(
      canvas, {margin, 100},
      fmt::format("Probes from above, at the height {:.4g}. The level is outlined.", map.height),
      {18, faint_ink}, room);

  const std::vector<Rgb8> colours = colours_of(content.probes);
  const auto paint_probe = [&](const Survey::Cell& cell, int x, int y) {
    if (cell.strongest >= 0) canvas.blend(x, y, colours[cell.strongest], cell.weight);
    if (cell.strongest < 0 && cell.counts)
      canvas.blend(x, y, fault_colour, is_stripe(x, y) ? 1 : 0.2);
  };
  painter.draw_panel(
      0, map.gaps > 0 ? fmt::format("Gaps: {:.3g} % of the level", 100 * map.gaps) : "No gaps",
      "The strongest probe, paler where it shares. Gaps are striped red.", paint_probe,
      [](const Survey::Cell& cell) { return cell.strongest; });

  const auto most = static_cast<double>(map.most_bytes);
  const double full = std::max(options.budget_bytes.value_or(most), 1.0);
  const auto paint_memory = [&](const Survey::Cell& cell, int x, int y) {
    const double share = static_cast<double>(cell.bytes) / full;
    const bool over_budget = options.budget_bytes && share > 1 && cell.counts;
    canvas.blend(x, y, over_budget ? fault_colour : memory_colour,
                 over_budget ? is_stripe(x, y) ? 1 : 0.45 : 0.85 * std::min(share, 1.0));
  };
  painter.draw_panel(
      1, fmt::format("Memory: at most {}", size_text(most)),
      options.budget_bytes
          ? fmt::format("Darkest at the budget, {}. The {:.3g} % over it is striped red.",
                        size_text(full), 100 * map.over_budget)
          : "The cubes in reach: the darker, the more.",
      paint_memory, [](const Survey::Cell& cell) { return cell.bytes; });
  painter.draw_probes(context);
  map.picture.levels.push_back(canvas.image(context));
  return map;
}

}  // namespace pbrbake
