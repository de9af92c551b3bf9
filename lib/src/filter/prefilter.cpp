#include "pbrbake/prefilter.h"

#include <algorithm>
#include <bit>

#include "core/report.h"
#include "filter/exact_filter.h"
#include "filter/tree_filter.h"
#include "sphere/adjustment.h"
#include "sphere/cube.h"
#include "sphere/levels.h"
#include "sphere/resample.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

constexpr int max_size = 8192;

void filter_exactly(const Environment& source, const Statistics& light, const Mat3& turn,
                    const LevelJob& job, const Context& context) {
  std::vector<Vec3> directions;
  for (int face = 0; face < face_count; ++face) {
    for (const double v : job.centres) {
      for (const double u : job.centres) directions.push_back(turn * face_direction(face, u, v));
    }
  }
  float* value = job.result->texel(0, 0, 0);
  for (const Vec3 sum : convolve_exactly(source, light, job.kernel, directions, context)) {
    const std::array rgb = {sum.x, sum.y, sum.z};
    for (int c = 0; c < 3; ++c) {
      *value++ = static_cast<float>(std::clamp<double>(rgb[c], light.min[c], light.max[c]));
    }
  }
}

}  // namespace

MipChain prefilter(const Environment& source, const PrefilterOptions& options,
                   const Context& context) {
  const int size = options.size;
  if (size < 1 || size > max_size || !std::has_single_bit(static_cast<unsigned>(size))) {
    fail("--size is {}, but must be a power of two from 1 to {}", size, max_size);
  }
  const Recipe& recipe = options.recipe;
  const std::vector<LevelGloss> gloss =
      level_gloss(recipe, size, options.levels == 0 ? full_level_count(size) : options.levels);
  check_adjustment(options.adjustment);
  const Mat3 turn = source_from_result(options.adjustment);
  const Statistics light = measure_radiance(source, context);

  MipChain chain{.recipe = recipe};
  chain.levels.reserve(gloss.size());  // The jobs point into it.
  std::vector<LevelJob> jobs;
  for (std::size_t level = 0; level < gloss.size(); ++level) {
    const int side = size >> level;
    if (const std::optional<Kernel> kernel = kernel_for(recipe.lobe, gloss[level])) {
      jobs.push_back({*kernel, texel_centres(side, recipe.edge), &chain.levels.emplace_back(side)});
    } else {
      chain.levels.emplace_back(resample(source.shape(), source.image(),
                                         {Shape::cube, side, side, recipe.edge, turn}, context));
    }
  }
  if (options.exact) {
    for (const LevelJob& job : jobs) filter_exactly(source, light, turn, job, context);
  } else if (!jobs.empty()) {
    filter_with_tree(source, light, turn, jobs, context);
  }

  for (Cubemap& level : chain.levels) {
    if (recipe.edge != Edge::none) weld_edges(level);
    Image faces = std::move(level).image();
    expose(faces, options.adjustment.exposure_stops);
    level = Cubemap(std::move(faces));
  }
  return chain;
}

Texture to_texture(MipChain chain) {
  Texture texture{.shape = Shape::cube, .recipe = chain.recipe};
  for (Cubemap& level : chain.levels) texture.levels.push_back(std::move(level).image());
  return texture;
}

}  // namespace pbrbake
