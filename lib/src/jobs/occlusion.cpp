#include <fmt/ranges.h>

#include "jobs/describe.h"
#include "probe/occlusion.h"

namespace pbrbake {
namespace {

struct OcclusionJob {
  std::filesystem::path scene{};
  std::optional<std::filesystem::path> output{};
  /// Empty is the first ground.
  std::string ground{};
  int size = 256;
  SaveOptions save{};
};

Fields fields(OcclusionJob& job) {
  return Fields{
             scene_field(job.scene), output_field(job.output, texture_extensions(".env")),
             field("--ground NAME", job.ground, "The ground to bake onto").by_default("the first"),
             field("--size N", job.size, "Texels along its longer side")} +
         save_fields(job.save);
}

Summary summarise(OcclusionJob& job, const Context& context) {
  const ProbeScene scene = open_scene(job, context);
  Summary summary =
      wrote(job.output ? save(*job.output, ground_occlusion(scene, job.ground, job.size, context),
                              job.save, context)
                             .files
                       : std::vector<fs::path>());
  summary.json["boxes"] = Json::array();
  for (const auto& [name, centre, half_size, axes] : occlusion_boxes(scene)) {
    summary.output += fmt::format("{}: position {:g}, half size {:g}\n", name,
                                  fmt::join(centre, ","), fmt::join(half_size, ","));
    summary.json["boxes"].push_back(
        {{"name", name}, {"position", centre}, {"half_size", half_size}, {"axes", axes}});
  }
  return summary;
}

}  // namespace

Definition define_occlusion() {
  return define<OcclusionJob>(
      {"occlusion", "Print each capsule's influence box, and bake their occlusion onto a ground",
       "pbrbake occlusion level.toml\n"
       "pbrbake occlusion level.toml -o floor_ao.png --size 512"},
      {fields, summarise});
}

}  // namespace pbrbake
