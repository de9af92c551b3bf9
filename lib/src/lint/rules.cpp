#include <fmt/args.h>
#include <fmt/format.h>

#include "core/parallel.h"
#include "core/report.h"
#include "core/text.h"
#include "core/wording.h"
#include "lint/rule.h"
#include "project/settings.h"

namespace pbrbake {
namespace {

std::string wrapped(std::string_view text) {
  constexpr std::size_t width = 96;
  std::string lines;
  while (text.size() > width) {
    std::size_t cut = text.rfind(' ', width);
    if (text[cut + 1] == '%') cut = text.rfind(' ', cut - 1);
    lines.append(text.substr(0, cut)) += '\n';
    text.remove_prefix(cut + 1);
  }
  return lines.append(text) + '\n';
}

std::string section_for(const Rule& rule) {
  std::string text = fmt::format("## {}\n\n", rule.name);
  text += wrapped(
      with_thresholds(rule.check == nullptr ? "An error."
                      : rule.severity == Severity::error
                          ? "An error above {error_share} of the used texels, and a warning above "
                            "{warning_share}. For one flat colour, a warning."
                          : "A warning."));
  for (const auto& [title, body] : {std::pair{"What it checks", rule.checks},
                                    {"Why it matters", rule.why},
                                    {"How to mend it", rule.mend},
                                    {"When to waive it", rule.waive}}) {
    text += '\n' + wrapped(fmt::format("**{}.** {}", title, with_thresholds(body)));
  }
  return text;
}

}  // namespace

const std::vector<Rule>& all_rules() {
  static const std::vector<Rule> rules = [] {
    std::vector<Rule> all;
    for (const auto family :
         {range_rules, albedo_rules, map_rules, normal_rules, uv_rules, file_rules, budget_rules})
      all.insert(all.end(), family.begin(), family.end());
    return all;
  }();
  return rules;
}

std::vector<Verdicts> check_all(const ClassifiedMaterial& surface) {
  std::vector<Verdicts> verdicts(all_rules().size());
  // A range rule sees every texel and shares the rows out. The others see samples, on one thread
  // each.
  const std::size_t first = range_rules.size();
  for (std::size_t i = 0; i < first; ++i) verdicts[i] = all_rules()[i].check(surface);
  ClassifiedMaterial serial = surface;
  serial.context.threads = 1;
  parallel_for(surface.context, static_cast<int>(verdicts.size() - first),
               [&](int task, int /*worker*/) {
                 const Rule& rule = all_rules()[first + task];
                 if (rule.check != nullptr) verdicts[first + task] = rule.check(serial);
               });
  return verdicts;
}

const Rule& rule_named(std::string_view name) {
  return *std::ranges::find(all_rules(), rule_name(name), &Rule::name);
}

std::string with_thresholds(std::string_view text) {
  fmt::dynamic_format_arg_store<fmt::format_context> values;
  for (const Threshold& threshold : thresholds) {
    const double value = Limits{}.*threshold.value;
    values.push_back(fmt::arg(
        threshold.key.data(),  // NOLINT(bugprone-suspicious-stringview-data-usage): a literal.
        fmt::format("{} (`{}`)",
                    threshold.key.ends_with("share") ? percent(value) : fmt::to_string(value),
                    threshold.key)));
  }
  return fmt::vformat(text, values);
}

std::vector<std::string_view> lint_rules() {
  std::vector<std::string_view> names;
  for (const Rule& rule : all_rules()) names.push_back(rule.name);
  return names;
}

std::string explain_rule(std::string_view rule) {
  if (lower_case(std::string(rule)) != "all") return section_for(rule_named(rule));
  std::string page = "# Lint rules\n\n" +
                     wrapped(
                         "`pbrbake lint --explain RULE` prints one of these, and `--explain all` "
                         "this page. Values are the sRGB "
                         "codes from 0 to 255 that an artist sees. Each threshold has its default "
                         "here, and then its key in [the settings](lint.md#settings).");
  for (const Rule& each : all_rules()) page += '\n' + section_for(each);
  return page;
}

}  // namespace pbrbake
