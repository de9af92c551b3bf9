#include "material/gltf_maps.h"

#include "core/report.h"
#include "io/formats/deflate.h"
#include "io/output_names.h"
#include "scene/gltf_materials.h"
#include "scene/gltf_surfaces.h"

namespace pbrbake {
namespace {

/// A texture of a glTF material.
struct GltfSlot {
  /// Unset for one that stands in the material itself.
  std::optional<Workflow> workflow;
  std::string_view texture;
  std::vector<Slot> maps;
  /// One for each map, or none.
  std::vector<std::string_view> factors{};
};

const std::vector<GltfSlot>& gltf_slots() {
  using enum Channel;
  static const std::vector<GltfSlot> slots = {
      {Workflow::metallic, "baseColorTexture", {{Role::albedo}}, {"baseColorFactor"}},
      {Workflow::metallic,
       "metallicRoughnessTexture",
       {{Role::roughness, g}, {Role::metallic, b}},
       {"roughnessFactor", "metallicFactor"}},
      {Workflow::specular, "diffuseTexture", {{Role::albedo}}, {"diffuseFactor"}},
      {Workflow::specular,
       "specularGlossinessTexture",
       {{Role::specular}, {Role::smoothness, a}},
       {"specularFactor", "glossinessFactor"}},
      {std::nullopt, "normalTexture", {{Role::normal}}},
      {std::nullopt, "occlusionTexture", {{Role::occlusion, r}}},
      {std::nullopt, "emissiveTexture", {{Role::emissive}}, {"emissiveFactor"}}};
  return slots;
}

std::string place_in_material(const Material& material, std::optional<Workflow> workflow,
                              std::string_view key) {
  return fmt::format("/materials/{}/{}{}", material.index.value_or(0),
                     !workflow                        ? ""
                     : workflow == Workflow::metallic ? metallic_place
                                                      : specular_place,
                     key);
}

bool fits_slot(const PackedFile& file, const GltfSlot& slot, const Layers& layers) {
  const std::string container = format_for(file, layers).container;
  return (container == "png" || container == "jpeg") &&
         std::ranges::all_of(slot.maps, [&](const Slot& wanted) {
           return std::ranges::any_of(file.slots, [&](const Slot& has) {
             return has.role == wanted.role &&
                    (has.channel == wanted.channel ||
                     (has.channel == Channel::all && wanted.channel == Channel::r));
           });
         });
}

/// The texture whose place on the meshes a new picture shares: that of its own maps unless they
/// were moved, or else the albedo's, or that of whatever it was made from.
std::string texture_to_follow(const LoadedMaterial& material, const PackedFile& file,
                              const Layers& layers, const Context& context) {
  std::vector<const MapView*> views;
  views.reserve(file.slots.size());
  for (const Slot& slot : file.slots) views.push_back(layers.at(slot.role).origin);
  for (int role = 0; role < static_cast<int>(Role::opacity); ++role)
    views.push_back(material.find(static_cast<Role>(role)));
  for (const MapView* view : views) {
    if (view != nullptr && !view->borrowed && !view->map->texture_place.empty())
      return view->map->texture_place;
  }
  locating({"it needs a texture where it has a factor, and so its meshes need UVs"}, [&] {
    return material.material->open_surfaces(context)->uv_triangles(
        material.material->index.value_or(0), {});
  });
  return {};
}

/// Sets a slot's factors to the values of its layers, or with `of_picture` to 1.
void set_slot_factors(const LoadedMaterial& material, const GltfSlot& slot, const Layers& layers,
                      bool of_picture, GltfEdits& edits) {
  for (std::size_t i = 0; i < slot.factors.size(); ++i) {
    const Role role = slot.maps[i].role;
    const Float4 value = of_picture ? splat(1) : layers.at(role).at({}, 0, 0);
    std::vector<float> numbers = {value[0], value[1], value[2]};
    numbers.resize(channel_count(role));
    // An albedo's layer has the alpha of its picture, without the factor.
    if (const MapView* opacity = material.find(Role::opacity);
        opacity != nullptr && role == Role::albedo)
      numbers.push_back(opacity->map->factor[0] * value[3]);
    edits.factors[place_in_material(*material.material, slot.workflow, slot.factors[i])] = numbers;
  }
}

}  // namespace

bool is_from_gltf(const Material& material) {
  return material.index && !material.model_files.empty() && is_gltf_name(material.model_files[0]);
}

std::vector<Role> roles_sharing_picture(Role role) {
  for (const GltfSlot& slot : gltf_slots()) {
    if (slot.maps.size() == 2 && std::ranges::count(slot.maps, role, &Slot::role) > 0)
      return {slot.maps[0].role, slot.maps[1].role};
  }
  return {role};
}

void keep_only_workflow(const Material& material, Workflow workflow, GltfEdits& edits) {
  std::string place = place_in_material(
      material, workflow == Workflow::metallic ? Workflow::specular : Workflow::metallic, "");
  place.pop_back();
  edits.removed.insert(place);
}

GltfTexture GltfMaps::made_picture(const Material& material, const PackedFile& file,
                                   const Layers& layers, const Context& context) {
  Raster like = format_for(file, layers);
  like.container = "png";
  like.wet =
      std::ranges::any_of(file.slots, [&](const Slot& slot) { return layers.at(slot.role).wet; });
  const Encoded encoded = encode_raster(
      to_raster(assemble(file, layers, context), file.usage() == Usage::colour, like, context));
  GltfTexture texture;
  for (const Bytes part : encoded.parts()) texture.content += as_text(part);
  const std::filesystem::path& model = material.model_files.front();
  if (extension_of(model) == ".glb") return texture;
  // The file is named after its content, so equal pictures share one file and different ones never
  // clash.
  const std::filesystem::path name = place_(model).replace_filename(
      fmt::format("{}_{:08x}_{}.png", model.stem().string(), crc_of(as_bytes(texture.content)),
                  file.name.string()));
  if (made_.insert(name).second) files_.add(name, encoded.parts());
  return {full_path(name)};
}

void GltfMaps::put(const LoadedMaterial& material, const Layers& layers,
                   const std::vector<Written>& written, GltfEdits& edits, const Context& context) {
  const Material& own = *material.material;
  const bool specular =
      layers.contains(Role::specular) ||
      (!layers.contains(Role::metallic) && material.find(Role::specular) != nullptr);
  const Workflow workflow = specular ? Workflow::specular : Workflow::metallic;
  const bool embeds = extension_of(own.model_files.front()) == ".glb";
  for (const GltfSlot& slot : gltf_slots()) {
    const auto all_layers = [&](auto test) {
      return std::ranges::all_of(slot.maps, [&](const Slot& map) {
        return layers.contains(map.role) && test(layers.at(map.role));
      });
    };
    if (slot.workflow.value_or(workflow) != workflow ||
        !all_layers([](const Layer&) { return true; }))
      continue;
    const auto found = std::ranges::find_if(written, [&](const Written& one) {
      return !embeds && fits_slot(*one.first, slot, layers);
    });
    if (found == written.end() && all_layers([](const Layer& layer) { return !layer.edited; }))
      continue;
    const std::string place = place_in_material(own, slot.workflow, slot.texture);
    const bool factors = !slot.factors.empty() &&
                         all_layers([](const Layer& layer) { return layer.size().texels() == 1; });
    set_slot_factors(material, slot, layers, !factors, edits);
    if (factors) {
      if (!all_layers([](const Layer& layer) { return !layer.origin->raster; }))
        edits.removed.insert(place);
      continue;
    }
    const PackedFile file{slot.texture.substr(0, slot.texture.rfind("Texture")), slot.maps,
                          layers.at(slot.maps[0].role).origin};
    GltfTexture texture = found != written.end() ? GltfTexture{found->second}
                                                 : made_picture(own, file, layers, context);
    texture.like = texture_to_follow(material, file, layers, context);
    edits.textures[place] = std::move(texture);
  }
}

}  // namespace pbrbake
