#include "jobs/describe.h"
#include "pbrbake/rain.h"

namespace pbrbake {
namespace {

struct RainStreaksJob {
  std::filesystem::path output{};
  RainPattern pattern{.size = 512, .count = 500};
  SaveOptions save{};
};

Fields fields(RainStreaksJob& job) {
  return Fields{output_field(job.output, texture_extensions(".env")),
                field("--size N", job.pattern.size, "Width and height").within(rain_pattern_sizes),
                field("--count N", job.pattern.count, "Number of streaks"),
                seed_field(job.pattern.seed)} +
         save_fields(job.save);
}

Summary summarise(RainStreaksJob& job, const Context& context) {
  return summary_of(deliver(job.output, streak_texture(job.pattern), job.save, context));
}

}  // namespace

Definition define_rain_streaks() {
  return define<RainStreaksJob>({"rain streaks", "Bake the tiling texture of falling rain",
                                 "pbrbake rain streaks -o streaks.png"},
                                {fields, summarise});
}

}  // namespace pbrbake
