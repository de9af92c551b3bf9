// Spherical convolution by a dual-tree method, after Barnes and Hut (1986) and, for the
// interpolation, Fong and Darve's black-box multipole method (2009).
//
// The source is a tree of nodes (light_tree.h), each of which stands for all the light in a region.
// The output is a tree of tiles (tile.h). A tile sums a node at its 16 points (sweep.cpp) if the
// node is compact enough for a second-order expansion and its light is smooth enough across the
// tile to be interpolated. Otherwise the node is split, or left to the tile's quarters
// (selection.h).
//
// "Enough" is measured as the user measures it: a node's error, against the brightness of the
// result plus 1 % of the source's mean. So a sun is split to below a texel where its glow meets the
// sky, while dim ground is taken in great slabs. That needs the result before it is computed. A
// rough pass at a sixteenth of the texels supplies a guess, and any tile that comes out much darker
// than its guess is done again.
//
// A lobe that covers only a few of a panorama's texels goes to sharp_filter.h instead, except near
// the poles.
//
// Radiance is scaled so that this 1 % is 1 in every channel.

#include "filter/tree_filter.h"

#include <algorithm>
#include <bit>

#include "core/parallel.h"
#include "filter/tile_filler.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

// The tree is built down to this many widths of the sharpest lobe, within limits.
constexpr double leaf_widths = 1.4;
constexpr double least_leaf_angle = 0.0125;
constexpr double most_leaf_angle = 0.06;
// A task is a sixteenth of a face. No larger tile is flat enough to interpolate.
constexpr int tasks_across_face = 4;

void run_passes(const std::vector<Pass>& passes, LightTree& tree, std::vector<TileFiller>& fillers,
                const Context& context, std::string_view step) {
  std::vector<std::pair<const Pass*, TileArea>> tasks;
  for (const Pass& pass : passes) {
    const LevelJob& job = pass.job;
    const int size = job.grid.size;
    const int side = std::max(size / tasks_across_face, std::min(size, tile_side));
    const auto [faces, width, height] =
        job.direction_of ? std::array{1, job.result->width(), job.result->height()}
                         : std::array{job.grid.faces(), size, size};
    for (int face = 0; face < faces; ++face) {
      for (int y = 0; y < height; y += side) {
        for (int x = 0; x < width; x += side) tasks.push_back({&pass, {face, x, y, side}});
      }
    }
  }
  while (true) {
    const auto run = [&](int task, int worker) {
      fillers[worker].fill(*tasks[task].first, tasks[task].second);
      if (tree.end_task(worker)) tasks[task].first = nullptr;
    };
    parallel_for(context, static_cast<int>(tasks.size()), run, step);
    std::erase_if(tasks, [](const auto& task) { return task.first == nullptr; });
    if (tasks.empty()) return;
    step = {};  // It has been reported as done, and little is left.
    tree.fetch(context);
  }
}

bool is_sharp(const Grid& source, const LevelJob& job) {
  return !job.direction_of && SharpFilter::suits(source, job.kernel, job.grid.size);
}

double leaf_angle_for(const Grid& source, std::span<const LevelJob> jobs) {
  // Small leaves cost little beside reading a large panorama, and leave little to be read again.
  const bool large =
      !source.is_cube() && 1LL * source.width() * source.height() >= large_panorama_texels;
  double angle = large ? 0 : most_leaf_angle;
  for (const LevelJob& job : jobs) {
    if (!is_sharp(source, job)) angle = std::min(angle, leaf_widths * job.kernel.width());
  }
  return std::max(angle, least_leaf_angle);
}

/// One texel for each leaf tile, or fewer if the lobe is too wide to need that many.
int rough_size(const LevelJob& job) {
  const int size = job.grid.size;
  const auto needed = std::bit_ceil(static_cast<unsigned>(2 / job.kernel.width()));
  return std::max(std::min(size / tile_side, static_cast<int>(needed)), std::min(size, tile_side));
}

}  // namespace

void filter_with_tree(const RowSource& source, const Mat3& source_from_result,
                      std::span<const LevelJob> jobs, const Context& context,
                      std::vector<RowWork> others) {
  const auto sharp = [&](const LevelJob& job) { return is_sharp(source.grid(), job); };
  if (source.whole() == nullptr && std::ranges::any_of(jobs, sharp)) {
    filter_with_tree(source.read_whole(context), source_from_result, jobs, context,
                     std::move(others));
    return;
  }
  LightTree tree(source, leaf_angle_for(source.grid(), jobs), context);
  for (RowWork& work : tree.reading()) others.push_back(std::move(work));
  const Statistics light = measure_radiance(source, context, std::move(others));

  // The floor is the stricter of the channel's mean and that of all three. Its lower limit keeps
  // the scale finite for a black channel.
  const double mean = (light.mean[0] + light.mean[1] + light.mean[2]) / 3;
  Float4 floor{};
  Float4 gain{};
  for (int c = 0; c < 3; ++c) {
    floor[c] = static_cast<float>(std::max(floor_share * std::min(light.mean[c], mean), 1e-36));
    gain[c] = 1 / floor[c];
  }
  // A weighted mean lies within its source's range. Saying so keeps a constant exactly constant.
  const Float4 low{light.min[0], light.min[1], light.min[2], 0};
  const Float4 high{light.max[0], light.max[1], light.max[2], 0};

  tree.build(gain, high, context);
  std::vector<TileFiller> fillers;
  fillers.reserve(worker_count(context));
  for (int worker = 0; worker < worker_count(context); ++worker) {
    fillers.emplace_back(tree, source_from_result, worker);
  }

  std::vector<Image> rough_images(jobs.size());
  std::vector<LevelJob> guesses;
  std::vector<Pass> passes;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const LevelGrid grid(jobs[i].grid.shape, rough_size(jobs[i]));
    guesses.push_back({jobs[i].kernel, grid, &rough_images[i]});
    if (sharp(jobs[i]) || jobs[i].direction_of) continue;
    rough_images[i] = grid.blank_image();
    passes.push_back({guesses[i], ErrorModel(jobs[i].kernel), splat(1), low * gain, splat(1e30F)});
  }
  run_passes(passes, tree, fillers, context, {});

  for (std::size_t i = 0; i < jobs.size(); ++i) {
    const auto place = passes.begin() + static_cast<std::ptrdiff_t>(i);
    if (sharp(jobs[i])) {
      passes.insert(place,
                    {jobs[i], ErrorModel(jobs[i].kernel), floor, low, high, nullptr,
                     SharpFilter(source.whole()->image(), jobs[i].kernel, max3(high * gain))});
    } else if (jobs[i].direction_of) {
      passes.insert(place, {jobs[i], ErrorModel(jobs[i].kernel), floor, low, high});
    } else {
      rough_images[i] = darken(guesses[i]);
      *place = {jobs[i], std::move(place->model), floor, low, high, &guesses[i]};
    }
  }
  run_passes(passes, tree, fillers, context, "filtering");
}

}  // namespace pbrbake
