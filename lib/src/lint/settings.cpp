#include "lint/settings.h"

#include <algorithm>

#include "core/colour.h"
#include "core/file_log.h"
#include "core/text.h"
#include "shading/water.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// `*` and `?` stay within one name, and `**` crosses folders. A match may end at a folder.
bool matches_from(std::string_view pattern, std::string_view path) {
  if (pattern.empty() || pattern == "/") return path.empty() || path[0] == '/';
  if (pattern.starts_with("**/") && matches_from(pattern.substr(3), path)) return true;
  if (pattern[0] != '*') {
    return !path.empty() && (pattern[0] == '?' ? path[0] != '/' : pattern[0] == path[0]) &&
           matches_from(pattern.substr(1), path.substr(1));
  }
  const std::size_t stars = std::min(pattern.find_first_not_of('*'), pattern.size());
  const std::size_t most = stars > 1 ? path.size() : std::min(path.find('/'), path.size());
  for (std::size_t taken = 0; taken <= most; ++taken) {
    if (matches_from(pattern.substr(stars), path.substr(taken))) return true;
  }
  return false;
}

bool matches_any(const std::vector<std::string>& patterns, const fs::path& folder,
                 const fs::path& file) {
  if (patterns.empty()) return false;
  const std::string path = lower_case(full_path(file).lexically_proximate(folder).generic_string());
  return std::ranges::any_of(patterns, [&](const std::string& given) {
    std::string pattern = lower_case(given);
    std::ranges::replace(pattern, '\\', '/');
    // As in .gitignore, a bare name matches at any depth.
    if (pattern.find('/') >= pattern.size() - 1) pattern.insert(0, "**/");
    const int anchor = pattern.starts_with("./") ? 2 : pattern.starts_with('/') ? 1 : 0;
    return matches_from(std::string_view(pattern).substr(anchor), path);
  });
}

}  // namespace

const Waiver* Settings::waiver_for(const fs::path& file, std::string_view rule) const {
  const auto found = std::ranges::find_if(waivers, [&](const Waiver& waiver) {
    return (waiver.rules.empty() || std::ranges::count(waiver.rules, rule) > 0) &&
           matches_any(waiver.paths, folder, file);
  });
  return found == waivers.end() ? nullptr : &*found;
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
