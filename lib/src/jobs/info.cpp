#include "io/face_names.h"
#include "jobs/describe.h"
#include "sphere/layout.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

struct InfoJob {
  Inputs inputs{};
  std::optional<std::filesystem::path> sheet{};
  LoadOptions load{};
};

Fields fields(InfoJob& job) {
  return Fields{field("inputs FILE", job.inputs, "Any number of files, or the six faces of a cube")
                    .as(PathRole::faces)
                    .needed(),
                field("--sheet FILE", job.sheet, "Also write a tone-mapped picture of all levels")
                    .as(PathRole::output_file),
                usage_field(job.load)} +
         load_fields(job.load);
}

/// Six files are one cube if their names or --layout say so.
bool splits(const InfoJob& job) {
  return job.load.layout != Layout::faces &&
         (job.inputs.size() != face_suffixes.size() || !are_named_as_faces(job.inputs));
}

std::vector<Statistics> measure_levels(const Texture& texture, const Context& context) {
  std::vector<Statistics> levels(texture.levels.size());
  for (int level = 0; level < std::ssize(levels); ++level)
    levels[level] = statistics(texture, level, context);
  return levels;
}

struct MeasuredFile {
  LoadedTexture loaded{};
  std::vector<Statistics> levels{};
};

MeasuredFile measure_file(InfoJob& job, const Context& context) {
  job.load.salvage = true;
  std::vector<Decoded> pictures = decode_all(job.inputs, job.load, context);
  Wanted wanted = wanted_by_name(job.inputs.front(), job.load);
  wanted.keep_negative = true;
  // A baked map's levels, sizes and peaks are its own, and not those of the cube that it stands
  // for.
  const Record& record = pictures.front().tags.record;
  const bool octahedral =
      record && record->bake && record->layout == Layout::octahedral && !job.load.layout;
  if (octahedral) wanted.layout = Layout::flat;
  MeasuredFile result{interpret(std::move(pictures), wanted, context)};
  result.levels = measure_levels(result.loaded.texture, context);
  if (octahedral) result.loaded.layout = Layout::octahedral;
  // Its texels differ in solid angle, so only the cube has the right means.
  for (std::size_t i = 0; octahedral && i < result.levels.size(); ++i) {
    const Image& map = result.loaded.texture.levels[i];
    if (map.width() > 1) {
      result.levels[i].mean =
          measure(Shape::cube, faces_from_layout(map, Layout::octahedral, context), context).mean;
    }
  }
  const Texture& texture = result.loaded.texture;
  if (job.sheet) save(*job.sheet, contact_sheet(texture, context), {.inputs = job.inputs}, context);
  return result;
}

void add_levels(const MeasuredFile& result, Summary& summary) {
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

Summary summarise(InfoJob& job, const Context& context) {
  const MeasuredFile result = measure_file(job, context);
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
          {"usage", name_of(texture.usage)},
          {"guessed", loaded.guessed}};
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

Definition define_info() {
  return define<InfoJob>({"info", "Show what files hold and how they were baked",
                          "pbrbake info sky.dds sky.hdr\n"
                          "pbrbake info sky.dds --sheet levels.png"},
                         {.fields = fields, .summarise = summarise, .splits = splits});
}

}  // namespace pbrbake
