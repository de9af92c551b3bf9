#include "render/chart_table.h"

#include <algorithm>

#include "core/colour.h"
#include "core/embedded.h"
#include "core/maths.h"
#include "core/toml_file.h"
#include "pbrbake/shading.h"

namespace pbrbake {
namespace {

constexpr std::size_t most_entries = 500;

/// One number stands for three.
Linear triple(const TomlFile& file, const toml::table& entry, std::string_view key, double least,
              double most) {
  const toml::node& node = entry.at(key);
  const toml::array* list = node.as_array();
  if (list != nullptr && list->size() != 3)
    file.refuse(node.source(), "{} must be one number or a list of three", key);
  Linear values{};
  for (std::size_t c = 0; c < 3; ++c)
    values.at(c) = file.number(list != nullptr ? list->at(c) : node, key, least, most);
  return values;
}

/// A value and an index from two sources never quite agree. So the value is kept for air, and the
/// index says by what factor water changes the share of light that enters, 1 − F0.
void apply_index(const TomlFile& file, const toml::table& entry, bool has_value,
                 Measured& measured) {
  const Linear ior = triple(file, entry, "ior", 0, 100);
  const Linear extinction =
      entry.contains("extinction") ? triple(file, entry, "extinction", 0, 100) : Linear{};
  Linear under_water{};
  for (std::size_t c = 0; c < 3; ++c) {
    const auto squared = [&](double outside) {
      return maths::pow(ior.at(c) + outside, 2) + maths::pow(extinction.at(c), 2);
    };
    double& f0 = measured.linear.at(c);
    if (!has_value)
      file.at_line(entry.source(), [&] { f0 = f0_from_index(ior.at(c), extinction.at(c)); });
    under_water.at(c) =
        std::max(1 - (1 - f0) * water_ior * squared(air_ior) / squared(water_ior), 0.0);
  }
  measured.under_water = under_water;
}

std::vector<std::string> sources_of(const TomlFile& file, const toml::node& node) {
  std::vector<std::string> sources = file.texts(node);
  for (std::string& source : sources) {
    const toml::node* text = file.root()["sources"][source].node();
    if (text == nullptr) file.refuse(node.source(), "there is no '{}' under [sources]", source);
    source = file.text(*text);
  }
  return sources;
}

Measured read_entry(const TomlFile& file, const toml::table& entry, bool specular) {
  TomlFile::Keys keys = {"name", "group", "source", "linear", "srgb"};
  if (specular) keys.insert(keys.end(), {"ior", "extinction"});
  file.check_keys(entry, keys);
  Measured measured{file.text(file.required(entry, "name")),
                    entry.contains("group") ? file.text(entry.at("group")) : "Materials"};
  const bool linear = entry.contains("linear");
  const bool srgb = entry.contains("srgb");
  if (linear && srgb) file.refuse(entry.source(), "give linear or srgb, not both");
  if (!linear && !srgb && !entry.contains("ior")) {
    file.refuse(entry.source(), "'{}' needs {}", measured.name,
                specular ? "linear, srgb or ior" : "linear or srgb");
  }
  if (entry.contains("extinction") && !entry.contains("ior"))
    file.refuse(entry.source(), "an extinction needs an ior");
  if (linear) measured.linear = triple(file, entry, "linear", 0, 1);
  if (srgb) {
    measured.linear = triple(file, entry, "srgb", 0, 255);
    if (std::ranges::max(measured.linear) <= 1 &&
        std::ranges::any_of(measured.linear, [](double code) { return code > 0 && code < 1; })) {
      file.refuse(entry.source(),
                  "srgb runs from 0 to 255. For linear values from 0 to 1, use linear.");
    }
    for (double& value : measured.linear) value = srgb_decode(value / 255);
  }
  if (entry.contains("ior")) apply_index(file, entry, linear || srgb, measured);
  if (const toml::node* source = entry.get("source")) measured.sources = sources_of(file, *source);
  return measured;
}

}  // namespace

ChartTable read_chart_table(const std::optional<std::filesystem::path>& file,
                            const Context& context) {
  const TomlFile toml =
      file ? TomlFile(*file, context) : TomlFile("materials.toml", embedded_file("materials.toml"));
  if (toml.root().empty()) fail(Fault::damaged, "cannot read {}: the file is empty", toml.path());
  toml.check_keys(toml.root(), {"version", "built_in", "sources", "albedo", "specular"});
  const toml::node* adds = toml.root().get("built_in");
  const ChartTable first =
      adds != nullptr && toml.boolean(*adds) ? read_chart_table({}, context) : ChartTable();
  const auto read = [&](std::string_view key, std::vector<Measured> all) {
    for (const toml::table* entry : toml.tables(key)) {
      if (all.size() == most_entries)
        toml.refuse(entry->source(), "a chart holds up to {} materials", most_entries);
      all.push_back(read_entry(toml, *entry, key == "specular"));
    }
    return all;
  };
  return {read("albedo", first.albedo), read("specular", first.specular)};
}

}  // namespace pbrbake
