#include "lint/waiver_use.h"

#include "core/report.h"
#include "core/text.h"

namespace pbrbake {

namespace fs = std::filesystem;

namespace {

void warn_of_idle_slots(const Settings& settings, const Found& found, const Context& context) {
  for (const auto& [shader, slots] : settings.naming.shaders) {
    for (const auto& [slot, roles] : slots) {
      if (found.used_shader_slots.contains(&roles)) continue;
      warn(naming(settings.read_from, context), "idle-slot",
           "no material has a texture in {} of the shader '{}', so correct or delete that",
           printable(slot), printable(shader));
    }
  }
}

}  // namespace

WaiverUse::WaiverUse(const std::vector<fs::path>& paths) {
  for (const fs::path& path : paths) checked_.insert(full_path(path));
}

bool WaiverUse::covers(const fs::path& folder, std::string pattern) const {
  std::ranges::replace(pattern, '\\', '/');
  if (pattern.ends_with('/')) pattern.pop_back();
  // All that it matches is in the folder that comes before its first wildcard.
  pattern.erase(pattern.rfind('/', pattern.find_first_of("*?")) + 1);
  for (fs::path at = full_path(folder / ("./" + pattern));; at = at.parent_path()) {
    if (checked_.contains(at)) return true;
    if (at == at.parent_path()) return false;
  }
}

void WaiverUse::warn_of_idle(const Found& found, const LintResult& result,
                             const Context& context) const {
  std::vector<fs::path> files;
  files.reserve(result.skipped.size());
  for (const SkippedFile& one : result.skipped) files.push_back(one.file);
  for (const CheckedMaterial& material : result.materials) {
    files.push_back(material.file);
    for (const MapUse& map : material.maps) files.push_back(map.file);
  }
  for (const auto& [file, settings] : settings_) {
    const auto is_covered = [this, &folder = settings->folder](const std::string& pattern) {
      return covers(folder, pattern);
    };
    for (const Waiver& waiver : settings->waivers) {
      if (used_.contains({file, waiver.line}) || !std::ranges::all_of(waiver.paths, is_covered))
        continue;
      warn(context, "idle-waiver", "a waiver matches no finding, so correct or delete it: {}:{}",
           file, waiver.line);
    }
    if (is_covered("**")) warn_of_idle_slots(*settings, found, context);
    for (const Budget& budget : settings->budgets) {
      const auto has = [&, own = settings](const fs::path& one) {
        return own->covers(budget, one);
      };
      if (std::ranges::all_of(budget.paths, is_covered) && std::ranges::none_of(files, has)) {
        warn(context, "idle-budget", "a budget matches no file, so correct or delete it: {}:{}",
             file, budget.line);
      }
    }
  }
}

}  // namespace pbrbake
