#include "lint/fixer.h"

#include "core/report.h"

namespace pbrbake {

namespace fs = std::filesystem;

std::vector<fs::path> files_of(const Material& material) {
  std::vector<fs::path> files = material.model_files;
  for (const Map& map : material.maps) files.push_back(map.source.file);
  return files;
}

Fixer::Fixer(const std::vector<Material>& materials, OutputFiles& files,
             std::function<fs::path(const fs::path&)> place)
    : files_(files), place_(std::move(place)) {
  for (const Material& material : materials) {
    for (const fs::path& file : files_of(material)) ++copies_[full_path(file)].uses_left;
  }
}

std::set<std::pair<std::string_view, std::string>> Fixer::fix(LoadedMaterial loaded,
                                                              const Plane& used,
                                                              const Settings& settings,
                                                              const Context& context) {
  take_mended(loaded);  // A material before may have shared a file.
  auto surface = std::make_unique<Surface>(loaded, used, settings.limits, context);
  for (const Rule& rule : range_rules()) {
    if (!mend(rule, *surface, settings)) continue;
    take_mended(loaded);
    surface = std::make_unique<Surface>(loaded, used, settings.limits, context);
  }
  std::set<std::pair<std::string_view, std::string>> left;
  for (const Rule& rule : range_rules()) {
    for (const Verdict& verdict : rule.check(*surface)) {
      const Source& source = verdict.view->map->source;
      if (severity_of(rule, verdict, settings) == Severity::off ||
          waiver_of(rule, verdict, *loaded.material, settings) != nullptr)
        continue;
      left.emplace(rule.name, source.key());
      warn(context, "{}: its copy still breaks {}{}", source.file.string(), rule.name,
           source.part.empty() ? "" : ", as --fix changes nothing within a glTF file");
    }
  }
  for (const fs::path& file : files_of(*loaded.material)) release(file, context);
  return left;
}

bool Fixer::mend(const Rule& rule, const Surface& surface, const Settings& settings) {
  bool any = false;
  for (const Verdict& verdict : rule.check(surface)) {
    const Source& source = verdict.view->map->source;
    const bool due = severity_of(rule, verdict, settings) != Severity::off;
    if (!due || !source.part.empty() ||
        waiver_of(rule, verdict, *surface.loaded.material, settings) != nullptr)
      continue;
    const auto raster = std::make_shared<Raster>(copy_of(*verdict.view->raster));
    verdict.mend(*raster);
    copies_[full_path(source.file)].mended = raster;
    any = true;
  }
  return any;
}

void Fixer::take_mended(LoadedMaterial& loaded) {
  for (MapView& view : loaded.views) {
    if (const auto& mended = copies_[full_path(view.map->source.file)].mended) view.raster = mended;
  }
}

void Fixer::release(const fs::path& file, const Context& context) {
  Copy& copy = copies_[full_path(file)];
  if (--copy.uses_left > 0) return;
  if (const auto mended = std::exchange(copy.mended, nullptr)) {
    if (!keeps_container(*mended))
      warn(context,
           "{}: pbrbake does not write this kind of file again, so its copy is a PNG or an EXR",
           file.string());
    stage(files_, place_(file), *mended);
    return;
  }
  std::optional<InputFile> original;
  try {
    original.emplace(file);
  } catch (const Error&) {
    return;  // Reading it has already been reported.
  }
  files_.add(place_(file), {original->bytes()});
}

}  // namespace pbrbake
