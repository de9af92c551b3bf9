#include "material/wet.h"
#include "jobs/bake_each.h"
#include "jobs/describe.h"
#include "material/copies.h"
#include "material/uv_space.h"

namespace pbrbake {
namespace {

Fields fields(WetJob& job) {
  return material_fields(job.sources) +
         Fields{output_folder_field(job.output, "The folder for the wet copies")} +
         water_fields(job.options) +
         Fields{
             map_field("--wet-mask,--mask", job.sources, "wetness", "Multiplies the wetness"),
             map_field("--porosity", job.sources, "porosity", "White where water soaks in")
                 .by_default("what is rough"),
             map_field("--puddles", job.sources, "puddles", "The painted depth of standing water")};
}

}  // namespace

BakedMaterials wet_materials(const MaterialSources& sources, const fs::path& folder,
                             const WetOptions& options, const Context& given) {
  const Context context = with_allowed_paths(given, sources);
  WetOptions checked = options;
  check(water_fields(checked));
  const Project project(sources, folder, {}, context);
  OutputFiles files(project.inputs(), context);
  Copies copies(project.found().materials, files,
                [&](const fs::path& file) { return project.place_in(folder, file); });
  // Materials may share a map. This has what each was wetted by.
  std::map<std::pair<std::string, Role>, std::string> done;
  const auto wet = [&](const LoadedMaterial& loaded) {
    std::vector<const MapView*> maps;
    std::string cause = cause_of_failure([&] { maps = maps_to_wet(loaded, options); });
    const std::string inputs =
        loaded.signature({Role::roughness, Role::smoothness, Role::metallic, Role::specular});
    for (const MapView* map : maps) {
      const Source& source = map->map->source;
      if (source.fetch)
        return std::string("its pictures are embedded. Unpack them into files first.");
      if (!map->raster) {
        warn(context, "{}: the {} of {} is a factor, and stays dry", source.file.generic_string(),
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
      std::shared_ptr<const Raster>& changed = copies.changed(source);
      Raster copy = changed ? *changed : copy_of(*map->raster);
      copy.wet = true;
      if (wet_map(seen_from(loaded, *map, reflection_roles, context), *map, options, copy, context))
        changed = std::make_shared<Raster>(copy);
    }
    copies.finish(*loaded.material, context);
    return cause;
  };
  return bake_each(project, files, context, wet, [&] { copies.close(context); });
}

BakedMaterials run(WetJob job, const Context& context) {
  check(fields(job));
  return wet_materials(listed_sources(job.sources), job.output, job.options, context);
}

Definition define_wet() {
  return define<WetJob>({"wet", "Bake wetness and standing water into materials",
                         "pbrbake wet textures --wetness 0.8 -o wet\n"
                         "pbrbake wet textures --flood 0.6 -o flooded"},
                        {fields, summarise_result});
}

}  // namespace pbrbake
