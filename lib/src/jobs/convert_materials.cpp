#include "jobs/convert_materials.h"

#include "codec/losses.h"
#include "core/report.h"
#include "io/deliver.h"
#include "jobs/bake_each.h"
#include "material/copies.h"
#include "material/gltf_maps.h"
#include "material/packing.h"
#include "material/uv_space.h"
#include "project/texel_statistics.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// Fills in what one option needs of another.
MaterialOptions completed(MaterialOptions options) {
  const MapPacking packing = options.packing.value_or(MapPacking::none);
  if (packing >= MapPacking::specular_alpha) {
    const Workflow needed =
        packing == MapPacking::specular_alpha ? Workflow::specular : Workflow::metallic;
    if (options.workflow.value_or(needed) != needed) {
      fail(Fault::bad_option, "<pack={}> is for the {} workflow", name_of(packing),
           name_of(needed));
    }
    options.workflow = needed;
  }
  if (packing != MapPacking::none) {
    const bool rough = packing == MapPacking::orm;
    options.gloss = options.gloss.value_or(rough ? Gloss::roughness : Gloss::smoothness);
    if ((options.gloss == Gloss::roughness) != rough) {
      fail(Fault::bad_option, "<pack={}> holds {}", name_of(packing),
           rough ? "roughness" : "smoothness");
    }
  }
  if (!options.gloss && options.workflow)
    options.gloss = options.workflow == Workflow::metallic ? Gloss::roughness : Gloss::smoothness;
  if (!options.mips && options.encoding.format) fail(Fault::bad_option, "<format> is for <mips>");
  if (!options.mips && options.encoding.rdo > 0) fail(Fault::bad_option, "<rdo> is for <mips>");
  if (!options.mips && options.target) fail(Fault::bad_option, "<target> is for <mips>");
  return options;
}

/// "albedo", or "normal+smoothness"
std::string roles_of(const PackedFile& file) {
  std::string name;
  for (const Slot& slot : file.slots)
    name.append(name.empty() ? "" : "+").append(name_of(slot.role));
  return name;
}

/// Lets the same share of each mip pass the material's alpha test, if the format has alpha.
void keep_alpha_test(const Material& material, EncodeOptions& encoding) {
  const auto opacity =
      std::ranges::find(material.maps, Role::opacity, [](const Map& map) { return map.slot.role; });
  const double cutoff = material.least_opacity / std::max<double>(opacity->factor[0], 1e-6);
  const TexelFormat format = encoding.format.value_or(TexelFormat::bc3);
  if (cutoff > 0 && cutoff <= 1 &&
      (packing_of(format).codec->keeps_alpha || format == TexelFormat::bc1))
    encoding.keep_coverage = cutoff;
}

class Converter {
 public:
  Converter(const Project& project, const fs::path& folder, const MaterialOptions& options,
            OutputFiles& files, const Context& context)
      : project_(project),
        folder_(folder),
        options_(options),
        files_(files),
        context_(context),
        model_maps_(files,
                    [this](const fs::path& file) { return project_.place_in(folder_, file); }) {}

  void add(const LoadedMaterial& as_read, const MakeLayers& make_layers) {
    const LoadedMaterial loaded = ready_to_combine(as_read);
    Layers layers = make_layers(loaded, context_);
    const Gloss from = layers.contains(Role::roughness) ? Gloss::roughness
                       : options_.from_blinn            ? Gloss::blinn
                                                        : Gloss::smoothness;
    if (options_.from_blinn && from == Gloss::roughness) {
      fail(Fault::unsuitable_input,
           "<from-blinn> is for a smoothness map, but this material has roughness");
    }
    // What is packed in an alpha stays there, as smoothness.
    const bool alone =
        loaded.gloss() != nullptr && loaded.gloss()->map->slot.channel == Channel::all;
    const Gloss gloss = options_.gloss.value_or(from != Gloss::blinn ? from
                                                : alone              ? Gloss::roughness
                                                                     : Gloss::smoothness);
    if (options_.workflow) to_workflow(layers, *options_.workflow, context_);
    // A model has the gloss of its workflow and green that points up, whatever the loose maps get.
    const bool has_model = is_from_gltf(*loaded.material) && !folder_.empty();
    const Gloss own = layers.contains(Role::specular) ? Gloss::smoothness : Gloss::roughness;
    std::optional<Layers> for_model;
    const MapView* normal = loaded.find(Role::normal);
    const bool keeps_green =
        options_.flip_green && normal != nullptr && is_named_green_up(normal->map->source.file);
    std::vector<Role> differing;
    if (gloss != own) differing = {Role::roughness, Role::smoothness};
    if (keeps_green) differing.push_back(Role::normal);
    if (options_.flip_green && !keeps_green) flip_green(layers);
    if (has_model && !differing.empty()) to_gloss(for_model.emplace(layers), from, own);
    if (keeps_green) flip_green(layers);
    to_gloss(layers, from, gloss);
    std::vector<PackedFile> plan = plan_files(loaded, layers, options_.packing);
    warn_of_losses(loaded);
    if (folder_.empty()) {
      for (const PackedFile& file : plan) keep(loaded, file, layers, gloss);
      return;
    }
    // An engine's material is not written again, so its factors have to become pictures.
    std::erase_if(plan, [&](const PackedFile& file) {
      return !is_from_engine(*loaded.material) &&
             std::ranges::all_of(file.slots,
                                 [&](const Slot& slot) { return is_factor(layers.at(slot.role)); });
    });
    std::vector<GltfMaps::Written> written = write(loaded, plan, layers, gloss);
    if (has_model)
      add_to_model(loaded, for_model ? *for_model : layers, std::move(written), differing);
  }

  /// Writes the models, each with the files that it still uses.
  void close() {
    for (auto& [model, edits] : models_) {
      edits.copy = full_path(project_.place_in(folder_, model));
      edits.copy_of = [this](const fs::path& file, bool is_picture) {
        return copy_for_model(file, is_picture);
      };
      const std::string content = reading_file(model, [&, &file = model, &changes = edits] {
        return edited_gltf(file, changes, context_);
      });
      files_.add(project_.place_in(folder_, model), {as_bytes(content)});
    }
  }

  /// The maps, if there is no folder for them.
  std::map<std::string, Texture> take_textures() { return std::move(textures_); }
  [[nodiscard]] std::size_t packed_bytes() const { return packed_bytes_; }

 private:
  /// Another workflow mixes the albedo with the metallic or the specular map.
  [[nodiscard]] LoadedMaterial ready_to_combine(const LoadedMaterial& loaded) const {
    const MapView* albedo = loaded.find(Role::albedo);
    const Role made = options_.workflow == Workflow::metallic ? Role::metallic : Role::specular;
    const bool mixes = options_.workflow && albedo != nullptr && loaded.find(made) == nullptr;
    LoadedMaterial ready = mixes ? seen_from(loaded, *albedo, reflection_roles, context_) : loaded;
    for (const MapView& view : ready.views) {
      if (albedo == nullptr || lie_alike(view, *albedo)) continue;
      warn(context_, "other-uvs",
           "{}: its {} map has another UV set or transform than its albedo, and {}",
           loaded.material->name, name_of(view.role()),
           view.borrowed ? "is written with the albedo's" : "keeps that");
    }
    return ready;
  }

  void warn_of_losses(const LoadedMaterial& loaded) const {
    const MapView* normal = loaded.find(Role::normal);
    if (options_.packing != MapPacking::normal_alpha || normal == nullptr) return;
    if (loaded.gloss() == nullptr) {
      warn(context_, "no-smoothness",
           "{} is a second version of its normal map, and gets no smoothness",
           normal->map->source.file);
    } else if (loaded.gloss()->raster != normal->raster && !is_opaque(*normal->raster)) {
      warn(naming(normal->map->source.file, context_), "alpha-replaced",
           "smoothness replaces what its alpha held");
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
      if (layers.at(slot.role).wet) {
        roles.insert(roles.end(), {Role::specular, Role::metallic, Role::roughness,
                                   Role::smoothness, Role::height});
      }
      if (options_.mips && (slot.role == Role::roughness || slot.role == Role::smoothness))
        roles.push_back(Role::normal);
    }
    if (file.is_copy(layers) && !options_.mips) return file.origin->map->source.key();
    const bool tested =
        options_.mips && loaded.material->cuts_out && std::ranges::count(roles, Role::albedo) > 0;
    return loaded.signature(roles) +
           (tested ? fmt::format("cut at {}", loaded.material->least_opacity) : "");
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
    warn(context_, "names-taken", "the names of {}'s files are taken, so they go into a folder {}",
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

  std::vector<GltfMaps::Written> write(const LoadedMaterial& loaded,
                                       const std::vector<PackedFile>& plan, const Layers& layers,
                                       Gloss gloss) {
    std::vector<GltfMaps::Written> written;
    const fs::path subfolder = subfolder_for(loaded, plan, layers);
    std::vector<std::pair<fs::path, Raster>> rasters;
    for (const PackedFile& file : plan) {
      fs::path name = claimed_name(name_for(file), file, layers);
      name = name.parent_path() / subfolder / name.filename();
      written.emplace_back(&file, full_path(name));
      if (!names_.try_emplace(name, signature(loaded, file, layers)).second) continue;
      if (options_.mips) {
        const auto [texture, saving] = mips_of(*loaded.material, file, layers, gloss);
        packed_bytes_ += stage(files_, name, TextureView(texture), saving, context_).packed_bytes;
      } else if (file.is_copy(layers)) {
        stage_copy(files_, file.name, name, context_);
      } else {
        rasters.emplace_back(
            name, to_raster(assemble(file, layers, context_), file.usage() == Usage::colour,
                            format_for(file, layers), context_));
      }
    }
    stage_rasters(files_, rasters, context_);
    return written;
  }

  void keep(const LoadedMaterial& loaded, const PackedFile& file, const Layers& layers,
            Gloss gloss) {
    Texture texture{.usage = file.usage()};
    if (options_.mips) {
      SaveOptions saving;
      std::tie(texture, saving) = mips_of(*loaded.material, file, layers, gloss);
      static_cast<void>(keep_in_memory(texture, saving, context_));
    } else {
      texture.levels.push_back(assemble(file, layers, context_));
    }
    texture.bits = layers.at(file.slots[0].role).bits();
    keep_map(textures_, project_, *loaded.material, roles_of(file), std::move(texture));
  }

  /// In the `differing` roles, the written files do not hold what `layers` do.
  void add_to_model(const LoadedMaterial& loaded, const Layers& layers,
                    std::vector<GltfMaps::Written> written, const std::vector<Role>& differing) {
    const Material& material = *loaded.material;
    GltfEdits& edits = models_[material.model_files.front()];
    if (options_.workflow) {
      keep_only_workflow(material, *options_.workflow, edits);
      // A material that has both workflows keeps the maps that its author made for the wanted one.
      const auto is_wanted_twin = [&](const Material& other) {
        const Role needed =
            options_.workflow == Workflow::metallic ? Role::metallic : Role::specular;
        return &other != &material && other.index == material.index &&
               other.model_files == material.model_files &&
               std::ranges::any_of(other.maps,
                                   [&](const Map& map) { return map.slot.role == needed; });
      };
      if (std::ranges::any_of(project_.found().materials, is_wanted_twin)) return;
    }
    // glTF has no place for blocks of these formats, so a model keeps pictures too.
    for (const auto& [file, path] :
         options_.mips ? std::exchange(written, {}) : std::vector<GltfMaps::Written>())
      edits.mips[material.index.value_or(0)][roles_of(*file)] = path;
    std::erase_if(written, [&](const GltfMaps::Written& one) {
      return std::ranges::any_of(one.first->slots, [&](const Slot& slot) {
        return std::ranges::count(differing, slot.role) > 0;
      });
    });
    model_maps_.put(loaded, layers, written, edits, context_);
  }

  /// Where a converted map has taken its name, it goes into a folder `original`.
  fs::path copy_for_model(const fs::path& file, bool is_picture) {
    const std::string key = Source{file}.key();
    for (fs::path name = project_.place_in(folder_, file);;
         name = name.parent_path() / "original" / name.filename()) {
      const auto [found, is_free] = names_.try_emplace(name, key);
      if (is_free) stage_used_file(files_, file, name, is_picture, context_);
      if (found->second == key) return full_path(name);
    }
  }

  [[nodiscard]] std::pair<Texture, SaveOptions> mips_of(const Material& material,
                                                        const PackedFile& file,
                                                        const Layers& layers, Gloss gloss) const {
    Texture texture{.usage = file.usage()};
    texture.levels.push_back(assemble(file, layers, context_));
    const bool has_opacity = std::ranges::any_of(
        material.maps, [](const Map& map) { return map.slot.role == Role::opacity; });
    const bool in_alpha =
        std::ranges::count(file.slots, Role::opacity, &Slot::role) > 0 ||
        (is_from_gltf(material) && std::ranges::count(file.slots, Role::albedo, &Slot::role) > 0);
    const bool cut_out = texture.usage == Usage::colour && has_opacity && in_alpha &&
                         channel_use(texture.levels[0]).alpha;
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
    if (cut_out && material.cuts_out && !saving.encoding.keep_coverage)
      keep_alpha_test(material, saving.encoding);
    return {std::move(texture), saving};
  }

  const Project& project_;
  const fs::path& folder_;
  const MaterialOptions& options_;
  OutputFiles& files_;
  const Context& context_;
  GltfMaps model_maps_;
  std::map<std::string, Texture> textures_;
  std::map<fs::path, GltfEdits> models_;
  /// Those written so far, with their signatures.
  std::map<fs::path, std::string> names_;
  int clashes_ = 0;
  std::size_t packed_bytes_ = 0;
};

}  // namespace

bool names_engine_file(const MaterialSources& sources) {
  return std::ranges::any_of(sources.paths, is_engine_name);
}

BakedMaterials convert_materials(const MaterialSources& sources, const fs::path& folder,
                                 const MaterialOptions& options, const Context& context) {
  return convert_layers(sources, folder, options, layers_of, context);
}

BakedMaterials convert_layers(const MaterialSources& sources, const fs::path& folder,
                              const MaterialOptions& options, const MakeLayers& make_layers,
                              const Context& context) {
  const Context allowing = with_allowed_paths(context, sources);
  const MaterialOptions whole = completed(options);
  const Project project(sources, folder.empty() ? std::nullopt : std::optional(folder), {},
                        allowing, names_engine_file(sources));
  OutputFiles files(project.inputs(), allowing);
  Converter converter(project, folder, whole, files, allowing);
  BakedMaterials result = bake_each(
      project, files, allowing,
      [&](const LoadedMaterial& loaded) { converter.add(loaded, make_layers); },
      [&] { converter.close(); });
  result.textures = converter.take_textures();
  result.packed_bytes = converter.packed_bytes();
  return result;
}

}  // namespace pbrbake
