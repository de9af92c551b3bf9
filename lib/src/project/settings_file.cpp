#include "core/report.h"
#include "core/text.h"
#include "core/toml_file.h"
#include "io/decoded.h"
#include "project/settings.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

class SettingsReader : TomlFile {
 public:
  SettingsReader(const fs::path& file, const Context& context) : TomlFile(file, context) {
    settings_.read_from = file;
    settings_.folder = full_path(file).parent_path();
  }

  Settings read(std::optional<LintPreset> preset) && {
    const toml::table& root = this->root();
    check_keys(root, {"version", "preset", "gemstones", "normal_green", "normal_alpha", "baseline",
                      "exclude", "wet", "allow-path", "allow_path", "thresholds", "severities",
                      "patterns", "shaders", "waivers", "budgets"});
    if (const toml::node* node = root.get("preset"))
      preset = preset.value_or(choice<LintPreset>(*node));
    settings_.limits = limits_of(preset.value_or(LintPreset::standard));
    if (const toml::node* node = root.get("gemstones"); node != nullptr && boolean(*node)) {
      settings_.limits.specular_max = gemstone_max;
    }
    if (const toml::node* node = root.get("normal_green"))
      settings_.naming.green_down = choice(*node, Keys{"up", "down"}) == 1;
    if (const toml::node* node = root.get("normal_alpha"))
      settings_.naming.smoothness_in_normals = choice(*node, Keys{"none", "smoothness"}) == 1;
    if (const toml::node* node = root.get("baseline"))
      settings_.baseline = (path().parent_path() / text(*node)).lexically_normal();
    if (const toml::node* node = root.get("exclude")) settings_.exclude = paths(*node);
    if (const toml::node* node = root.get("wet")) settings_.wet = paths(*node);
    for (const char* key : {"allow-path", "allow_path"}) {
      for (std::string folder :
           root.contains(key) ? texts(root.at(key)) : std::vector<std::string>()) {
        std::ranges::replace(folder, '\\', '/');
        settings_.allowed_paths.push_back(settings_.folder / folder);
      }
    }
    if (const toml::node* node = root.get("thresholds")) read_thresholds(table(*node));
    if (const toml::node* node = root.get("severities")) read_severities(table(*node));
    if (const toml::node* node = root.get("patterns")) read_patterns(table(*node));
    if (const toml::node* node = root.get("shaders")) read_shaders(table(*node));
    for (const toml::table* budget : tables("budgets")) read_budget(*budget);
    for (const toml::table* waiver : tables("waivers")) read_waiver(*waiver);
    return std::move(settings_);
  }

 private:
  [[nodiscard]] std::vector<std::string> paths(const toml::node& node) const {
    std::vector<std::string> all = texts(node);
    for (const std::string& path : all) {
      if (path.starts_with('!')) refuse(node.source(), "a path cannot be negated with !");
    }
    return all;
  }

  void read_thresholds(const toml::table& table) {
    Keys keys;
    for (const Threshold& threshold : thresholds) keys.push_back(threshold.key);
    check_keys(table, keys);
    Limits& limits = settings_.limits;
    for (const Threshold& threshold : thresholds) {
      const toml::node* node = table.get(threshold.key);
      if (node != nullptr)
        limits.*threshold.value = number(*node, threshold.key, 0, threshold.most);
    }
    if (limits.albedo_min >= limits.albedo_max)
      refuse(table.source(), "albedo_min must be below albedo_max");
    if (limits.specular_min >= limits.specular_max || limits.specular_max + 1 > limits.metal_min) {
      refuse(table.source(), "specular_min, specular_max and metal_min must rise in that order");
    }
  }

  void read_severities(const toml::table& table) {
    check_keys(table, lint_rules());
    for (const auto& [key, value] : table)
      settings_.severities[std::string(key.str())] = choice<Severity>(value);
  }

  /// "ignore" gives none.
  [[nodiscard]] std::vector<Slot> slots(const toml::node& node) const {
    std::vector<Slot> all;
    for (const std::string& slot : texts(node)) {
      const std::size_t colon = std::min(slot.find(':'), slot.size());
      if (slot == "ignore") continue;
      at_line(node.source(), [&] {
        all.push_back(
            parse_slot(slot.substr(0, colon), slot.substr(std::min(colon + 1, slot.size()))));
      });
    }
    return all;
  }

  void read_shaders(const toml::table& shaders) {
    for (const auto& [shader, own] : shaders) {
      if (!own.is_table()) {
        refuse(shader.source(),
               "a slot belongs under its shader's name, as in [shaders.\"Studio/Bark\"]");
      }
      ShaderSlots& roles = settings_.naming.shaders[lower_case(std::string(shader.str()))];
      for (const auto& [slot, value] : table(own)) {
        if (value.is_table()) {
          refuse(shader.source(),
                 "a shader's name that has a dot needs quotes, as in [shaders.\"bark.gdshader\"]");
        }
        roles[std::string(slot.str())] = slots(value);
      }
    }
  }

  [[nodiscard]] double bytes(const toml::node& node) const {
    constexpr auto units = std::to_array<std::pair<std::string_view, double>>({{"b", 1},
                                                                               {"kb", 1e3},
                                                                               {"mb", 1e6},
                                                                               {"gb", 1e9},
                                                                               {"kib", 0x1p10},
                                                                               {"mib", 0x1p20},
                                                                               {"gib", 0x1p30}});
    const std::string whole = lower_case(node.value_or(std::string()));
    const std::size_t digits = std::min(whole.find_first_not_of("0123456789. "), whole.size());
    const auto number = parse_number<double>(trimmed(std::string_view(whole).substr(0, digits)));
    const auto* unit = std::ranges::find(units, trimmed(std::string_view(whole).substr(digits)),
                                         [](const auto& one) { return one.first; });
    if (!number || unit == units.end()) {
      refuse(node.source(),
             "max_memory needs a number and a unit in quotes, as in \"256 MiB\".\nThe units are B, "
             "kB, MB, GB, KiB, MiB and GiB.");
    }
    return *number * unit->second;
  }

  [[nodiscard]] std::array<double, 2> density_range(const toml::node& node) const {
    const toml::array* pair = node.as_array();
    if (pair == nullptr || pair->size() != 2) {
      refuse(node.source(),
             "texel_density needs the least and the most texels a metre, as in [256, 1024]");
    }
    const std::array range = {number(pair->at(0), "texel_density", 0, 1e9),
                              number(pair->at(1), "texel_density", 0, 1e9)};
    if (range[0] > range[1]) refuse(node.source(), "texel_density must have the least first");
    return range;
  }

  void read_budget(const toml::table& table) {
    check_keys(table, {"paths", "max_size", "power_of_two", "max_memory", "texel_density"});
    if (!table.contains("paths") || table.size() < 2) {
      refuse(table.source(),
             "a budget needs paths, and max_size, power_of_two, max_memory or texel_density");
    }
    Budget budget{paths(table.at("paths")), static_cast<int>(table.source().begin.line)};
    if (budget.paths.empty())
      refuse(table.source(), "the list of paths is empty. For all files, write \"**\".");
    if (const toml::node* node = table.get("max_size"))
      budget.max_size = static_cast<int>(number(*node, "max_size", 1, 1 << 20));
    if (const toml::node* node = table.get("power_of_two")) budget.power_of_two = boolean(*node);
    if (const toml::node* node = table.get("max_memory")) budget.max_memory = bytes(*node);
    if (const toml::node* node = table.get("texel_density"))
      budget.texel_density = density_range(*node);
    settings_.budgets.push_back(std::move(budget));
  }

  void read_patterns(const toml::table& table) {
    for (const auto& [key, value] : table) {
      if (std::ranges::count(key.str(), '*') != 1)
        refuse(key.source(), "a pattern needs one *, for the material's name");
      if (key.str().find('/') != std::string_view::npos)
        refuse(key.source(), "a pattern is for a file's name, without folders");
      settings_.naming.patterns.push_back({std::string(key.str()), slots(value)});
    }
    std::ranges::stable_sort(settings_.naming.patterns, std::greater(),
                             [](const NamePattern& one) { return one.pattern.size(); });
  }

  void read_waiver(const toml::table& table) {
    check_keys(table, {"paths", "rules", "reason"});
    if (!table.contains("paths") || !table.contains("reason"))
      refuse(table.source(), "a waiver needs paths and a reason");
    Waiver waiver{paths(table.at("paths")),
                  {},
                  text(table.at("reason")),
                  static_cast<int>(table.source().begin.line)};
    if (const toml::node* rules = table.get("rules")) {
      waiver.rules = texts(*rules);
      if (waiver.rules.empty())
        refuse(rules->source(), "the list is empty. To waive every rule, leave it out.");
      for (std::string& rule : waiver.rules)
        at_line(rules->source(), [&] { rule = rule_name(rule); });
    }
    settings_.waivers.push_back(std::move(waiver));
  }

  Settings settings_;
};

}  // namespace

Settings read_settings(const fs::path& file, std::optional<LintPreset> preset,
                       const Context& context) {
  return SettingsReader(file, context).read(preset);
}

}  // namespace pbrbake
