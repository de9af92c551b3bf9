#include "jobs/describe.h"

#include "sphere/layout.h"
#include "sphere/stack.h"

namespace pbrbake {
namespace {

Fields fields(CompareJob& job) {
  return Fields{
             field("file FILE", job.file, "The file to judge").needed(),
             field("reference FILE", job.reference, "The file that is taken to be right").needed(),
             field("--max-rms PERCENT", job.max_rms_percent,
                   "The most RMS error that a level may have")
                 .within({0}),
             field("--max-worst PERCENT", job.max_worst_percent,
                   "The most error that a texel may have")
                 .within({0}),
             field("--error-map FILE", job.error_map,
                   "Write each texel's error: in colours for .png, .jpg and .tga, and otherwise as "
                   "numbers")
                 .as(PathRole::output_file),
             usage_field(job.load)} +
         load_fields(job.load);
}

/// The options for one of the two files. A layer may be compared with a picture that has none.
LoadOptions options_for(const fs::path& file, LoadOptions options, const CompareJob& job,
                        const Context& context) {
  const auto is_layered = [&](const fs::path& one) {
    const Container* container = find_container(one);
    Context quiet = context;
    quiet.on_warning = {};
    return container != nullptr && container->holds_stacks() &&
           is_stack(load_texture({one}, {.whole_stack = true, .salvage = true}, quiet).texture);
  };
  if (!options.layer.empty() && !is_layered(file) &&
      is_layered(file == job.file ? job.reference : job.file))
    options.layer.clear();
  return options;
}

/// Two pictures in one layout are compared as cubes only if that hides no difference: a cube lacks
/// a cross's corners and a strip's mips, and averages an octahedral map's texels.
std::optional<std::array<Texture, 2>> as_pictures_if_needed(const CompareJob& job, Layout layout,
                                                            LoadOptions options, Context context) {
  options.layout = Layout::flat;
  context.on_warning = {};
  std::array both = {load_texture({job.file}, options, context).texture,
                     load_texture({job.reference}, options, context).texture};
  if (describe_extent(both[0]) != describe_extent(both[1]) ||
      (layout != Layout::octahedral && both[0].levels.size() == 1 &&
       unused_cells_match(both[0].levels[0], both[1].levels[0], layout)))
    return std::nullopt;
  return both;
}

/// A compressed picture knows that it is flat and what it holds, and its source may not.
std::array<Texture, 2> load_alike(const CompareJob& job, const Context& context) {
  const std::array files = {job.file, job.reference};
  LoadOptions alike = job.load;
  alike.whole_stack = alike.as_stored = true;
  const auto load = [&](const fs::path& file) {
    return load_by_name({file}, options_for(file, alike, job, context), context);
  };
  std::array loaded = {load(job.file), load(job.reference)};
  std::array both = {std::move(loaded[0].texture), std::move(loaded[1].texture)};
  if (const std::optional<Layout> layout = loaded[0].layout;
      both[0].shape == Shape::cube && layout && loaded[1].layout == layout && !job.load.layout) {
    if (auto pictures = as_pictures_if_needed(job, *layout, alike, context))
      return std::move(*pictures);
  }
  if (both[0].shape != Shape::flat && both[1].shape != Shape::flat) return both;
  alike.detect_layout = false;
  alike.usage = both[0].usage == Usage::colour ? both[1].usage : both[0].usage;
  for (std::size_t i = 0; i < both.size(); ++i) {
    if (both[i].shape != Shape::flat || both[i].usage != alike.usage) {
      both[i] =
          load_texture({files[i]}, options_for(files[i], alike, job, context), context).texture;
    }
  }
  if (both[1].levels.size() == 1 && both[0].levels.size() > 1)
    both[1] = with_mips(std::move(both[1]), {}, context);
  return both;
}

Summary summarise(const CompareJob& job, const Context& context) {
  constexpr std::array faces = {"+X", "-X", "+Y", "-Y", "+Z", "-Z"};
  const CompareResult result = run(job, context);
  Summary summary = wrote(result.files);
  summary.output = "level      RMS %    worst %  at\n";
  Json levels = Json::array();
  for (const LevelError& error : result.comparison.levels) {
    Json where = {{"x", error.worst_x}, {"y", error.worst_y}};
    std::string place = fmt::format("{},{}", error.worst_x, error.worst_y);
    const Texture& errors = result.comparison.errors;
    const int per_layer = errors.shape == Shape::cube ? face_count : 1;
    if (errors.shape == Shape::cube) {
      where["face"] = faces.at(error.worst_face % per_layer);
      place = fmt::format("{} {}", faces.at(error.worst_face % per_layer), place);
    }
    if (is_stack(errors)) {
      where["layer"] = error.worst_face / per_layer;
      place = fmt::format("layer {}, {}", error.worst_face / per_layer, place);
    }
    summary.output += fmt::format("{:>5} {:>10.4f} {:>10.4f}  {}\n", levels.size(), 100 * error.rms,
                                  100 * error.worst, error.worst > 0 ? place : "-");
    levels.push_back({{"rms_percent", 100 * error.rms},
                      {"worst_percent", 100 * error.worst},
                      {"worst_at", where}});
  }
  summary.json = {{"passed", result.passed},
                  {"rms_percent", result.rms_percent},
                  {"worst_percent", result.worst_percent},
                  {"levels", levels}};
  for (const auto& [name, error, most] :
       {std::tuple("RMS", result.rms_percent, job.max_rms_percent),
        {"worst", result.worst_percent, job.max_worst_percent}}) {
    if (most && error > *most) {
      summary.errors.push_back(
          fmt::format("the {} error is {:.4g} %, over {} %", name, error, *most));
    }
  }
  if (!result.passed) summary.status = ExitStatus::failed_check;
  return summary;
}

}  // namespace

CompareResult run(CompareJob job, const Context& context) {
  check(fields(job));
  const auto [texture, reference] = load_alike(job, context);
  CompareResult result{compare(texture, reference, context)};
  for (const LevelError& error : result.comparison.levels) {
    result.rms_percent = std::max(result.rms_percent, 100 * error.rms);
    result.worst_percent = std::max(result.worst_percent, 100 * error.worst);
  }
  result.passed = result.rms_percent <= job.max_rms_percent.value_or(HUGE_VAL) &&
                  result.worst_percent <= job.max_worst_percent.value_or(HUGE_VAL);
  if (!job.error_map) return result;
  const Texture& errors = result.comparison.errors;
  const bool picture = container_of(*job.error_map).usual_format() == TexelFormat::rgba8;
  result.files = save(*job.error_map, picture ? error_sheet(errors, context) : errors,
                      {.inputs = {job.file, job.reference}}, context)
                     .files;
  return result;
}

Definition define_compare() {
  return define<CompareJob>(
      {"compare", "Measure how far one file is from another, and exit with 1 past a limit",
       "pbrbake compare sky.dds exact.dds --max-rms 0.2 --max-worst 2\n"
       "pbrbake compare sky.dds exact.dds --error-map errors.png"},
      {fields, summarise});
}

}  // namespace pbrbake
