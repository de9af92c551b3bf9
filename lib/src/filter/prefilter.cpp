#include "pbrbake/prefilter.h"

#include <algorithm>
#include <bit>

#include "core/report.h"
#include "filter/exact_filter.h"
#include "filter/prefilter_for_layout.h"
#include "filter/tree_filter.h"
#include "sphere/adjustment.h"
#include "sphere/cube.h"
#include "sphere/edges.h"
#include "sphere/layout.h"
#include "sphere/levels.h"
#include "sphere/octahedron.h"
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
      if (job.direction_of) {
        directions.push_back(turn * job.direction_of(x, y));
        continue;
      }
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

Texture octahedral_chain(const Environment& source, const PrefilterOptions& options,
                         const std::vector<LevelGloss>& gloss, const Context& context) {
  const Recipe& recipe = options.recipe;
  const Mat3 turn = source_from_result(options.adjustment);
  Texture chain{.levels = std::vector<Image>(gloss.size()), .recipe = recipe};
  std::vector<LevelJob> jobs;
  for (std::size_t level = 0; level < gloss.size(); ++level) {
    const int size = options.size >> level;
    const std::optional<Kernel> kernel = kernel_for(recipe.lobe, gloss[level]);
    // A single texel is read from every direction, so it holds the mean.
    if (!kernel || size == 1) {
      chain.levels[level] =
          to_octahedral(source.shape(), source.image(), {size, recipe.edge, turn}, context);
      continue;
    }
    chain.levels[level] = Image(size, size);
    jobs.push_back({*kernel, LevelGrid(Shape::cube, size / 2), &chain.levels[level],
                    [centres = texel_centres(size, recipe.edge)](int x, int y) {
                      return octahedral_direction(centres[x], centres[y]);
                    }});
  }
  fill_levels(source, turn, jobs, {}, options.exact, context);
  for (Image& level : chain.levels) {
    if (recipe.edge != Edge::none) join_octahedral_edges(level);
    expose(level, options.adjustment.exposure_stops);
  }
  return chain;
}

}  // namespace

void check_prefilter_options(const PrefilterOptions& options) {
  const int size = options.size;
  if (size < 1 || size > max_size || !std::has_single_bit(static_cast<unsigned>(size))) {
    fail(Fault::bad_option, "<size> is {}, but must be a power of two from 1 to {}", size,
         max_size);
  }
  check_edge_width(options.recipe.edge, options.recipe.edge_width);
  check_adjustment(options.adjustment);
}

void fill_levels(const RowSource& source, const Mat3& source_from_result,
                 std::span<const LevelJob> jobs, std::vector<RowWork> mirrors, bool exact,
                 const Context& context) {
  if (!exact && !jobs.empty()) {
    filter_with_tree(source, source_from_result, jobs, context, std::move(mirrors));
    return;
  }
  const Statistics light = measure_radiance(source, context, std::move(mirrors));
  for (const LevelJob& job : jobs)
    filter_exactly(*source.whole(), light, source_from_result, job, context);
}

std::vector<Texture> prefilter_together(std::optional<Layout> layout, const RowSource& source,
                                        std::span<const PrefilterOptions> all,
                                        std::vector<RowWork> others, const Context& context) {
  std::vector<std::vector<LevelGloss>> gloss;
  for (const PrefilterOptions& options : all) {
    check_prefilter_options(options);
    gloss.push_back(
        level_gloss(options.recipe, options.size,
                    options.levels == 0 ? full_level_count(options.size) : options.levels));
    check_edges(layout, options.recipe.edge);
  }
  const Shape shape = layout == Layout::panorama ? Shape::panorama : Shape::cube;
  const bool octahedral = layout == Layout::octahedral;
  const Mat3 turn = source_from_result(all[0].adjustment);
  if (source.whole() == nullptr && (all[0].exact || shape == Shape::panorama || octahedral))
    return prefilter_together(layout, source.read_whole(context), all, std::move(others), context);

  std::vector<Texture> chains(all.size());
  if (octahedral) {
    for (std::size_t i = 0; i < all.size(); ++i)
      chains[i] = octahedral_chain(*source.whole(), all[i], gloss[i], context);
    source.feed(others, context);
    return chains;
  }
  std::vector<LevelJob> jobs;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Recipe& recipe = all[i].recipe;
    chains[i] = {.shape = shape, .levels = std::vector<Image>(gloss[i].size()), .recipe = recipe};
    for (std::size_t level = 0; level < gloss[i].size(); ++level) {
      const LevelGrid grid(shape, all[i].size >> level, recipe.edge);
      Image& image = chains[i].levels[level] = grid.blank_image();
      if (const std::optional<Kernel> kernel = kernel_for(recipe.lobe, gloss[i][level])) {
        jobs.push_back({*kernel, grid, &image});
      } else {
        others.push_back(resampling(
            source, {shape, image.width(), face_height(shape, image), recipe.edge, turn}, image));
      }
    }
  }
  fill_levels(source, turn, jobs, std::move(others), all[0].exact, context);

  for (std::size_t i = 0; i < all.size(); ++i) {
    for (Image& level : chains[i].levels) {
      if (shape == Shape::cube)
        join_faces_of_light(level, all[i].recipe.edge, all[i].recipe.edge_width);
      expose(level, all[i].adjustment.exposure_stops);
    }
  }
  return chains;
}

Texture prefilter_for_layout(std::optional<Layout> layout, const RowSource& source,
                             const PrefilterOptions& options, const Context& context) {
  return std::move(prefilter_together(layout, source, {&options, 1}, {}, context).front());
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
