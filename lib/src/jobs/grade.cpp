#include "jobs/describe.h"
#include "pbrbake/grading.h"

namespace pbrbake {
namespace {

struct GradeJob {
  Inputs tables{};
  std::filesystem::path output{};
  GradingDepths depths{};
  bool neutral = false;
  std::optional<Input> apply{};
  std::optional<Input> depth_map{};
  double depth_scale = 1;
  SaveOptions save{};
};

Fields fields(GradeJob& job) {
  const auto set_transition = [&job](const Value& value) {
    job.depths.transition = std::get<double>(value);
    if (job.depths.transition <= 0) fail(Fault::bad_option, "above 0");
  };
  return {
      field("tables LUT", job.tables,
            "Up to four .cube files or 256x16 strips, from near to far; or a volume"),
      output_field(job.output, texture_extensions(".env")),
      field("--depths D,D,D", job.depths.ends, "Where each table gives way to the next"),
      field("--transition T", ValueKind::number, "Length of the fade before each depth",
            set_transition)
          .by_default("a quarter of the shortest layer"),
      format_field(job.save.encoding, "rgba8, or floats for entries beyond 0 to 1"),
      clip_field(job.save.encoding),
      field("--neutral", job.neutral, "Write the strip that changes nothing, for artists to grade"),
      field("--apply FILE", job.apply, "Write this picture graded, instead of the volume"),
      field("--depth-map FILE", job.depth_map, "The depths of that picture"),
      field("--depth-scale S", job.depth_scale,
            "The depth that white, or 1, stands for in that map")};
}

Texture graded(const GradingVolume& volume, const Input& picture, GradeJob& job,
               const Context& context) {
  if (!job.depth_map && volume.layers.size() > 1)
    fail(Fault::bad_option, "<apply> needs a <depth-map> to choose among the tables");
  const auto load = [&](const Input& file, Usage usage) {
    protect(job.save, {file});
    return std::move(load_texture({file}, {.layout = Layout::flat, .usage = usage}, context)
                         .texture.levels.front());
  };
  const Image depth = job.depth_map ? load(*job.depth_map, Usage::data) : Image(1, 1, 1);
  return {.levels = {apply_grading(volume, load(picture, Usage::colour), depth, job.depth_scale,
                                   context)}};
}

Summary summarise(GradeJob& job, const Context& context) {
  if (job.neutral != job.tables.empty()) fail(Fault::bad_option, "give either tables or <neutral>");
  if (job.depth_map && !job.apply) fail(Fault::bad_option, "<depth-map> is for <apply>");
  protect(job.save, job.tables);
  if (job.neutral) {
    return summary_of(deliver(job.output, {.levels = {neutral_strip()}, .usage = Usage::data},
                              job.save, context));
  }
  const GradingVolume volume = load_grading(job.tables, job.depths, context);
  if (job.apply) {
    Texture picture = graded(volume, *job.apply, job, context);
    return summary_of(deliver(job.output, std::move(picture), job.save, context));
  }
  const Saved saved = job.output.empty() ? Saved{} : save(job.output, volume, job.save, context);
  Summary summary = wrote(saved.files);
  summary.output = describe_grading(volume.depths);
  summary.json["format"] = saved.format;
  std::vector<Texture> strips(volume.layers.size(), {.usage = Usage::data});
  for (std::size_t i = 0; i < strips.size(); ++i) strips[i].levels = {volume.layers[i]};
  summary.textures[""] = stack(strips);
  summary.json.update(grading_json(volume.depths));
  return summary;
}

}  // namespace

Definition define_grade() {
  return define<GradeJob>(
      {"grade", "Stack colour tables into a volume that grades by depth",
       "pbrbake grade --neutral -o near.png\n"
       "pbrbake grade near.png far.cube --depths 40 --transition 15 -o grade.dds\n"
       "pbrbake grade grade.dds --apply wall.png --depth-map wall.png --depth-scale 100 -o "
       "preview.png"},
      {fields, summarise});
}

}  // namespace pbrbake
