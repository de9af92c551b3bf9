#include "material/wet.h"
#include "jobs/bake_each.h"
#include "jobs/convert_materials.h"
#include "jobs/describe.h"
#include "material/copies.h"
#include "material/gltf_maps.h"
#include "material/uv_space.h"

namespace pbrbake {
namespace {

struct WetJob {
  MaterialSources sources{};
  std::filesystem::path output{};
  WetOptions options{};
};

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

/// The layers of `part`, which has some or all of the views of `loaded`. Those of `maps` are
/// wetted.
Layers wet_layers(const LoadedMaterial& loaded, const std::vector<const MapView*>& maps,
                  const LoadedMaterial& part, const WetOptions& options, const Context& context) {
  Layers layers = layers_of(part, context);
  for (const MapView* map : maps) {
    if (const auto layer = layers.find(map->role()); layer != layers.end()) {
      wet_layer(seen_from(loaded, *map, reflection_roles, context), options, layer->second,
                context);
    }
  }
  return layers;
}

class Wetter {
 public:
  Wetter(const Project& project, const fs::path& folder, const WetOptions& options,
         OutputFiles& files, const Context& context)
      : options_(options),
        context_(context),
        place_(
            [&project, &folder](const fs::path& file) { return project.place_in(folder, file); }),
        copies_(project.found().materials, files, place_),
        model_maps_(files, place_) {
    for (const Material& material : project.found().materials) {
      for (const Map& map : material.maps) {
        if (map.slot.role == Role::emissive) emissive_.insert(map.source.key());
      }
    }
  }

  /// Throws Error, with the cause alone, if the material cannot be wetted.
  void add(const LoadedMaterial& loaded) {
    const std::vector<const MapView*> maps = maps_to_wet(loaded, options_);
    const std::string inputs =
        loaded.signature({Role::roughness, Role::smoothness, Role::metallic, Role::specular});
    std::set<Role> new_maps;
    for (const MapView* map : maps) {
      if (!is_from_gltf(*loaded.material) || can_change_in_place(*map, inputs)) continue;
      for (const Role role : roles_sharing_picture(map->role())) new_maps.insert(role);
    }
    for (const MapView* map : maps) {
      if (!new_maps.contains(map->role())) change_in_place(loaded, *map, inputs);
    }
    if (!new_maps.empty()) {
      LoadedMaterial part = loaded;
      std::erase_if(part.views,
                    [&](const MapView& view) { return !new_maps.contains(view.role()); });
      model_maps_.put(loaded, wet_layers(loaded, maps, part, options_, context_), {},
                      copies_.edits_of(*loaded.material), context_);
    }
    copies_.finish(*loaded.material, context_);
  }

  void close() { copies_.close(context_); }

 private:
  /// Otherwise a material of a glTF file gets a factor or a picture of its own.
  [[nodiscard]] bool can_change_in_place(const MapView& view, const std::string& inputs) const {
    if (!view.raster || view.map->shared || emissive_.contains(view.map->source.key()))
      return false;
    const auto before = done_.find({view.map->source.key(), view.role()});
    // Water raises these two, which a factor would hold down.
    const bool capped = (view.role() == Role::smoothness || view.role() == Role::specular) &&
                        max3(1 - view.map->factor) > 0;
    const std::string& container = view.raster->container;
    return (before == done_.end() || before->second == inputs) && !capped &&
           (container == "png" || container == "jpeg");
  }

  void change_in_place(const LoadedMaterial& loaded, const MapView& map,
                       const std::string& inputs) {
    if (map.raster && emissive_.contains(map.map->source.key())) {
      fail(Fault::unsuitable_input,
           "{} is an emissive map too, which water must not darken.\nGive that a file of its own.",
           map.map->source.file);
    }
    if (!done_.try_emplace({map.map->source.key(), map.role()}, inputs).second) return;
    std::shared_ptr<const Raster>& changed = copies_.changed(map.map->source);
    Raster copy = changed ? *changed : copy_of(*map.raster);
    copy.wet = true;
    if (wet_map(seen_from(loaded, map, reflection_roles, context_), map, options_, copy, context_))
      changed = std::make_shared<Raster>(copy);
  }

  const WetOptions& options_;
  const Context& context_;
  Copies::Place place_;
  Copies copies_;
  GltfMaps model_maps_;
  /// The keys of the pictures that give light.
  std::set<std::string> emissive_;
  /// Materials may share a map. This has what each was wetted by.
  std::map<std::pair<std::string, Role>, std::string> done_;
};

Summary summarise(WetJob& job, const Context& context) {
  return summary_of(wet_materials(listed_sources(job.sources), job.output, job.options, context));
}

}  // namespace

BakedMaterials wet_materials(const MaterialSources& sources, const fs::path& folder,
                             const WetOptions& options, const Context& context) {
  const Context allowing = with_allowed_paths(context, sources);
  WetOptions checked = options;
  check(water_fields(checked));
  if (names_engine_file(sources)) {
    const auto wet_all = [&](const LoadedMaterial& loaded, const Context& inner) {
      return wet_layers(loaded, maps_to_wet(loaded, options), loaded, options, inner);
    };
    return convert_layers(sources, folder, {}, wet_all, context);
  }
  const Project project(sources, folder.empty() ? std::nullopt : std::optional(folder), {},
                        allowing);
  OutputFiles files(project.inputs(), allowing);
  Wetter wetter(project, folder, options, files, allowing);
  std::map<std::string, Texture> textures;
  const auto keep = [&](const LoadedMaterial& loaded) {
    for (auto& [role, layer] :
         wet_layers(loaded, maps_to_wet(loaded, options), loaded, options, allowing)) {
      keep_map(
          textures, project, *loaded.material, std::string(name_of(role)),
          {.levels = {std::move(layer.image)}, .usage = usage_for(role), .bits = layer.bits()});
    }
  };
  const auto wet = [&](const LoadedMaterial& loaded) {
    folder.empty() ? keep(loaded) : wetter.add(loaded);
  };
  BakedMaterials result = bake_each(project, files, allowing, wet, [&] { wetter.close(); });
  result.textures = std::move(textures);
  return result;
}

Definition define_wet() {
  return define<WetJob>({"wet", "Bake wetness and standing water into materials",
                         "pbrbake wet textures --wetness 0.8 -o wet\n"
                         "pbrbake wet textures --flood 0.6 -o flooded"},
                        {fields, summarise});
}

}  // namespace pbrbake
