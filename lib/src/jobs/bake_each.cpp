#include "jobs/bake_each.h"

#include "core/parallel.h"
#include "core/report.h"

namespace pbrbake {

BakedMaterials bake_each(const Project& project, OutputFiles& files, const Context& context,
                         const std::function<void(const LoadedMaterial&)>& bake,
                         const std::function<void()>& after, bool only_to_show) {
  const Found& found = project.found();
  BakedMaterials result{.skipped = found.left_out, .failed = found.unreadable};
  if (found.materials.empty() && result.failed.empty()) {
    fail(Fault::unsuitable_input, "no material was found{}",
         result.skipped.empty()
             ? ""
             : phrase(". {}: {}.\n<map=ROLE=FILE> says what a file is.",
                      result.skipped[0].file.generic_string(), result.skipped[0].reason));
  }
  const auto use = [&](const LoadedMaterial& loaded) {
    const Material& material = *loaded.material;
    // Only an engine's files leave a map missing without a picture that cannot be read.
    const bool by_engine =
        is_from_engine(material) || std::ranges::any_of(loaded.others, [&](const MapView& view) {
          return view.raster && loaded.missing.contains(view.role());
        });
    if (!loaded.missing.empty() && !by_engine) return;
    result.skipped.insert(result.skipped.end(), loaded.refuted.begin(), loaded.refuted.end());
    if (loaded.views.empty() && loaded.missing.empty()) return;
    try {
      if (!loaded.missing.empty() && !only_to_show) {
        fail(Fault::unsuitable_input, "its {} map is missing, or cannot be read",
             name_of(*loaded.missing.begin()));
      }
      bake(loaded);
    } catch (const Error& error) {
      result.failed.push_back(unusable(files_of(material).front(),
                                       material.model_files.empty()
                                           ? error.diagnostic()
                                           : located(error.diagnostic(), at_place(material.name))));
    }
    result.materials.push_back(loaded.material->name);
  };
  std::erase_if(result.skipped, [&](const SkippedFile& one) {
    return only_to_show && found.unrelated.contains(one.file);
  });
  static_cast<void>(worker_count(context));
  const std::vector<SkippedFile> unreadable = for_each_loaded(found.materials, context, use);
  result.failed.insert(result.failed.begin(), unreadable.begin(), unreadable.end());
  if (!result.failed.empty()) result.materials.clear();
  if (result.failed.empty() && after) after();
  if (result.failed.empty()) result.written = files.commit();
  return result;
}

void keep_map(std::map<std::string, Texture>& textures, const Project& project,
              const Material& material, const std::string& name, Texture map) {
  const std::string wanted =
      project.found().materials.size() > 1 ? material.name + '/' + name : name;
  std::string key = wanted;
  for (int number = 2; textures.contains(key); ++number) key = fmt::format("{} {}", wanted, number);
  textures[key] = std::move(map);
}

}  // namespace pbrbake
