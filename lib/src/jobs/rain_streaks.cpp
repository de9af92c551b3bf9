#include "jobs/describe.h"

namespace pbrbake {
namespace {

Fields fields(RainStreaksJob& job) {
  return Fields{output_field(job.output, texture_extensions(".env")),
                field("--size N", job.pattern.size, "Width and height").within(rain_pattern_sizes),
                field("--count N", job.pattern.count, "Number of streaks"),
                seed_field(job.pattern.seed)} +
         save_fields(job.save);
}

}  // namespace

Baked<Texture> run(RainStreaksJob job, const Context& context) {
  check(fields(job));
  return deliver(job.output, streak_texture(job.pattern), job.save, context);
}

Definition define_rain_streaks() {
  return define<RainStreaksJob>({"rain streaks", "Bake the tiling texture of falling rain",
                                 "pbrbake rain streaks -o streaks.png"},
                                {fields, summarise_result});
}

}  // namespace pbrbake
