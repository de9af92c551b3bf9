#include "pbrbake/prefilter.h"

#include <algorithm>
#include <bit>

#include "core/option_ranges.h"
#include "core/report.h"
#include "filter/exact_filter.h"
#include "filter/prefilter_for_layout.h"
#include "filter/tree_filter.h"
#include "sphere/adjustment.h"
#include "sphere/cube.h"
#include "sphere/edges.h"
#include "sphere/layout.h"
#include "sphere/levels.h"
#include "sphere/resample.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

constexpr int max_size = 8192;

void filter_exactly(const Environment& source, const Statistics& light, const Mat3& turn,
                    const LevelJob& job, const Context& context) {
  const LevelGrid& grid = job.grid;
  std::vector<Vec3> directions;
  for (int y = 0; y < job.result->height(); ++y) {
    for (int x = 0; x < job.result->width(); ++x) {
      const int face = y / grid.size * grid.columns() + x / grid.size;
      const Vec3 place = texel_place(x % grid.size, y % grid.size, grid.centres, grid.edge);
      directions.push_back(turn * grid.direction(face, place.x, place.y));
    }
  }
  float* value = job.result->texel(0, 0);
  for (const Vec3 sum : convolve_exactly(source, light, job.kernel, directions, context)) {
    const std::array rgb = {sum.x, sum.y, sum.z};
    for (int c = 0; c < 3; ++c) {
      *value++ = static_cast<float>(std::clamp<double>(rgb[c], light.min[c], light.max[c]));
    }
  }
}

}  // namespace

Texture prefilter_for_layout(std::optional<Layout> layout, const RowSource& source,
                             const PrefilterOptions& options, const Context& context) {
  const int size = options.size;
  if (size < 1 || size > max_size || !std::has_single_bit(static_cast<unsigned>(size))) {
    fail("--size is {}, but must be a power of two from 1 to {}", size, max_size);
  }
  const Recipe& recipe = options.recipe;
  const std::vector<LevelGloss> gloss =
      level_gloss(recipe, size, options.levels == 0 ? full_level_count(size) : options.levels);
  check_range("--edge-width", recipe.edge_width, {1, max_size / 2.0});
  if (recipe.edge_width > 1 && !has_width(recipe.edge))
    fail("--edge-width is for the pulls and the averages, not for --edge {}", name_of(recipe.edge));
  const Shape shape = layout == Layout::panorama ? Shape::panorama : Shape::cube;
  check_edges(layout, recipe.edge);
  check_adjustment(options.adjustment);
  const Mat3 turn = source_from_result(options.adjustment);
  if (source.whole() == nullptr && (options.exact || shape == Shape::panorama))
    return prefilter_for_layout(layout, source.read_whole(context), options, context);

  Texture chain{.shape = shape, .levels = std::vector<Image>(gloss.size()), .recipe = recipe};
  std::vector<LevelJob> jobs;
  std::vector<RowWork> mirrors;
  for (std::size_t level = 0; level < gloss.size(); ++level) {
    const LevelGrid grid(shape, size >> level, recipe.edge);
    Image& image = chain.levels[level] = grid.blank_image();
    if (const std::optional<Kernel> kernel = kernel_for(recipe.lobe, gloss[level])) {
      jobs.push_back({*kernel, grid, &image});
    } else {
      const ResampleTarget target{shape, image.width(), face_height(shape, image), recipe.edge,
                                  turn};
      mirrors.push_back(resampling(source, target, image));
    }
  }
  if (options.exact || jobs.empty()) {
    const Statistics light = measure_radiance(source, context, std::move(mirrors));
    for (const LevelJob& job : jobs) filter_exactly(*source.whole(), light, turn, job, context);
  } else {
    filter_with_tree(source, turn, jobs, context, std::move(mirrors));
  }

  for (Image& level : chain.levels) {
    if (shape == Shape::cube) join_faces(level, recipe.edge, recipe.edge_width);
    if (has_width(recipe.edge))
      std::ranges::replace_if(level.values(), [](float value) { return value < 0; }, 0.0F);
    expose(level, options.adjustment.exposure_stops);
  }
  return chain;
}

MipChain prefilter(const Environment& source, const PrefilterOptions& options,
                   const Context& context) {
  Texture cube = prefilter_for_layout(std::nullopt, source, options, context);
  MipChain chain{.recipe = options.recipe};
  for (Image& level : cube.levels) chain.levels.emplace_back(std::move(level));
  return chain;
}

Texture to_texture(MipChain chain) {
  Texture texture{.shape = Shape::cube, .recipe = chain.recipe};
  for (Cubemap& level : chain.levels) texture.levels.push_back(std::move(level).image());
  return texture;
}

}  // namespace pbrbake
