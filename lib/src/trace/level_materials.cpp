#include "trace/level_materials.h"

#include "core/report.h"
#include "core/text.h"
#include "material/loader.h"

namespace pbrbake {
namespace {

bool is_traced(Role role, const Material& material, bool from_gltf) {
  // What an MTL file calls specular is rarely an F0.
  if (role == Role::specular) return from_gltf;
  if (role == Role::metallic) return material.transmission.has_value();
  return role == Role::albedo || role == Role::emissive || role == Role::opacity;
}

LevelMaterial level_material_of(const LoadedMaterial& loaded) {
  const Material& material = *loaded.material;
  const auto sampler = [&](Role role, float strength = 1) {
    const MapView* view = loaded.find(role);
    return view == nullptr ? std::nullopt
                           : std::optional(Sampler(*view->map, view->raster, strength));
  };
  LevelMaterial result{
      .emission = sampler(Role::emissive, material.emissive_strength).value_or(Sampler()),
      .opacity = sampler(Role::opacity, material.dissolve),
      .transmission = material.unlit ? std::nullopt : sampler(Role::mask),
      .metallic = sampler(Role::metallic).value_or(Sampler()),
      .specular = sampler(Role::specular),
      .unlit = material.unlit};
  result.albedo = sampler(Role::albedo).value_or(result.albedo);
  if (!result.opacity && material.dissolve < 1) result.opacity = Sampler(splat(material.dissolve));
  if (material.cuts_out) result.cutoff = material.least_opacity;
  return result;
}

}  // namespace

std::vector<LevelMaterial> load_level_materials(const Model& model, std::vector<Material> materials,
                                                const Context& context) {
  for (Material& material : materials) {
    std::erase_if(material.maps, [&](const Map& map) {
      return !is_traced(map.slot.role, material, model.gltf != nullptr);
    });
    if (const std::optional<Map>& transmission = material.transmission)
      material.maps.push_back(*transmission);
    for (const Map& map : material.absent) {
      fail(Fault::cannot_read, "{}: the material '{}' has the {}, which does not exist",
           map.source.file, printable(material.name), printable(map.source.part));
    }
  }
  std::vector<LevelMaterial> surfaces;
  const std::vector<SkippedFile> unreadable = for_each_loaded(
      materials, context,
      [&](const LoadedMaterial& loaded) { surfaces.push_back(level_material_of(loaded)); });
  if (!unreadable.empty()) {
    fail(Fault::cannot_read, "cannot read {}, a texture of {}: {}", unreadable[0].file,
         model.mesh.files.front(), unreadable[0].reason);
  }
  surfaces.emplace_back();
  return surfaces;
}

}  // namespace pbrbake
