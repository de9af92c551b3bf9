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
// Radiance is scaled so that this 1 % is 1 in every channel.

#include "filter/tree_filter.h"

#include <algorithm>
#include <bit>

#include "core/parallel.h"
#include "filter/selection.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

// The rough pass takes its errors relative to this, twenty times the source's mean.
constexpr float rough_brightness = 2000;
// A tile is done again if it is darker than this share of its guess.
constexpr float least_share_of_guess = 0.5F;
// Below this size, tolerance shrinks with the level. It costs little there, and a few texels do not
// average their errors as many do.
constexpr float cheap_size = 64;
// The tree is built down to this many widths of the sharpest lobe, within limits.
constexpr double leaf_widths = 1.4;
constexpr double least_leaf_angle = 0.012;
constexpr double most_leaf_angle = 0.06;
// A task is a sixteenth of a face. No larger tile is flat enough to interpolate.
constexpr int tasks_across_face = 4;
constexpr int max_tile_depth = 16;

/// One filling of a level: the rough one, or the final one that takes its guess from that.
struct Pass {
  LevelJob job;
  ErrorModel model;
  /// Null in the rough pass.
  const LevelJob* guess;
  /// What is stored is the sum times `scale`, kept within `low` and `high`.
  Float4 scale;
  Float4 low;
  Float4 high;
};

/// The least of each channel in `area`, as far as that lies on its face.
Float4 darkest_in(const LevelJob& level, TileArea area) {
  const auto [left, top] = level.grid.corner(area.face);
  Float4 least = splat(HUGE_VALF);
  for (int y = std::max(area.y, 0); y < std::min(area.y + area.size, level.grid.size); ++y) {
    for (int x = std::max(area.x, 0); x < std::min(area.x + area.size, level.grid.size); ++x)
      least = min4(least, load4(level.result->texel(left + x, top + y)));
  }
  return least;
}

/// The least that `area` of a face of `size` is expected to hold, plus the floor.
Float4 guess_darkest(const LevelJob& guess, TileArea area, int size) {
  const auto scaled = [&](int texels) { return texels * guess.grid.size / size; };
  return darkest_in(guess,
                    {area.face, scaled(area.x), scaled(area.y), std::max(1, scaled(area.size))});
}

/// Lowers each texel of a rough pass to the least expected anywhere within it: half way, by ratio,
/// to its darkest neighbour.
Image darken(const LevelJob& rough) {
  Image result = rough.grid.blank_image();
  for (int face = 0; face < rough.grid.faces(); ++face) {
    const auto [left, top] = rough.grid.corner(face);
    for (int y = 0; y < rough.grid.size; ++y) {
      for (int x = 0; x < rough.grid.size; ++x) {
        const Float4 own = load4(rough.result->texel(left + x, top + y));
        const Float4 least = darkest_in(rough, {face, x - 1, y - 1, 3});
        store3(sqrt4((own + 1) * (least + 1)), result.texel(left + x, top + y));
      }
    }
  }
  return result;
}

/// Fills tiles. Each worker has its own.
class alignas(64) TileFiller {
 public:
  TileFiller(LightTree& tree, const Mat3& source_from_result, int worker)
      : selector_(tree, worker), sweep_(choose_sweep()), turn_(source_from_result) {
    for (const Node& root : tree.roots()) roots_.push_back(&root);
  }

  void fill(const Pass& pass, TileArea area) {
    pass_ = &pass;
    frame_ = pass.job.grid.shape == Shape::cube ? turn_ * face_frames[area.face] : turn_;
    per_integral_ = static_cast<float>(1 / pass.job.kernel.integral());
    strictness_ = std::min(1.0F, static_cast<float>(pass.job.grid.size) / cheap_size);
    fill(make_tile(area), roots_, {}, 0);
  }

 private:
  [[nodiscard]] Tile make_tile(TileArea area) const {
    Tile tile(area, pass_->job.grid, frame_);
    if (pass_->job.grid.edge == Edge::bent) tile.bend(pass_->job.grid.centres, frame_);
    return tile;
  }

  /// Adds what the tile can take of `candidates` to `colours`.
  void gather(const Tile& tile, Float4 darkest, std::span<const Node* const> candidates,
              NodeList& left, TileColours& colours) {
    selector_.select(pass_->model, tile, darkest * strictness_, candidates, left);
    if (selector_.taken().empty()) return;
    TileValues sums;
    sweep_(pass_->job.kernel, selector_.taken(), tile.directions, sums);
    for (int i = 0; i < tile_points; ++i) {
      colours[i] += Float4{sums[0][i], sums[1][i], sums[2][i], 0} * per_integral_;
    }
  }

  void fill(const Tile& tile, std::span<const Node* const> candidates, TileColours colours,
            int depth) {
    const TileArea& area = tile.area;
    Float4 darkest = splat(rough_brightness);
    if (pass_->guess != nullptr) darkest = guess_darkest(*pass_->guess, area, pass_->job.grid.size);
    darkest[3] = 1;
    NodeList& left = left_[depth];
    gather(tile, darkest, candidates, left, colours);
    if (!tile.is_leaf()) {
      const int half = area.size / 2;
      for (int i = 0; i < 4; ++i) {
        const Tile quarter =
            make_tile({area.face, area.x + i % 2 * half, area.y + i / 2 * half, half});
        fill(quarter, left.nodes(),
             pass_->job.grid.edge == Edge::bent && quarter.is_leaf()
                 ? tile.interpolate_bent(colours, quarter.area, pass_->job.grid.centres)
                 : tile.interpolate(colours, quarter),
             depth + 1);
      }
      return;
    }
    while (pass_->guess != nullptr) {
      Float4 found = colours[0];
      for (const Float4 colour : colours) found = min4(found, colour);
      found = max4(found, Float4{}) + 1;
      if (!(max3(darkest * least_share_of_guess - found) > 0)) break;
      darkest = min4(darkest, found);
      colours = {};
      gather(tile, darkest, roots_, left, colours);
    }
    const auto [face_x, face_y] = pass_->job.grid.corner(area.face);
    for (int y = 0; y < area.size; ++y) {
      for (int x = 0; x < area.size; ++x) {
        store3(min4(max4(colours[y * tile_side + x] * pass_->scale, pass_->low), pass_->high),
               pass_->job.result->texel(face_x + area.x + x, face_y + area.y + y));
      }
    }
  }

  Selector selector_;
  Sweep* sweep_;
  Mat3 turn_;
  /// For the tiles of the face that is being filled.
  Mat3 frame_;
  std::vector<const Node*> roots_;
  std::array<NodeList, max_tile_depth> left_;
  const Pass* pass_ = nullptr;
  float per_integral_ = 0;
  float strictness_ = 1;
};

void run_passes(const std::vector<Pass>& passes, LightTree& tree, std::vector<TileFiller>& fillers,
                const Context& context, std::string_view step) {
  std::vector<std::pair<const Pass*, TileArea>> tasks;
  for (const Pass& pass : passes) {
    const int size = pass.job.grid.size;
    const int side = std::max(size / tasks_across_face, std::min(size, tile_side));
    for (int face = 0; face < pass.job.grid.faces(); ++face) {
      for (int y = 0; y < size; y += side) {
        for (int x = 0; x < size; x += side) tasks.push_back({&pass, {face, x, y, side}});
      }
    }
  }
  const auto run = [&](int task, int worker) {
    fillers[worker].fill(*tasks[task].first, tasks[task].second);
    tree.end_task(worker);
  };
  parallel_for(context, static_cast<int>(tasks.size()), run, step);
}

/// One texel for each leaf tile, or fewer if the lobe is too wide to need that many.
int rough_size(const LevelJob& job) {
  const int size = job.grid.size;
  const auto needed = std::bit_ceil(static_cast<unsigned>(2 / job.kernel.width()));
  return std::max(std::min(size / tile_side, static_cast<int>(needed)), std::min(size, tile_side));
}

}  // namespace

void filter_with_tree(const Environment& source, const Statistics& light,
                      const Mat3& source_from_result, std::span<const LevelJob> jobs,
                      const Context& context) {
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

  double leaf_angle = most_leaf_angle;
  for (const LevelJob& job : jobs)
    leaf_angle = std::min(leaf_angle, leaf_widths * job.kernel.width());
  LightTree tree(source, gain, std::max(leaf_angle, least_leaf_angle), context);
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
    rough_images[i] = grid.blank_image();
    guesses.push_back({jobs[i].kernel, grid, &rough_images[i]});
    passes.push_back(
        {guesses[i], ErrorModel(jobs[i].kernel), nullptr, splat(1), low * gain, splat(1e30F)});
  }
  run_passes(passes, tree, fillers, context, {});

  for (std::size_t i = 0; i < jobs.size(); ++i) {
    rough_images[i] = darken(guesses[i]);
    passes[i] = {jobs[i], std::move(passes[i].model), &guesses[i], floor, low, high};
  }
  run_passes(passes, tree, fillers, context, "filtering");
}

}  // namespace pbrbake
