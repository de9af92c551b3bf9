#include "pbrbake/preview.h"
#include "jobs/describe.h"
#include "jobs/draw_preview.h"

namespace pbrbake {
namespace {

struct PreviewJob {
  MaterialSources sources{};
  std::filesystem::path output{};
  PreviewOptions options{};
};

template <typename Target>
Field bearing_field(std::string_view usage, Target& bearing, std::string help) {
  return field(usage, ValueKind::numbers, std::move(help), [&bearing](const Value& value) {
    const auto& degrees = std::get<std::vector<double>>(value);
    if (degrees.size() != 2) fail(Fault::bad_option, "two angles in degrees, as in 30,15");
    bearing = Bearing{degrees[0], degrees[1]};
  });
}

Fields fields(PreviewJob& job) {
  PreviewOptions& options = job.options;
  Fields sources = material_fields(job.sources);
  // A texture has no name to give it a role, so it can only be an environment.
  sources.front().attach = [&job](const Input& texture) {
    if (std::erase(job.sources.paths, texture.name()) == 0) return false;
    job.options.environments.insert(job.options.environments.begin(), texture);
    return true;
  };
  return sources +
         Fields{
             output_field(job.output, {".png", ".html", ".jpg", ".jpeg", ".tga"}),
             field("--env FILE", options.environments,
                   "A panorama or a cube; or studio, daylight, dusk")
                 .by_default("studio"),
             field("--lobe NAME", options.brdf, "The highlight's shape")
                 .by_default("a baked cube's, or ggx"),
             field("--shape NAME", options.shape, "The object")
                 .by_default("a glTF file's model, or sphere"),
             field("--view NAME", options.view, "What to show"),
             field("--size N", options.size, "Pixels for each object in a picture")
                 .by_default("768, or less for several objects"),
             field("--tiles N", options.tiles, "How often the maps repeat").within({0.01, 100}),
             field("--texture-size N", options.texture_size,
                   "Average larger maps down to this size")
                 .within({1, 16384}),
             bearing_field("--camera-angle YAW,PITCH", options.camera_angle, "Where the camera is")
                 .by_default("by the shape"),
             field("--exposure STOPS", options.exposure_stops, "Each stop doubles the light")
                 .within({-40, 40}),
             toggle("--no-auto-exposure", options.auto_exposure, false,
                    "Do not scale the environment to a mean of 1"),
             field("--light INTENSITY", options.light, "The area light's intensity")
                 .within({0, 1000})
                 .by_default("1, or 0 without a material"),
             bearing_field("--light-angle YAW,PITCH", options.light_angle, "Where that light is")
                 .by_default(fmt::format("{},{}", options.light_angle.yaw_degrees,
                                         options.light_angle.pitch_degrees)),
             field("--light-size S", options.light_size, "The size of that light")
                 .within(zero_to_one),
             field("--rain R", options.rain, "Ripples on standing water").within(zero_to_one),
             preset_field(options.preset)} +
         water_fields(options.wet);
}

Summary summarise(PreviewJob& job, const Context& context) {
  return summary_of(write_preview(listed_sources(std::move(job.sources), /*may_be_none=*/true),
                                  job.output, job.options, context));
}

}  // namespace

BakedMaterials write_preview(const MaterialSources& sources, const fs::path& file,
                             const PreviewOptions& options, const Context& context) {
  PreviewJob job{sources, file, options};
  check(fields(job));
  if (options.size != 0) check_range("<size>", options.size, {16, 8192});
  for (const Bearing bearing : {options.camera_angle.value_or(Bearing{}), options.light_angle}) {
    check_range("a yaw", bearing.yaw_degrees, {-3600, 3600});
    check_range("a pitch", bearing.pitch_degrees, {-90, 90});
  }
  return draw_preview(sources, file, options, context);
}

Definition define_preview() {
  return define<PreviewJob>(
      {"preview", "Draw materials or a baked cube, as a picture or a web page",
       "pbrbake preview textures -o ball.png\n"
       "pbrbake preview textures --env sky.hdr -o viewer.html\n"
       "pbrbake preview textures --shape plane --view albedo-range -o faults.png\n"
       "pbrbake preview --env sky.dds -o levels.png"},
      {fields, summarise});
}

}  // namespace pbrbake
