#include "core/report.h"
#include "lint/range.h"

namespace pbrbake {
namespace {

Verdicts faults_of(const Rule& rule, const Surface& surface, const Settings& settings) {
  Verdicts verdicts = rule.check(surface);
  std::erase_if(verdicts, [&](const Verdict& verdict) {
    return verdict.view->borrowed || severity_of(rule, verdict, settings) == Severity::off ||
           waiver_of(rule, verdict, *surface.loaded.material, settings) != nullptr;
  });
  return verdicts;
}

}  // namespace

std::set<std::pair<std::string_view, std::string>> fix(LoadedMaterial loaded, const Plane& used,
                                                       const Settings& settings, Copies& copies,
                                                       const Context& context) {
  const auto as_mended = [&] {
    for (MapView& view : loaded.views) {
      const auto& mended = copies.changed(view.map->source.file);
      if (mended && !view.borrowed) view.raster = mended;
    }
    return std::make_unique<Surface>(loaded, used, settings.limits, context);
  };
  auto surface = as_mended();  // A material before may have shared a file.
  // Mending a specular map moves the borders of its metals, and with them what counts as a blend.
  constexpr std::size_t rounds = 3;
  for (std::size_t step = 0, sound = 0;
       step < rounds * range_rules.size() && sound < range_rules.size(); ++step) {
    const Verdicts faults = faults_of(range_rules[step % range_rules.size()], *surface, settings);
    sound = faults.empty() ? sound + 1 : 0;
    for (const Verdict& verdict : faults) {
      if (!verdict.view->map->source.part.empty()) continue;
      const auto raster = std::make_shared<Raster>(copy_of(*verdict.view->raster));
      verdict.mend(*raster);
      copies.changed(verdict.view->map->source.file) = raster;
    }
    if (!faults.empty()) surface = as_mended();
  }
  std::set<std::pair<std::string_view, std::string>> left;
  for (const Rule& rule : range_rules) {
    for (const Verdict& verdict : faults_of(rule, *surface, settings)) {
      const Source& source = verdict.view->map->source;
      left.emplace(rule.name, source.key());
      warn(context, "{}: its copy still breaks {}{}", source.file.string(), rule.name,
           source.part.empty() ? "" : ", as --fix changes nothing within a glTF file");
    }
  }
  return left;
}

}  // namespace pbrbake
