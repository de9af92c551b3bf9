#include "core/report.h"
#include "core/toml_file.h"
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
                      "patterns", "waivers"});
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

  void read_patterns(const toml::table& table) {
    for (const auto& [key, value] : table) {
      if (std::ranges::count(key.str(), '*') != 1)
        refuse(key.source(), "a pattern needs one *, for the material's name");
      if (key.str().find('/') != std::string_view::npos)
        refuse(key.source(), "a pattern is for a file's name, without folders");
      NamePattern& pattern =
          settings_.naming.patterns.emplace_back(NamePattern{std::string(key.str()), {}});
      for (const std::string& slot : texts(value)) {
        const std::size_t colon = std::min(slot.find(':'), slot.size());
        if (slot == "ignore") continue;
        at_line(value.source(), [&] {
          pattern.slots.push_back(
              parse_slot(slot.substr(0, colon), slot.substr(std::min(colon + 1, slot.size()))));
        });
      }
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
