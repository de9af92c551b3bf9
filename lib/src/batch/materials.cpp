#include "core/parallel.h"
#include "core/report.h"
#include "io/stage.h"
#include "lint/project.h"
#include "material/copies.h"
#include "material/packing.h"
#include "material/wet.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// Runs `bake` on each material that is whole, and writes the files only if none fails. `bake`
/// returns the cause if one does.
BakedMaterials bake_each(const Project& project, OutputFiles& files, const Context& context,
                         const std::function<std::string(const LoadedMaterial&)>& bake) {
  const Found& found = project.found();
  BakedMaterials result{.skipped = found.left_out, .failed = found.unreadable};
  if (found.materials.empty() && result.failed.empty()) {
    fail("no material was found{}",
         result.skipped.empty()
             ? ""
             : fmt::format(". {}: {}.\n--map ROLE=FILE says what a file is.",
                           result.skipped[0].file.string(), result.skipped[0].reason));
  }
  const auto use = [&](const LoadedMaterial& loaded) {
    if (!loaded.missing.empty()) return;
    const std::string cause = bake(loaded);
    if (!cause.empty()) result.failed.push_back({files_of(*loaded.material).front(), cause});
    result.materials.push_back(loaded.material->name);
  };
  static_cast<void>(worker_count(context));
  const std::vector<SkippedFile> unreadable = for_each_loaded(found.materials, context, use);
  result.failed.insert(result.failed.begin(), unreadable.begin(), unreadable.end());
  if (!result.failed.empty()) result.materials.clear();
  if (result.failed.empty()) result.written = files.commit();
  return result;
}

/// The message of the Error that `action` throws, or nothing.
template <typename Action>
std::string cause_of_failure(Action action) {
  try {
    action();
    return {};
  } catch (const Error& error) {
    return error.what();
  }
}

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
  if (!options.gloss && options.from_blinn) options.gloss = Gloss::roughness;
  if (!options.mips && options.encoding.format) fail("--format is for --mips");
  return options;
}

class Converter {
 public:
  Converter(const Project& project, const fs::path& folder, const MaterialOptions& options,
            OutputFiles& files, const Context& context)
      : project_(project), folder_(folder), options_(options), files_(files), context_(context) {}

  std::string operator()(const LoadedMaterial& loaded) {
    Layers layers = layers_of(loaded, context_);
    const Gloss from = layers.contains(Role::roughness) ? Gloss::roughness
                       : options_.from_blinn            ? Gloss::blinn
                                                        : Gloss::smoothness;
    if (options_.from_blinn && from == Gloss::roughness)
      return "--from-blinn is for a smoothness map, but this material has roughness";
    const Gloss gloss = options_.gloss.value_or(from);
    if (options_.workflow) to_workflow(layers, *options_.workflow, context_);
    to_gloss(layers, from, gloss);
    if (options_.flip_green) flip_green(layers);
    std::vector<PackedFile> plan;
    if (std::string cause =
            cause_of_failure([&] { plan = plan_files(loaded, layers, options_.packing); });
        !cause.empty())
      return cause;
    if (const auto& models = loaded.material->model_files; !models.empty()) {
      warn(context_,
           "{}: its maps are written, with their factors applied, but no model that uses them",
           models.front().string());
    }

    std::vector<std::pair<fs::path, Raster>> rasters;
    for (const PackedFile& file : plan) {
      const bool flipped = options_.flip_green && file.usage() == Usage::normal;
      fs::path name =
          project_.place_in(folder_, flipped ? with_green_flipped(file.name) : file.name);
      if (options_.mips) {
        if (claim(name.replace_extension(name_of(*options_.mips)), file))
          write_mips(name, file, layers, gloss);
      } else if (file.is_copy(layers)) {
        if (claim(name, file)) stage_copy(files_, file.name, name);
      } else {
        const Image image = assemble(file, layers, context_);
        const Raster like = format_for(file, layers, image.channels());
        if (!file.origin->raster || like.container != file.origin->raster->container)
          name.replace_extension(like.container);
        if (claim(name, file)) {
          rasters.emplace_back(name,
                               to_raster(image, file.usage() == Usage::colour, like, context_));
        }
      }
    }
    stage_rasters(files_, rasters, context_);
    return {};
  }

 private:
  /// False if a material before has written a file of this name.
  bool claim(const fs::path& name, const PackedFile& file) {
    const Source& source = file.origin->map->source;
    const auto [entry, fresh] = names_.try_emplace(name, source.key());
    if (entry->second != source.key()) {
      warn(context_, "{} is already made from another map, so {} is left out", name.string(),
           source.file.string());
    }
    return fresh;
  }

  void write_mips(const fs::path& name, const PackedFile& file, const Layers& layers, Gloss gloss) {
    Texture texture{.usage = file.usage()};
    texture.levels.push_back(assemble(file, layers, context_));
    texture = with_mips(std::move(texture), {}, context_);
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
    if (!saving.encoding.format) saving.encoding.format = suitable_block_format(texture, context_);
    stage(files_, name, TextureView(texture), saving, context_);
  }

  const Project& project_;
  const fs::path& folder_;
  const MaterialOptions& options_;
  OutputFiles& files_;
  const Context& context_;
  /// With the key of the source that each was made from.
  std::map<fs::path, std::string> names_;
};

}  // namespace

BakedMaterials wet_materials(const MaterialSources& sources, const fs::path& folder,
                             const WetOptions& options, const Context& context) {
  for (const auto& [flag, value] :
       {std::pair{"--level", options.level}, {"--flood", options.flood}}) {
    if (!(value >= 0 && value <= 1)) fail("{} is {}, but must be from 0 to 1", flag, value);
  }
  const Project project(sources, folder);
  OutputFiles files(project.inputs());
  Copies copies(project.found().materials, files,
                [&](const fs::path& file) { return project.place_in(folder, file); });
  std::set<std::pair<std::string, Role>> done;  // Materials may share a map.
  return bake_each(project, files, context, [&](const LoadedMaterial& loaded) {
    std::vector<const MapView*> maps;
    std::string cause = cause_of_failure([&] { maps = maps_to_wet(loaded, options); });
    for (const MapView* map : maps) {
      const Source& source = map->map->source;
      if (source.fetch)
        return std::string("its pictures are embedded. Unpack them into files first.");
      if (!map->raster) {
        warn(context, "{}: the {} of {} is a factor, and stays dry", source.file.string(),
             name_of(map->role()), source.part);
      }
      if (!map->raster || !done.emplace(source.key(), map->role()).second) continue;
      std::shared_ptr<const Raster>& changed = copies.changed(source.file);
      Raster copy = changed ? *changed : copy_of(*map->raster);
      copy.wet = true;
      if (wet_map(loaded, *map, options, copy, context)) changed = std::make_shared<Raster>(copy);
    }
    copies.finish(*loaded.material, context);
    return cause;
  });
}

BakedMaterials convert_materials(const MaterialSources& sources, const fs::path& folder,
                                 const MaterialOptions& options, const Context& context) {
  const MaterialOptions whole = completed(options);
  const Project project(sources, folder);
  OutputFiles files(project.inputs());
  return bake_each(project, files, context, Converter(project, folder, whole, files, context));
}

}  // namespace pbrbake
