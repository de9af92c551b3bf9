#include <fmt/format.h>
#include <toml++/toml.h>

#include "core/report.h"
#include "core/text.h"
#include "lint/rule.h"
#include "lint/settings.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;
using Keys = std::vector<std::string_view>;

constexpr int current_version = 1;

class SettingsReader {
 public:
  explicit SettingsReader(const fs::path& file) : file_(file) {
    settings_.folder = full_path(file).parent_path();
  }

  Settings read(std::optional<LintPreset> preset) && {
    const toml::table root = parse();
    if (const toml::node* version = root.get("version");
        version != nullptr && version->value<int>() != current_version) {
      refuse(version->source(),
             "this pbrbake reads settings of version {} only, written without quotes",
             current_version);
    }
    check_keys(root, {"version", "preset", "gemstones", "normal_green", "baseline", "exclude",
                      "wet", "thresholds", "severities", "patterns", "waivers"});
    if (const toml::node* node = root.get("preset"))
      preset = preset.value_or(choice<LintPreset>(*node));
    settings_.limits = limits_of(preset.value_or(LintPreset::standard));
    if (const toml::node* node = root.get("gemstones");
        node != nullptr && as<bool>(*node, "true or false").get()) {
      settings_.limits.specular_max = gemstone_max;
    }
    if (const toml::node* node = root.get("normal_green"))
      settings_.naming.green_down = choice(*node, Keys{"up", "down"}) == 1;
    if (const toml::node* node = root.get("baseline"))
      settings_.baseline = (file_.parent_path() / text(*node)).lexically_normal();
    if (const toml::node* node = root.get("exclude")) settings_.exclude = paths(*node);
    if (const toml::node* node = root.get("wet")) settings_.wet = paths(*node);
    if (const toml::node* node = root.get("thresholds")) read_thresholds(table(*node));
    if (const toml::node* node = root.get("severities")) read_severities(table(*node));
    if (const toml::node* node = root.get("patterns")) read_patterns(table(*node));
    if (const toml::node* node = root.get("waivers")) {
      for (const toml::node& waiver : as<toml::array>(*node, "tables, each under [[waivers]]"))
        read_waiver(table(waiver));
    }
    return std::move(settings_);
  }

 private:
  template <typename... Args>
  [[noreturn]] void refuse(const toml::source_region& where, fmt::format_string<Args...> format,
                           Args&&... args) const {
    fail("{}:{}: {}", file_.string(), where.begin.line,
         fmt::format(format, std::forward<Args>(args)...));
  }

  /// Adds the line to an Error.
  template <typename Action>
  void at_line(const toml::source_region& where, Action action) const {
    try {
      action();
    } catch (const Error& error) {
      refuse(where, "{}", error.what());
    }
  }

  [[nodiscard]] toml::table parse() const {
    try {
      return toml::parse(read_text(file_));
    } catch (const toml::parse_error& error) {
      refuse(error.source(), "it is not valid TOML. {}", error.description());
    } catch (const Error& error) {
      fail("cannot read {}: {}", file_.string(), error.what());
    }
  }

  template <typename Type>
  [[nodiscard]] const std::remove_pointer_t<decltype(std::declval<toml::node&>().as<Type>())>& as(
      const toml::node& node, std::string_view expected) const {
    if (!node.is<Type>()) refuse(node.source(), "expected {}", expected);
    return *node.as<Type>();
  }
  [[nodiscard]] const toml::table& table(const toml::node& node) const {
    return as<toml::table>(node, "a table");
  }
  [[nodiscard]] std::string text(const toml::node& node) const {
    std::string value = as<std::string>(node, "text in quotes").get();
    if (value.find_first_not_of(' ') == std::string::npos)
      refuse(node.source(), "the text is empty");
    return value;
  }

  /// One text or a list of them.
  [[nodiscard]] std::vector<std::string> texts(const toml::node& node) const {
    if (!node.is_array()) return {text(node)};
    std::vector<std::string> all;
    for (const toml::node& one : *node.as_array()) all.push_back(text(one));
    return all;
  }

  [[nodiscard]] std::vector<std::string> paths(const toml::node& node) const {
    std::vector<std::string> all = texts(node);
    for (const std::string& path : all) {
      if (path.starts_with('!')) refuse(node.source(), "a path cannot be negated with !");
    }
    return all;
  }

  [[nodiscard]] std::size_t choice(const toml::node& node,
                                   std::span<const std::string_view> names) const {
    const auto found = std::ranges::find(names, node.value_or(std::string_view()));
    if (found == names.end())
      refuse(node.source(), "expected one of \"{}\"", fmt::join(names, "\", \""));
    return found - names.begin();
  }
  template <typename Enum>
  [[nodiscard]] Enum choice(const toml::node& node) const {
    return static_cast<Enum>(choice(node, Names<Enum>::all));
  }

  void check_keys(const toml::table& table, const Keys& known) const {
    for (const auto& [key, value] : table) {
      if (std::ranges::count(known, key.str()) == 0) {
        refuse(key.source(), "unknown key '{}'.\nThe keys here are {}.", key.str(),
               fmt::join(known, ", "));
      }
    }
  }

  void read_thresholds(const toml::table& table) {
    Keys keys;
    for (const Threshold& threshold : thresholds) keys.push_back(threshold.key);
    check_keys(table, keys);
    Limits& limits = settings_.limits;
    for (const Threshold& threshold : thresholds) {
      const toml::node* node = table.get(threshold.key);
      if (node == nullptr) continue;
      const double value = node->is_number() ? node->value_or(-1.0) : -1;
      if (!(value >= 0 && value <= threshold.most))
        refuse(node->source(), "{} must be a number from 0 to {}", threshold.key, threshold.most);
      limits.*threshold.value = value;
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
    Waiver waiver{paths(table.at("paths")), {}, text(table.at("reason"))};
    if (const toml::node* rules = table.get("rules")) {
      waiver.rules = texts(*rules);
      if (waiver.rules.empty())
        refuse(rules->source(), "the list is empty. To waive every rule, leave it out.");
      for (const std::string& rule : waiver.rules)
        at_line(rules->source(), [&] { static_cast<void>(rule_named(rule)); });
    }
    settings_.waivers.push_back(std::move(waiver));
  }

  const fs::path& file_;
  Settings settings_;
};

}  // namespace

Settings read_settings(const fs::path& file, std::optional<LintPreset> preset) {
  return SettingsReader(file).read(preset);
}

}  // namespace pbrbake
