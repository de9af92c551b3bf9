#include "core/report.h"
#include "io/stage.h"
#include "jobs/bake_each.h"
#include "material/copies.h"
#include "material/look.h"
#include "material/packing.h"
#include "material/uv_space.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// Fills in what one option needs of another.
MaterialOptions completed(MaterialOptions options) {
  const MapPacking packing = options.packing.value_or(MapPacking::none);
  if (packing >= MapPacking::specular_alpha) {
    const Workflow needed =
        packing == MapPacking::specular_alpha ? Workflow::specular : Workflow::metallic;
    if (options.workflow.value_or(needed) != needed)
      fail("--pack {} is for the {} workflow", name_of(packing), name_of(needed));
    options.workflow = needed;
  }
  if (packing != MapPacking::none) {
    const bool rough = packing == MapPacking::orm;
    options.gloss = options.gloss.value_or(rough ? Gloss::roughness : Gloss::smoothness);
    if ((options.gloss == Gloss::roughness) != rough)
      fail("--pack {} holds {}", name_of(packing), rough ? "roughness" : "smoothness");
  }
  if (!options.gloss && options.workflow)
    options.gloss = options.workflow == Workflow::metallic ? Gloss::roughness : Gloss::smoothness;
  if (!options.mips && options.encoding.format) fail("--format is for --mips");
  if (!options.mips && options.target) fail("--target is for --mips");
  return options;
}

class Converter {
 public:
  Converter(const Project& project, const fs::path& folder, const MaterialOptions& options,
            OutputFiles& files, const Context& context)
      : project_(project), folder_(folder), options_(options), files_(files), context_(context) {}

  std::string operator()(const LoadedMaterial& as_read) {
    const LoadedMaterial loaded = ready_to_combine(as_read);
    Layers layers = layers_of(loaded, context_);
    const Gloss from = layers.contains(Role::roughness) ? Gloss::roughness
                       : options_.from_blinn            ? Gloss::blinn
                                                        : Gloss::smoothness;
    if (options_.from_blinn && from == Gloss::roughness)
      return "--from-blinn is for a smoothness map, but this material has roughness";
    // What is packed in an alpha stays there, as smoothness.
    const bool alone =
        loaded.gloss() != nullptr && loaded.gloss()->map->slot.channel == Channel::all;
    const Gloss gloss = options_.gloss.value_or(from != Gloss::blinn ? from
                                                : alone              ? Gloss::roughness
                                                                     : Gloss::smoothness);
    if (options_.workflow) to_workflow(layers, *options_.workflow, context_);
    to_gloss(layers, from, gloss);
    if (options_.flip_green) flip_green(layers);
    std::vector<PackedFile> plan;
    if (std::string cause =
            cause_of_failure([&] { plan = plan_files(loaded, layers, options_.packing); });
        !cause.empty())
      return cause;
    warn_of_losses(loaded);
    write(loaded, plan, layers, gloss);
    return {};
  }

 private:
  /// Another workflow mixes the albedo with the metallic or the specular map.
  [[nodiscard]] LoadedMaterial ready_to_combine(const LoadedMaterial& loaded) const {
    const MapView* albedo = loaded.find(Role::albedo);
    const Role made = options_.workflow == Workflow::metallic ? Role::metallic : Role::specular;
    const bool mixes = options_.workflow && albedo != nullptr && loaded.find(made) == nullptr;
    LoadedMaterial ready = mixes ? seen_from(loaded, *albedo, reflection_roles, context_) : loaded;
    for (const MapView& view : ready.views) {
      if (albedo == nullptr || lie_alike(view, *albedo)) continue;
      warn(context_, "{}: its {} map has another UV set or transform than its albedo, and {}",
           loaded.material->name, name_of(view.role()),
           view.borrowed ? "is written with the albedo's" : "keeps that");
    }
    return ready;
  }

  void warn_of_losses(const LoadedMaterial& loaded) const {
    if (const auto& models = loaded.material->model_files; !models.empty()) {
      warn(context_,
           "{}: its maps are written, with their factors applied, but no model that uses them",
           models.front().generic_string());
    }
    const MapView* normal = loaded.find(Role::normal);
    if (options_.packing != MapPacking::normal_alpha || normal == nullptr) return;
    if (loaded.gloss() == nullptr) {
      warn(context_, "{} is a second version of its normal map, and gets no smoothness",
           normal->map->source.file.generic_string());
    } else if (loaded.gloss()->raster != normal->raster && !is_opaque(*normal->raster)) {
      warn(context_, "{}: smoothness replaces what its alpha held",
           normal->map->source.file.generic_string());
    }
  }

  /// The same for two files if their content is.
  [[nodiscard]] std::string signature(const LoadedMaterial& loaded, const PackedFile& file,
                                      const Layers& layers) const {
    std::vector<Role> roles;
    for (const Slot& slot : file.slots) {
      roles.push_back(layers.at(slot.role).origin->role());
      if (slot.role <= Role::metallic && layers.at(slot.role).changed)
        roles.insert(roles.end(), {Role::albedo, Role::specular, Role::metallic});
      if (options_.mips && (slot.role == Role::roughness || slot.role == Role::smoothness))
        roles.push_back(Role::normal);
    }
    return file.is_copy(layers) && !options_.mips ? file.origin->map->source.key()
                                                  : loaded.signature(roles);
  }

  [[nodiscard]] fs::path name_for(const PackedFile& file) const {
    return project_.place_in(folder_, options_.flip_green && file.usage() == Usage::normal
                                          ? with_green_flipped(file.name)
                                          : file.name);
  }

  /// Nothing, or a folder of its own for a material whose names another has used for other content.
  fs::path subfolder_for(const LoadedMaterial& loaded, const std::vector<PackedFile>& plan,
                         const Layers& layers) {
    const bool clash = std::ranges::any_of(plan, [&](const PackedFile& file) {
      const auto found = names_.find(claimed_name(name_for(file), file, layers));
      return found != names_.end() && found->second != signature(loaded, file, layers);
    });
    if (!clash) return {};
    std::string name = fmt::format("{}_{}", plain_name(*loaded.material), ++clashes_);
    warn(context_, "the names of {}'s files are taken, so they go into a folder {}",
         loaded.material->name, name);
    return name;
  }

  /// With the extension that it is written under.
  [[nodiscard]] fs::path claimed_name(fs::path name, const PackedFile& file,
                                      const Layers& layers) const {
    if (options_.mips) return name.replace_extension(name_of(*options_.mips));
    const std::string container = format_for(file, layers).container;
    return file.origin->raster && container == file.origin->raster->container
               ? name
               : name.replace_extension(container);
  }

  void write(const LoadedMaterial& loaded, const std::vector<PackedFile>& plan,
             const Layers& layers, Gloss gloss) {
    const fs::path subfolder = subfolder_for(loaded, plan, layers);
    std::vector<std::pair<fs::path, Raster>> rasters;
    for (const PackedFile& file : plan) {
      fs::path name = claimed_name(name_for(file), file, layers);
      name = name.parent_path() / subfolder / name.filename();
      if (!names_.try_emplace(name, signature(loaded, file, layers)).second) continue;
      if (options_.mips) {
        write_mips(name, file, layers, gloss);
      } else if (file.is_copy(layers)) {
        stage_copy(files_, file.name, name, context_);
      } else {
        rasters.emplace_back(
            name, to_raster(assemble(file, layers, context_), file.usage() == Usage::colour,
                            format_for(file, layers), context_));
      }
    }
    stage_rasters(files_, rasters, context_);
  }

  void write_mips(const fs::path& name, const PackedFile& file, const Layers& layers, Gloss gloss) {
    Texture texture{.usage = file.usage()};
    texture.levels.push_back(assemble(file, layers, context_));
    const bool cut_out = texture.usage == Usage::colour && layers.contains(Role::opacity) &&
                         std::ranges::count(file.slots, Role::opacity, &Slot::role) > 0;
    texture = with_mips(std::move(texture), {.weigh_by_alpha = cut_out}, context_);
    for (const Slot& slot : file.slots) {
      if (!options_.toksvig || !layers.contains(Role::normal) ||
          (slot.role != Role::roughness && slot.role != Role::smoothness))
        continue;
      // A grey map that is stored as RGB stays grey.
      const int count =
          slot.channel == Channel::all ? colour_channels(texture.levels[0].channels()) : 1;
      for (int c = 0; c < count; ++c) {
        apply_toksvig(texture, slot.channel == Channel::all ? c : static_cast<int>(slot.channel),
                      gloss, layers.at(Role::normal).image, context_);
      }
    }
    SaveOptions saving{.encoding = options_.encoding};
    choose_format(saving.encoding, texture, options_.target, context_);
    stage(files_, name, TextureView(texture), saving, context_);
  }

  const Project& project_;
  const fs::path& folder_;
  const MaterialOptions& options_;
  OutputFiles& files_;
  const Context& context_;
  /// Those written so far, with their signatures.
  std::map<fs::path, std::string> names_;
  int clashes_ = 0;
};

}  // namespace

BakedMaterials convert_materials(const MaterialSources& sources, const fs::path& folder,
                                 const MaterialOptions& options, const Context& given) {
  const Context context = with_allowed_paths(given, sources);
  const MaterialOptions whole = completed(options);
  const Project project(sources, folder, {}, context);
  OutputFiles files(project.inputs(), context);
  return bake_each(project, files, context, Converter(project, folder, whole, files, context));
}

}  // namespace pbrbake
