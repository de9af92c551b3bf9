#include "project/settings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>

#include "core/colour.h"
#include "core/file_log.h"
#include "core/patterns.h"
#include "core/report.h"
#include "core/text.h"
#include "core/wording.h"
#include "shading/water.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// In the settings, `**` crosses folders within a name too, as in `old**.png`.
bool matches_across(const std::string& pattern, std::string_view path) {
  for (std::size_t at = 0; (at = pattern.find("**", at)) != std::string::npos; at += 2) {
    const std::string before = pattern.substr(0, at);
    const std::string after =
        pattern.substr(std::min(pattern.find_first_not_of('*', at), pattern.size()));
    if ((before.empty() || before.ends_with('/')) && (after.empty() || after.starts_with('/')) &&
        pattern.size() == before.size() + after.size() + 2)
      continue;
    return matches_across(fmt::format("{}*{}", before, after), path) ||
           matches_across(fmt::format("{}*/**/*{}", before, after), path);
  }
  return matches_path(pattern, path, {.any_case = true, .hidden = true});
}

/// A pattern that matches a folder matches all that is in it.
bool matches_any(const std::vector<std::string>& patterns, const fs::path& folder,
                 const fs::path& file) {
  if (patterns.empty()) return false;
  const std::string path = full_path(file).lexically_proximate(folder).generic_string();
  return std::ranges::any_of(patterns, [&](std::string pattern) {
    std::ranges::replace(pattern, '\\', '/');
    // As in .gitignore, a bare name matches at any depth.
    if (pattern.find('/') >= pattern.size() - 1) pattern.insert(0, "**/");
    pattern.erase(0, pattern.starts_with("./") ? 2 : pattern.starts_with('/') ? 1 : 0);
    if (pattern.ends_with('/')) pattern.pop_back();
    return matches_across(pattern, path) || matches_across(pattern + "/**", path);
  });
}

}  // namespace

std::string_view rule_name(std::string_view spelling) {
  const std::vector<std::string_view> names = lint_rules();
  const auto found = std::ranges::find(names, lower_case(std::string(spelling)));
  if (found == names.end()) {
    fail(Fault::bad_option, "there is no rule '{}'.{}\nThe rules are {}.", spelling,
         did_you_mean(spelling, names), fmt::join(names, ", "));
  }
  return *found;
}

const Waiver* Settings::waiver_for(const fs::path& file, std::string_view rule) const {
  const auto found = std::ranges::find_if(waivers, [&](const Waiver& waiver) {
    return (waiver.rules.empty() || std::ranges::count(waiver.rules, rule) > 0) &&
           matches_any(waiver.paths, folder, file);
  });
  return found == waivers.end() ? nullptr : &*found;
}

bool Settings::covers(const Budget& budget, const fs::path& file) const {
  return matches_any(budget.paths, folder, file);
}

bool Settings::excludes(const fs::path& path) const {
  return matches_any(exclude, folder, path);
}

bool Settings::is_wet(const fs::path& file) const {
  return matches_any(wet, folder, file);
}

Settings Settings::when_wet() const {
  Settings result = *this;
  result.limits.albedo_min =
      std::floor(255 * srgb_encode(wet_darkening * srgb_decode(limits.albedo_min / 255)));
  result.limits.specular_min =
      std::min(limits.specular_min, std::round(255 * srgb_encode(water_f0)));
  for (const char* rule : {"albedo-baked-shadow", "albedo-contrast", "metallic-not-binary",
                           "smoothness-clipped", "smoothness-too-high-for-normals"}) {
    result.severities[rule] = Severity::off;
  }
  return result;
}

SettingsFinder::SettingsFinder(const std::optional<fs::path>& file,
                               std::optional<LintPreset> preset, const Context& context)
    : preset_(preset), context_(context), given_(file.has_value()) {
  fallback_.limits = limits_of(preset_.value_or(LintPreset::standard));
  if (file) fallback_ = read_settings(*file, preset_, context);
}

const Settings& SettingsFinder::of_folder(const fs::path& folder) {
  if (given_) return fallback_;
  for (fs::path at = full_path(folder);; at = at.parent_path()) {
    const auto [entry, fresh] = by_folder_.try_emplace(at);
    if (fresh) log_read(context_, at / "pbrbake.toml");
    if (std::error_code ignored; fresh && fs::exists(at / "pbrbake.toml", ignored)) {
      entry->second = std::make_shared<Settings>(read_settings(
          (at / "pbrbake.toml").lexically_proximate(full_path(".")), preset_, context_));
    }
    if (entry->second) return *entry->second;
    if (at == at.parent_path()) return fallback_;
  }
}

}  // namespace pbrbake
