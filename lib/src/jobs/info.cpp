#include "io/face_names.h"
#include "jobs/describe.h"

namespace pbrbake {
namespace {

Fields fields(InfoJob& job) {
  return Fields{field("inputs FILE", job.inputs, "Any number of files, or the six faces of a cube")
                    .as(PathRole::faces)
                    .needed(),
                field("--sheet FILE", job.sheet, "Also write a tone-mapped picture of all levels")
                    .as(PathRole::output_file),
                usage_field(job.load)} +
         load_fields(job.load);
}

/// Six files are one cube if their names say so, or else if they can be read as one.
bool splits(const InfoJob& job, Context context) {
  if (job.load.layout == Layout::faces) return false;
  if (job.inputs.size() != face_suffixes.size()) return true;
  context.on_warning = {};
  try {
    if (!are_named_as_faces(job.inputs))
      static_cast<void>(load_texture(job.inputs, job.load, context));
    return false;
  } catch (const Error&) {
    return true;
  }
}

std::vector<Statistics> measure_levels(const Texture& texture, const Context& context) {
  std::vector<Statistics> levels(texture.levels.size());
  for (int level = 0; level < std::ssize(levels); ++level)
    levels[level] = statistics(texture, level, context);
  return levels;
}

void add_levels(const InfoResult& result, Summary& summary) {
  const std::optional<BakeRecord>& record = result.loaded.record;
  const std::size_t first = record ? record->first_level : 0;
  const std::vector<LevelGloss> gloss =
      record && !record->atlas ? level_gloss(record->recipe, record->size, record->levels)
                               : std::vector<LevelGloss>();
  const Json sizes = levels_json(result.loaded.texture);
  summary.output += fmt::format("\nlevel  {:<13}{:<34}peak\n", "size", "mean RGB");
  for (std::size_t i = 0; i < result.levels.size(); ++i) {
    const Statistics& light = result.levels[i];
    const bool baked = first + i < gloss.size();
    Json level = {{"level", first + i}};
    level.update(sizes[i]);
    if (baked) add_gloss(level, gloss[first + i]);
    level.update({{"mean", light.mean}, {"min", light.min}, {"max", light.max}});
    const std::string peak = fmt::format("{:.6g}", std::ranges::max(light.max));
    summary.output +=
        fmt::format("{:>5}  {:<13}{:<10.4g} {:<10.4g} {:<12.4g}{}\n", first + i,
                    fmt::format("{}x{}", level["width"].get<int>(), level["height"].get<int>()),
                    light.mean[0], light.mean[1], light.mean[2],
                    baked ? fmt::format("{:<13}{}", peak, describe_gloss(gloss[first + i])) : peak);
    summary.json["levels"].push_back(level);
  }
}

Summary summarise(const InfoJob& job, const Context& context) {
  const InfoResult result = run(job, context);
  const LoadedTexture& loaded = result.loaded;
  const Texture& texture = loaded.texture;
  Summary summary = job.sheet ? wrote({*job.sheet}) : Summary();
  std::string& text = summary.output;
  Json& json = summary.json;
  text = fmt::format("{}: {}, {} {}", describe_files(job.inputs), describe_size(texture),
                     loaded.container, describe_format(loaded.format, loaded.range_scale));
  text += loaded.layout && (texture.shape == Shape::cube || loaded.layout == Layout::octahedral)
              ? fmt::format(", layout {}\n", name_of(*loaded.layout))
              : "\n";
  json = {{"container", loaded.container},
          {"format", loaded.format},
          {"range_scale", float_json(loaded.range_scale)},
          {"shape", name_of(texture.shape)},
          {"usage", name_of(texture.usage)}};
  json.update(stack_json(texture));
  if (loaded.layout) json["layout"] = name_of(*loaded.layout);
  if (const std::optional<BakeRecord>& record = loaded.record) {
    text += fmt::format("baked with {} (format version {})\n", describe_recipe(record->recipe),
                        record->version);
    json.update({{"format_version", record->version}, {"recipe", recipe_json(record->recipe)}});
    if (record->atlas) {
      text += fmt::format("an atlas of {} levels, of size {}\n", record->levels, record->size);
      json["atlas"] = {{"size", record->size}, {"levels", record->levels}};
    }
  }
  if (loaded.harmonics) {
    text += "with " + describe_harmonics(*loaded.harmonics) + '\n';
    json["harmonics"] = harmonics_json(*loaded.harmonics);
  }
  if (loaded.grading) {
    text += "a grading volume, with these constants:\n" + describe_grading(*loaded.grading);
    json["grading"] = grading_json(*loaded.grading);
  }
  if (loaded.grid) {
    text += describe_grid(texture.levels.front(), *loaded.grid);
    json["grid"] = grid_json(texture.levels.front(), *loaded.grid);
  }
  if (!loaded.lights.empty()) text += '\n';
  add_lights(summary, loaded.lights);
  add_levels(result, summary);
  return summary;
}

}  // namespace

InfoResult run(InfoJob job, const Context& context) {
  check(fields(job));
  job.load.whole_stack = job.load.salvage = true;
  InfoResult result{load_by_name(job.inputs, job.load, context)};
  result.levels = measure_levels(result.loaded.texture, context);
  // A map's levels, sizes and peaks are its own, and not those of the cube that it is read as.
  if (result.loaded.recorded_layout == Layout::octahedral && result.loaded.record &&
      !job.load.layout) {
    job.load.layout = Layout::flat;
    Context quiet = context;
    quiet.on_warning = {};
    result.loaded = load_by_name(job.inputs, job.load, quiet);
    result.loaded.layout = Layout::octahedral;
    // Its texels differ in solid angle, so only the cube has the right means.
    std::vector<Statistics> own = measure_levels(result.loaded.texture, context);
    for (std::size_t i = 0; i < result.levels.size(); ++i) own.at(i).mean = result.levels[i].mean;
    result.levels = std::move(own);
  }
  const Texture& texture = result.loaded.texture;
  if (job.sheet) save(*job.sheet, contact_sheet(texture, context), {.inputs = job.inputs}, context);
  return result;
}

Definition define_info() {
  return define<InfoJob>({"info", "Show what files hold and how they were baked",
                          "pbrbake info sky.dds sky.hdr\n"
                          "pbrbake info sky.dds --sheet levels.png"},
                         {.fields = fields, .summarise = summarise, .splits = splits});
}

}  // namespace pbrbake
