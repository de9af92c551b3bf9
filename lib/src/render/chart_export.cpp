#include "render/chart_export.h"

#include <bit>
#include <nlohmann/json.hpp>

#include "core/report.h"
#include "core/text.h"

namespace pbrbake {
namespace {

using OrderedJson = nlohmann::ordered_json;

double rounded(double value) {
  return std::round(value * 1e6) / 1e6;
}

OrderedJson swatch_json(const Swatch& swatch) {
  const auto [x, y, width, height] = swatch.box;
  return {
      {"srgb", swatch.code},
      {"hex", swatch.hex()},
      {"linear", {rounded(swatch.linear[0]), rounded(swatch.linear[1]), rounded(swatch.linear[2])}},
      {"swatch", {{"x", x}, {"y", y}, {"width", width}, {"height", height}}}};
}

std::vector<std::pair<std::string, Rgb8>> palette_of(const ChartContent& content) {
  std::vector<std::pair<std::string, Rgb8>> palette;
  palette.reserve(2 * content.entries.size());
  for (const ChartEntry& entry : content.entries)
    palette.emplace_back(printable(entry.name), entry.value.code);
  for (const ChartEntry& entry : content.entries) {
    if (entry.under_water)
      palette.emplace_back(printable(entry.name) + " under water", entry.under_water->code);
  }
  return palette;
}

std::string big_endian(std::size_t value, int bytes) {
  std::string result;
  while (bytes-- > 0) result += static_cast<char>(value >> (8 * bytes));
  return result;
}

/// Its length, then UTF-16 that ends in a zero.
std::string ase_text(std::string_view text) {
  std::string units;
  for (const char16_t unit : to_utf16(code_points(text).substr(0, 255)))
    units += big_endian(unit, 2);
  return big_endian(units.size() / 2 + 1, 2) + units + big_endian(0, 2);
}

}  // namespace

std::string chart_json(const ChartContent& content) {
  OrderedJson json = {{"version", 1},
                      {"chart", name_of(content.chart)},
                      {"ranges", OrderedJson::array()},
                      {"entries", OrderedJson::array()}};
  for (const Band& band : content.bands) {
    if (band.fault == Mark::none) {
      json["ranges"].push_back(
          {{"name", band.name}, {"min", std::lround(band.first)}, {"max", std::lround(band.last)}});
    }
  }
  for (const ChartEntry& entry : content.entries) {
    OrderedJson one = {{"name", entry.name}, {"group", entry.group}};
    one.update(swatch_json(entry.value));
    if (entry.under_water) one["under_water"] = swatch_json(*entry.under_water);
    if (const auto power = entry.blinn_power) one["blinn_power"] = rounded(*power);
    if (const auto roughness = entry.ggx_roughness) {
      one["ggx_roughness"] = rounded(*roughness);
      one["unity_smoothness"] = rounded(1 - *roughness);
    }
    if (!entry.finishes.empty()) one["finishes"] = entry.finishes;
    one["in_range"] = !entry.out_of_range;
    one["sources"] = OrderedJson::array();
    for (const std::size_t source : entry.sources)
      one["sources"].push_back(content.sources[source]);
    json["entries"].push_back(std::move(one));
  }
  return json.dump(1) + '\n';
}

std::string chart_gpl(const ChartContent& content) {
  std::string text =
      fmt::format("GIMP Palette\nName: pbrbake {}\nColumns: 0\n#\n", name_of(content.chart));
  for (const auto& [name, code] : palette_of(content))
    text += fmt::format("{:3} {:3} {:3}\t{}\n", code[0], code[1], code[2], name);
  return text;
}

std::string chart_ase(const ChartContent& content) {
  constexpr int colour_block = 1;
  constexpr int normal_colour = 2;
  const auto palette = palette_of(content);
  std::string file = "ASEF" + big_endian(1, 2) + big_endian(0, 2) + big_endian(palette.size(), 4);
  for (const auto& [name, code] : palette) {
    std::string block = ase_text(name) + "RGB ";
    for (const std::uint8_t channel : code)
      block += big_endian(std::bit_cast<std::uint32_t>(static_cast<float>(channel) / 255), 4);
    block += big_endian(normal_colour, 2);
    file.append(big_endian(colour_block, 2)).append(big_endian(block.size(), 4)).append(block);
  }
  return file;
}

}  // namespace pbrbake
