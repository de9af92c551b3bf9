#include "core/output_files.h"
#include "jobs/describe.h"
#include "probe/rain_map.h"

namespace pbrbake {
namespace {

struct RainDepthJob {
  std::filesystem::path mesh{};
  std::filesystem::path output{};
  RainMapOptions options{};
  VolumePrecision precision = VolumePrecision::full;
  std::optional<std::filesystem::path> splashes{};
};

Fields fields(RainDepthJob& job) {
  return {mesh_field(job.mesh),
          output_field(job.output, {".dds", ".ktx2", ".exr"}),
          field("--size N", job.options.size, "Texels along the longer side").within(picture_sizes),
          field("--area X,Z,X,Z", job.options.area, "The map's least and greatest corner")
              .by_default("the mesh's"),
          precision_field(job.precision),
          field("--splashes FILE", job.splashes, "Also write the points where rain splashes")
              .as(PathRole::output_file, {".json"}),
          field("--count N", job.options.splashes, "Number of those points").within(splash_counts),
          seed_field(job.options.seed)};
}

Summary summarise(RainDepthJob& job, const Context& context) {
  const Mesh mesh = load_mesh(job.mesh, context);
  const RainMap map = rain_map(mesh, job.options, context);
  OutputFiles files(mesh.files, context);
  Saved saved = deliver(job.output, map.depths, job.precision, {}, files.gathering(context)).saved;
  if (job.splashes) {
    Json points = Json::array();
    for (const auto& [position, normal] : map.splashes)
      points.push_back({{"position", position}, {"normal", normal}});
    if (std::ssize(points) < job.options.splashes) {
      warn(context, "few-splashes",
           "the mesh covers so little of the area that there are fewer splashes than asked for");
    }
    files.add(*job.splashes, {as_bytes(Json{{"version", 1}, {"splashes", points}}.dump() + '\n')});
  }
  saved.files = files.commit();
  return summary_of(saved, map.depths);
}

}  // namespace

Definition define_rain_depth() {
  return define<RainDepthJob>(
      {"rain depth", "Bake a mesh's depth from above, and the points where rain splashes",
       "pbrbake rain depth room.obj -o cover.dds --splashes splashes.json"},
      {fields, summarise});
}

}  // namespace pbrbake
