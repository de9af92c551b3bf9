#include "pbrbake/hair.h"
#include "codec/texel_formats.h"
#include "core/text.h"
#include "core/wording.h"
#include "effects/hair_strips.h"
#include "io/stage.h"
#include "jobs/describe.h"
#include "scene/mesh_file.h"

namespace pbrbake {
namespace {

struct HairJob {
  std::filesystem::path guides{};
  std::filesystem::path output{};
  /// Unset is a twentieth of the guides' mean length.
  std::optional<double> width{};
  /// Unset keeps each guide's own points.
  std::optional<int> segments{};
  /// Unset is the output, with `_strands.dds` in place of its extension.
  std::optional<std::filesystem::path> texture{};
  StrandPattern strands{};
  SaveOptions save{};
};

constexpr double usual_widths_in_a_guide = 20;

Fields fields(HairJob& job) {
  return Fields{field("guides FILE", job.guides, "An .obj file with polylines, each from its root")
                    .needed(),
                only_files(output_field(job.output, {".glb", ".gltf"})),
                field("--width W", job.width, "Of each strip, in the guides' units")
                    .within({1e-9, 1e9})
                    .by_default("a twentieth of the guides' mean length"),
                field("--segments N", job.segments, "Cut each guide into so many equal pieces")
                    .within({1, 1024})
                    .by_default("its own"),
                field("--texture FILE", job.texture, "The file for the strands, with their mips")
                    .as(PathRole::output_file, {".dds", ".ktx2", ".ktx"})
                    .by_default("the output with _strands.dds"),
                field("--size N", job.strands.size, "Width and height of that texture")
                    .within(strand_sizes),
                field("--hairs N", job.strands.hairs, "Number of hairs in it").within(hair_counts),
                seed_field(job.strands.seed)} +
         save_fields(job.save, "rgba8");
}

fs::path strands_file(const HairJob& job) {
  return job.texture.value_or(with_suffix(job.output, "strands").replace_extension(".dds"));
}

void plan(const HairJob& job, PlannedFiles& files) {
  files.writes = {job.output, strands_file(job)};
}

std::vector<Polyline> read_guides(const HairJob& job, const Context& context) {
  std::vector<Polyline> guides = joined_polylines(read_obj_lines(read_text(job.guides, context)));
  if (guides.empty()) {
    fail(Fault::unsuitable_input,
         "it has no polylines, which are the lines of an OBJ file that start with 'l'.\nConvert "
         "curves to a mesh without faces before you export them.");
  }
  const auto drop_repeats = [](Polyline& guide) {
    guide.erase(std::unique(guide.begin(), guide.end()), guide.end());
  };
  std::size_t triangles = 0;
  for (Polyline& guide : guides) {
    drop_repeats(guide);
    triangles += 2 * job.segments.value_or(guide.size() - 1);
  }
  if (triangles > most_hair_triangles) {
    fail(Fault::over_limit,
         "its guides make {} triangles, but at most {} are allowed.\nGive fewer guides, or fewer "
         "<segments>.",
         triangles, most_hair_triangles);
  }
  for (Polyline& guide : guides) {
    if (job.segments) guide = evenly_cut(guide, *job.segments);
    drop_repeats(guide);
  }
  const std::size_t dropped = std::erase_if(guides, [](const auto& g) { return g.size() < 2; });
  if (guides.empty()) fail(Fault::unsuitable_input, "none of its polylines has a length");
  if (dropped > 0) {
    warn(naming(job.guides, context), "empty-guides", "left out {} without length",
         counted(dropped, "guide"));
  }
  return guides;
}

Summary summarise(HairJob& job, const Context& context) {
  const Texture strands = strand_texture(job.strands, context);
  const std::vector<Polyline> guides =
      reading_file(job.guides, [&] { return read_guides(job, context); });
  double whole_length = 0;
  std::size_t triangles = 0;
  for (const Polyline& guide : guides) {
    whole_length += length_of(guide);
    triangles += 2 * (guide.size() - 1);
  }
  const double width = job.width.value_or(whole_length / static_cast<double>(guides.size()) /
                                          usual_widths_in_a_guide);

  protect(job.save, {job.guides});
  EncodeOptions& encoding = job.save.encoding;
  encoding.format = encoding.format.value_or(TexelFormat::rgba8);
  if (encoding.format != TexelFormat::bc1 && !packing_of(*encoding.format).codec->keeps_alpha) {
    fail(Fault::unsuitable_input,
         "the strands need a format with alpha, such as bc7, and {} has none",
         name_of(*encoding.format));
  }
  encoding.keep_coverage = strand_cutoff;
  OutputFiles files(job.save.inputs, context);
  files.add(job.output, {as_bytes(hair_strips(guides, width, strands.levels[0], context)
                                      .finish(extension_of(job.output) == ".glb"))});
  Saved saved = stage(files, strands_file(job), TextureView(strands), job.save, context);
  saved.files = files.commit();
  Summary summary =
      wrote(saved.files, fmt::format("{}, {}, {:.3g} wide", counted(guides.size(), "strip"),
                                     counted(triangles, "triangle"), width));
  summary.json.update({{"format", saved.format},
                       {"strips", guides.size()},
                       {"triangles", triangles},
                       {"width", width}});
  return summary;
}

}  // namespace

Definition define_hair() {
  return define<HairJob>({"hair", "Turn guide curves into hair strips, with a texture of strands",
                          "pbrbake hair guides.obj -o strips.glb\n"
                          "pbrbake hair guides.obj -o strips.glb --width 0.01 --segments 2 "
                          "--texture strands.ktx2 --format bc7"},
                         {fields, summarise, plan});
}

}  // namespace pbrbake
