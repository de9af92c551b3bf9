#include "render/chart_content.h"

#include "core/report.h"
#include "core/vector.h"
#include "pbrbake/shading.h"

namespace pbrbake {
namespace {

/// F0 = 0.05.
constexpr double gemstone_min = 63;
constexpr int gloss_steps = 10;
constexpr std::string_view ggx_source =
    "Brent Burley, Physically Based Shading at Disney, SIGGRAPH 2012: the width of GGX is the "
    "square of the roughness";
constexpr std::string_view finishes_source =
    "Finishes: the usual values in Anton Palmqvist and contributors' Physically Based database "
    "(CC0). Wear, dirt and polish move them.";
/// By tenths of roughness.
constexpr auto finishes = std::to_array<std::pair<int, std::string_view>>({{0, "Polished metal"},
                                                                           {0, "Glass, water"},
                                                                           {0, "Car paint"},
                                                                           {0, "Porcelain"},
                                                                           {2, "Salt"},
                                                                           {3, "Anodised metal"},
                                                                           {5, "Concrete"},
                                                                           {5, "Fresh asphalt"},
                                                                           {5, "Cardboard"},
                                                                           {5, "Skin"},
                                                                           {7, "Tyre"},
                                                                           {8, "Office paper"},
                                                                           {8, "Terracotta"},
                                                                           {9, "Brick"},
                                                                           {9, "Sand"},
                                                                           {9, "Charcoal"},
                                                                           {9, "Blackboard"}});
constexpr std::string_view model_source =
    "Sébastien Lagarde and Laurent Harduin, The Art and Rendering of Remember Me, GDC Europe 2013";

Swatch swatch_of(const Linear& linear) {
  Swatch swatch{{}, linear};
  for (std::size_t c = 0; c < 3; ++c)
    swatch.code.at(c) = static_cast<std::uint8_t>(std::lround(255 * srgb_encode(linear.at(c))));
  return swatch;
}

Linear linear_grey(double code) {
  const double value = srgb_decode(code / 255);
  return {value, value, value};
}

double code_of(const Linear& linear, bool by_luminance) {
  return 255 * srgb_encode(by_luminance ? luminance(to_float4({linear[0], linear[1], linear[2]}))
                                        : std::ranges::max(linear));
}

std::size_t source_index(ChartContent& content, std::string_view source) {
  const std::size_t index = std::ranges::find(content.sources, source) - content.sources.begin();
  if (index == content.sources.size()) content.sources.emplace_back(source);
  return index;
}

/// Groups keep the order of the table. Within each, entries go from dark to light.
void add_entries(ChartContent& content, const std::vector<Measured>& table, const Limits& limits) {
  std::vector<std::string> groups;
  for (const Measured& measured : table) {
    if (std::ranges::count(groups, measured.group) == 0) groups.push_back(measured.group);
    ChartEntry entry{measured.name, measured.group, swatch_of(measured.linear)};
    if (measured.under_water) entry.under_water = swatch_of(*measured.under_water);
    for (const std::string& source : measured.sources)
      entry.sources.push_back(source_index(content, source));
    const bool metal = code_of(measured.linear, false) >= limits.metal_min;
    entry.place = code_of(measured.linear,
                          content.chart == Chart::albedo || (metal && limits.metal_by_luminance));
    entry.out_of_range =
        std::ranges::none_of(content.bands, [code = std::round(entry.place)](const Band& band) {
          return band.fault == Mark::none && !band.overlaps && code >= band.first &&
                 code <= band.last;
        });
    content.entries.push_back(std::move(entry));
  }
  std::ranges::stable_sort(content.entries, {}, [&](const ChartEntry& entry) {
    return std::pair(std::ranges::find(groups, entry.group), entry.place);
  });
}

ChartContent albedo_chart(std::vector<Measured> table, const Limits& limits) {
  const double least = std::ceil(limits.albedo_min);
  const double most = std::floor(limits.albedo_max);
  ChartContent content{Chart::albedo,
                       "Albedo",
                       {fmt::format("The colour of a non-metal, with no light or shadow in it. "
                                    "Keep its luminance between the sRGB greys {} and {}.",
                                    least, most),
                        "A pure metal has none: it is black in the specular workflow, and takes "
                        "its specular colour as base colour in the metallic one."},
                       {{"Too dark", 0, least - 1, Mark::too_dark},
                        {"Real non-metals", least, most},
                        {"Too bright", most + 1, 255, Mark::too_bright}}};
  const std::string group = table.empty() ? "Limits" : table.front().group;
  table.push_back({"Darkest allowed", group, linear_grey(least)});
  table.push_back({"Brightest allowed", group, linear_grey(most)});
  add_entries(content, table, limits);
  return content;
}

ChartContent specular_chart(std::vector<Measured> table, const Limits& limits) {
  const double least = std::ceil(limits.specular_min);
  const double most = std::floor(limits.specular_max);
  const double metal = std::ceil(limits.metal_min);
  const double usual = std::clamp(limits.usual_specular, least, std::max(least, most));
  ChartContent content{
      Chart::specular,
      "Specular",
      {fmt::format("F0, the share of light that is reflected head-on. A non-metal is grey: use "
                   "{:.0f} unless you have a measured value.",
                   usual),
       fmt::format("A metal's value is its base colour in the metallic workflow, and is judged by "
                   "its {}. Under water, less is reflected.",
                   limits.metal_by_luminance ? "luminance" : "brightest channel")},
      {{"Too low", 0, least - 1, Mark::too_dark},
       {"Non-metals", least, most},
       {"The gap: next to nothing is here", most + 1, metal - 1, Mark::other},
       {"Metals", metal, 255},
       {"Gemstones", gemstone_min, gemstone_max, Mark::none, true}}};
  const double f0 =
      limits.usual_specular == Limits{}.usual_specular && usual == limits.usual_specular
          ? 0.04
          : linear_grey(usual)[0];
  const double wet =
      f0_from_index((1 + std::sqrt(f0)) / std::max(1 - std::sqrt(f0), 1e-3), 0, water_ior);
  table.push_back({fmt::format("Default {:.2g}", f0),
                   table.empty() ? "Non-metals" : table.front().group,
                   {f0, f0, f0},
                   Linear{wet, wet, wet}});
  add_entries(content, table, limits);
  return content;
}

/// A grey of the map, from 0 to `gloss_steps`.
ChartEntry gloss_step(int step, std::string name, std::size_t source) {
  const int code = (255 * step + gloss_steps / 2) / gloss_steps;
  const double value = code / 255.0;
  return {.name = std::move(name),
          .group = "Steps",
          .value = {grey(code), {value, value, value}},
          .sources = {source},
          .place = static_cast<double>(code)};
}

ChartContent smoothness_chart() {
  ChartContent content{Chart::smoothness,
                       "Smoothness",
                       {"This is Remember Me's scale: each step doubles the Blinn power, from 2 to "
                        "2048. For Unity, Unreal, Godot "
                        "or Substance, use the roughness chart.",
                        "The map is data, and is not decoded from sRGB. GGX is the roughness with "
                        "a highlight of the same width."}};
  for (int step = 0; step <= gloss_steps; ++step) {
    ChartEntry& entry = content.entries.emplace_back(gloss_step(
        step, fmt::format("{} %", 100 * step / gloss_steps), source_index(content, model_source)));
    const double power = blinn_power_from_smoothness(entry.value.linear[0]);
    entry.blinn_power = power;
    entry.ggx_roughness = std::sqrt(ggx_alpha_from_blinn_power(power));
  }
  return content;
}

ChartContent roughness_chart() {
  ChartContent content{Chart::roughness,
                       "Roughness",
                       {"Black is a mirror. This is the GGX roughness of glTF, Unreal, Godot, "
                        "Blender and Substance.",
                        "The map is data, and is not decoded from sRGB. Unity takes smoothness, "
                        "which is 1 minus the roughness."}};
  for (int step = 0; step <= gloss_steps; ++step) {
    ChartEntry& entry = content.entries.emplace_back(gloss_step(
        step, fmt::format("{:.1f}", 1.0 * step / gloss_steps), source_index(content, ggx_source)));
    entry.ggx_roughness = entry.value.linear[0];
    for (const auto& [tenths, name] : finishes) {
      if (tenths == step) entry.finishes.emplace_back(name);
    }
    if (!entry.finishes.empty()) entry.sources.push_back(source_index(content, finishes_source));
  }
  return content;
}

}  // namespace

std::string Swatch::hex() const {
  return fmt::format("#{:02X}{:02X}{:02X}", code[0], code[1], code[2]);
}

ChartContent chart_content(Chart chart, const ChartTable& table, const Limits& limits) {
  ChartContent content = chart == Chart::albedo      ? albedo_chart(table.albedo, limits)
                         : chart == Chart::specular  ? specular_chart(table.specular, limits)
                         : chart == Chart::roughness ? roughness_chart()
                                                     : smoothness_chart();
  std::erase_if(content.bands, [](const Band& band) { return band.first > band.last; });
  return content;
}

}  // namespace pbrbake
