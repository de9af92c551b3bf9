#include "jobs/describe.h"

#include "pbrbake/compare.h"
#include "sphere/layout_evidence.h"
#include "sphere/stack.h"

namespace pbrbake {
namespace {

struct CompareJob {
  Input file{};
  Input reference{};
  std::optional<double> max_rms_percent{};
  std::optional<double> max_worst_percent{};
  std::optional<std::filesystem::path> error_map{};
  LoadOptions load{};
};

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

/// One of the two files.
struct Side {
  Decoded picture{};
  Wanted wanted{};
  Meaning meaning{};
};

/// A layer may be compared with a picture that has none, so a file that can hold an array is
/// decoded first.
std::array<Side, 2> decode_both(const CompareJob& job, const Context& context) {
  const std::array inputs = {&job.file, &job.reference};
  const Container* container = find_container(job.reference);
  const int first = container != nullptr && container->holds_stacks() ? 1 : 0;
  const auto is_layered = [](const Side& side) {
    return side.picture.tags.layers + side.picture.tags.depth > 0;
  };
  std::array<Side, 2> both;
  for (const int i : {first, 1 - first}) {
    LoadOptions options = job.load;
    if (is_layered(both.at(1 - i))) options.layer.clear();
    both.at(i) = {decode(*inputs.at(i), options, context), wanted_by_name(*inputs.at(i), job.load)};
    both.at(i).wanted.as_stored = true;
  }
  for (const int i : {0, 1}) {
    if (!is_layered(both.at(i)) && is_layered(both.at(1 - i))) both.at(i).wanted.layer.clear();
  }
  return both;
}

/// Two pictures in one layout are compared as cubes only if that hides no difference: a cube lacks
/// a cross's corners and a strip's mips, and averages an octahedral map's texels.
bool cube_would_hide(const Side& first, const Side& second) {
  const Layout layout = first.meaning.layout;
  const std::vector<Image>& a = first.picture.levels;
  const std::vector<Image>& b = second.picture.levels;
  return layout == second.meaning.layout && layout != Layout::panorama && !first.wanted.layout &&
         !first.picture.tags.cube && !second.picture.tags.cube && a.size() == b.size() &&
         a[0].width() == b[0].width() && a[0].height() == b[0].height() &&
         (layout == Layout::octahedral || a.size() > 1 || !unused_cells_match(a[0], b[0], layout));
}

/// A compressed picture knows that it is flat and what it holds, and its source may not.
std::array<Texture, 2> load_alike(const CompareJob& job, const Context& context) {
  std::array<Side, 2> both = decode_both(job, context);
  // What `compress` made of a map has ignored that map's tags.
  const bool read_engine_files = std::ranges::any_of(both, [](const Side& side) {
    const FileTags& tags = side.picture.tags;
    return side.picture.stored.packing && side.picture.stored.integer_range > 0 && !tags.cube;
  });
  for (Side& side : both) {
    if (read_engine_files) side.wanted.tags = Wanted::Tags::ignore;
    if (!read_engine_files) turn_upright(side.picture, context);
    // `interpret` gives the warnings.
    side.meaning = reading_file(side.picture.name, [&] {
      return meaning_of(side.picture, side.wanted, {context.threads});
    });
  }
  const auto& [first, second] = both;
  const bool flat = first.meaning.layout == Layout::flat || second.meaning.layout == Layout::flat ||
                    cube_would_hide(first, second);
  const Usage usage =
      first.meaning.usage == Usage::colour ? second.meaning.usage : first.meaning.usage;
  std::array<Texture, 2> textures;
  for (const int i : {0, 1}) {
    Side& side = both.at(i);
    if (flat) side.wanted.detect_layout = false;
    if (flat) side.wanted.usage = usage;
    textures.at(i) = interpret(std::move(side.picture), side.wanted, context).texture;
  }
  if (flat && textures[1].levels.size() == 1 && textures[0].levels.size() > 1)
    textures[1] = with_mips(std::move(textures[1]), {}, context);
  return textures;
}

Summary summarise(CompareJob& job, const Context& context) {
  constexpr std::array faces = {"+X", "-X", "+Y", "-Y", "+Z", "-Z"};
  const auto [texture, reference] = load_alike(job, context);
  const auto [level_errors, errors] = compare(texture, reference, context);
  Summary summary;
  if (job.error_map) {
    const bool picture = container_of(*job.error_map).usual_format() == TexelFormat::rgba8;
    summary = wrote(save(*job.error_map, picture ? error_sheet(errors, context) : errors,
                         {.inputs = {job.file.name(), job.reference.name()}}, context)
                        .files);
  }
  double rms = 0;
  double worst = 0;
  summary.output = "level      RMS %    worst %  at\n";
  Json levels = Json::array();
  for (const LevelError& error : level_errors) {
    rms = std::max(rms, 100 * error.rms);
    worst = std::max(worst, 100 * error.worst);
    Json where = {{"x", error.worst_x}, {"y", error.worst_y}};
    std::string place = fmt::format("{},{}", error.worst_x, error.worst_y);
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
  for (const auto& [name, error, most] :
       {std::tuple("RMS", rms, job.max_rms_percent), {"worst", worst, job.max_worst_percent}}) {
    if (most && error > *most) {
      summary.diagnostics.push_back(make_error(
          Fault::check_failed, "the {} error is {:.4g} %, over {} %", name, error, *most));
      summary.diagnostics.back().file = job.file.name();
    }
  }
  const bool passed = summary.diagnostics.empty();
  summary.json = {
      {"passed", passed}, {"rms_percent", rms}, {"worst_percent", worst}, {"levels", levels}};
  if (!passed) summary.status = ExitStatus::failed_check;
  return summary;
}

}  // namespace

Definition define_compare() {
  return define<CompareJob>(
      {"compare", "Measure how far one file is from another, and exit with 1 past a limit",
       "pbrbake compare sky.dds exact.dds --max-rms 0.2 --max-worst 2\n"
       "pbrbake compare sky.dds exact.dds --error-map errors.png"},
      {fields, summarise});
}

}  // namespace pbrbake
