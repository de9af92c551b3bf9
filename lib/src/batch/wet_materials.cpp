#include "batch/bake_each.h"
#include "core/report.h"
#include "material/copies.h"
#include "material/wet.h"

namespace pbrbake {

namespace fs = std::filesystem;

BakedMaterials wet_materials(const MaterialSources& sources, const fs::path& folder,
                             const WetOptions& options, const Context& context) {
  for (const auto& [flag, value] :
       {std::pair{"--level", options.level}, {"--flood", options.flood}}) {
    if (!(value >= 0 && value <= 1)) fail("{} is {}, but must be from 0 to 1", flag, value);
  }
  const Project project(sources, folder, {}, context);
  OutputFiles files(project.inputs(), context);
  Copies copies(project.found().materials, files,
                [&](const fs::path& file) { return project.place_in(folder, file); });
  // Materials may share a map. This has what each was wetted by.
  std::map<std::pair<std::string, Role>, std::string> done;
  return bake_each(project, files, context, [&](const LoadedMaterial& loaded) {
    std::vector<const MapView*> maps;
    std::string cause = cause_of_failure([&] { maps = maps_to_wet(loaded, options); });
    const std::string inputs =
        loaded.signature({Role::roughness, Role::smoothness, Role::metallic, Role::specular});
    for (const MapView* map : maps) {
      const Source& source = map->map->source;
      if (source.fetch)
        return std::string("its pictures are embedded. Unpack them into files first.");
      if (!map->raster) {
        warn(context, "{}: the {} of {} is a factor, and stays dry", source.file.string(),
             name_of(map->role()), source.part);
        continue;
      }
      const auto [before, fresh] = done.try_emplace({source.key(), map->role()}, inputs);
      if (before->second != inputs && !loaded.material->model_files.empty()) {
        return fmt::format(
            "{} shares {} with a material that water changes otherwise. Give each its own copy.",
            loaded.material->name, source.file.filename().string());
      }
      if (!fresh) continue;
      std::shared_ptr<const Raster>& changed = copies.changed(source.file);
      Raster copy = changed ? *changed : copy_of(*map->raster);
      copy.wet = true;
      if (wet_map(loaded, *map, options, copy, context)) changed = std::make_shared<Raster>(copy);
    }
    copies.finish(*loaded.material, context);
    return cause;
  });
}

}  // namespace pbrbake
