#include "trace/level_materials.h"

#include "core/report.h"
#include "core/text.h"
#include "material/loader.h"
#include "project/model_materials.h"

namespace pbrbake {

std::vector<SurfaceMaterial> load_level_materials(const Model& model,
                                                  std::vector<Material> materials,
                                                  const Context& context) {
  static constexpr std::array traced_roles = {Role::albedo, Role::emissive, Role::opacity};
  for (Material& material : materials) {
    std::erase_if(material.maps, [](const Map& map) {
      return std::ranges::count(traced_roles, map.slot.role) == 0;
    });
    for (const Map& map : material.absent) {
      fail(Fault::cannot_read, "{}: the material '{}' has the {}, which does not exist",
           map.source.file, printable(material.name), printable(map.source.part));
    }
  }
  SurfaceMaterial plain;
  plain[Role::albedo] = Sampler(splat(model.gltf ? 1 : usual_obj_albedo));
  plain[Role::opacity] = Sampler(splat(1));
  std::vector<SurfaceMaterial> surfaces;
  const std::vector<SkippedFile> unreadable =
      for_each_loaded(materials, context, [&](const LoadedMaterial& loaded) {
        const Material& material = *loaded.material;
        SurfaceMaterial& surface = surfaces.emplace_back(plain);
        for (const Role role : traced_roles) {
          if (const MapView* view = loaded.find(role)) {
            surface[role] = Sampler(*view->map, view->raster,
                                    role == Role::emissive ? material.emissive_strength : 1);
          }
        }
        if (material.cuts_out) surface.cutoff = material.least_opacity;
        surface.transmission = material.transmission;
      });
  if (!unreadable.empty()) {
    fail(Fault::cannot_read, "cannot read {}, a texture of {}: {}", unreadable[0].file,
         model.mesh.files.front(), unreadable[0].reason);
  }
  surfaces.push_back(plain);
  return surfaces;
}

}  // namespace pbrbake
