#include "core/output_files.h"
#include "effects/outlines.h"
#include "jobs/describe.h"

namespace pbrbake {
namespace {

struct RainOutlineJob {
  Input sprites{};
  std::filesystem::path output{};
  OutlineOptions options{};
};

Fields fields(RainOutlineJob& job) {
  return {field("sprites FILE", job.sprites, "A picture with alpha, or on black").needed(),
          output_field(job.output, {".json"}),
          field("--vertices N", job.options.vertices, "The most corners of a polygon")
              .within(outline_vertices),
          field("--alpha-cutoff,--threshold A", job.options.threshold,
                "Texels up to this alpha may be cut")
              .within(zero_to_one),
          field("--columns N", job.options.columns, "Sprites across the picture"),
          field("--rows N", job.options.rows, "Sprites down the picture")};
}

/// As a share of the whole picture.
double area_of(const Outline& outline) {
  double twice = 0;
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const auto& next = outline[(i + 1) % outline.size()];
    twice += outline[i][0] * next[1] - outline[i][1] * next[0];
  }
  return std::abs(twice) / 2;
}

Json sprites_json(const std::vector<Outline>& outlines, const OutlineOptions& options) {
  Json sprites = Json::array();
  for (const Outline& outline : outlines) {
    sprites.push_back(
        {{"vertices", outline}, {"share", area_of(outline) * options.columns * options.rows}});
  }
  return sprites;
}

Summary summarise(RainOutlineJob& job, const Context& context) {
  // Its corners are UVs, so it is taken as an engine takes it.
  const Wanted wanted{{.layout = Layout::flat, .transfer = Transfer::linear}, Wanted::Tags::ignore};
  const Texture picture = interpret(decode(job.sprites, wanted, context), wanted, context).texture;
  const std::vector<Outline> outlines = sprite_outlines(picture.levels.front(), job.options);
  const Json json = {{"version", 1}, {"sprites", sprites_json(outlines, job.options)}};
  std::vector<fs::path> files;
  if (!job.output.empty())
    write_file(files.emplace_back(job.output), json.dump() + '\n', {job.sprites.name()}, context);
  double whole = 0;
  for (const Outline& outline : outlines) whole += area_of(outline);
  Summary summary =
      wrote(files, fmt::format("the outlines cover {:.1f} % of the picture", 100 * whole));
  summary.json["sprites"] = json["sprites"];
  return summary;
}

}  // namespace

Definition define_rain_outline() {
  return define<RainOutlineJob>({"rain outline", "Trim droplet sprites to small polygons",
                                 "pbrbake rain outline wall.png -o droplets.json --vertices 6"},
                                {fields, summarise});
}

}  // namespace pbrbake
