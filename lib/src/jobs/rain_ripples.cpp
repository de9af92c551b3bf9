#include "io/stage.h"
#include "jobs/describe.h"
#include "pbrbake/rain.h"

namespace pbrbake {
namespace {

struct RainRipplesJob {
  std::filesystem::path output{};
  RainPattern pattern{};
  /// Also writes `frames` normal maps, with _00, _01 and so on added to this name.
  std::optional<std::filesystem::path> normals{};
  int frames = 16;
  double rain = 1;
  SaveOptions save{};
};

constexpr OptionRange frame_counts = {1, 100};

Fields fields(RainRipplesJob& job) {
  return Fields{output_field(job.output, texture_extensions(".env")),
                field("--size N", job.pattern.size, "Width and height").within(rain_pattern_sizes),
                field("--count N", job.pattern.count, "Number of drops"),
                seed_field(job.pattern.seed),
                field("--normals FILE", job.normals,
                      "Also write one second of normal maps, as FILE_00 and so on")
                    .as(PathRole::output_file),
                field("--frames N", job.frames, "Number of those normal maps").within(frame_counts),
                field("--rain R", job.rain, "How hard it rains in them, from 0 to 1")} +
         save_fields(job.save);
}

std::vector<fs::path> frame_files(const RainRipplesJob& job) {
  std::vector<fs::path> files;
  for (int i = 0; job.normals && i < job.frames; ++i)
    files.push_back(with_suffix(*job.normals, fmt::format("{:02}", i)));
  return files;
}

void plan(const RainRipplesJob& job, PlannedFiles& files) {
  check_range("<frames>", job.frames, frame_counts);
  files.writes = frame_files(job);
  files.writes.insert(files.writes.begin(), job.output);
}

Summary summarise(RainRipplesJob& job, const Context& context) {
  const Texture ripples = ripple_texture(job.pattern, context);
  OutputFiles files(job.save.inputs, context);
  Baked<Texture> baked = deliver(job.output, ripples, job.save, files.gathering(context));
  const std::vector<fs::path> frames = frame_files(job);
  for (int i = 0; i < std::ssize(frames); ++i) {
    const Texture normals = ripple_normals(ripples, 1.0 * i / job.frames, job.rain, context);
    stage(files, frames[i], TextureView(normals), job.save, context);
  }
  baked.saved.files = files.commit();
  return summary_of(baked);
}

}  // namespace

Definition define_rain_ripples() {
  return define<RainRipplesJob>(
      {"rain ripples", "Bake the tiling texture of ripples, and frames of their normals",
       "pbrbake rain ripples -o ripples.png\n"
       "pbrbake rain ripples -o ripples.png --normals frames/ripple.png --frames 16"},
      {fields, summarise, plan});
}

}  // namespace pbrbake
