#include "filter/tile_filler.h"

#include <algorithm>

namespace pbrbake {
namespace {

// The rough pass takes its errors relative to this, twenty times the source's mean.
constexpr float rough_brightness = 2000;
// A tile is done again if it is darker than this share of its guess.
constexpr float least_share_of_guess = 0.5F;
// Below this size, tolerance shrinks with the level. It costs little there, and a few texels do not
// average their errors as many do.
constexpr float cheap_size = 64;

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

/// Plus the floor.
Float4 darkest_of(const TileColours& colours) {
  Float4 least = colours[0];
  for (const Float4 colour : colours) least = min4(least, colour);
  return max4(least, Float4{}) + 1;
}

}  // namespace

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

TileFiller::TileFiller(LightTree& tree, const Mat3& source_from_result, int worker)
    : selection_{tree, worker}, turn_(source_from_result) {
  const Node** end = roots_.open(tree.roots().size());
  for (const Node& root : tree.roots()) *end++ = &root;
  roots_.close(end);
  roots_.pad();
}

void TileFiller::fill(const Pass& pass, TileArea area) {
  pass_ = &pass;
  frame_ = pass.job.grid.shape == Shape::cube ? turn_ * face_frames[area.face] : turn_;
  per_integral_ = static_cast<float>(1 / pass.job.kernel.integral());
  strictness_ = std::min(1.0F, static_cast<float>(pass.job.grid.size) / cheap_size);
  // Following a horizon closely is never cheap.
  if (pass.model.horizon_kind == Horizon::pole) strictness_ = std::sqrt(std::sqrt(strictness_));
  if (!pass.sharp && !pass.job.direction_of) {
    fill(make_tile(area), roots_, {}, 0);
    return;
  }
  const int side = std::min(area.size, tile_side);
  for (int y = 0; y < area.size; y += side) {
    for (int x = 0; x < area.size; x += side) {
      const TileArea leaf{area.face, area.x + x, area.y + y, side};
      if (pass.sharp) fill_sharp_leaf(*pass.sharp, leaf);
      if (!pass.sharp) fill_loose_leaf(leaf);
    }
  }
}

Tile TileFiller::make_tile(TileArea area) const {
  Tile tile(area, pass_->job.grid, frame_);
  if (pass_->job.grid.edge == Edge::bent) tile.bend(pass_->job.grid.centres, frame_);
  return tile;
}

void TileFiller::gather(const Tile& tile, Float4 darkest, const NodeList& candidates,
                        NodeList& left, TileColours& colours) {
  darkest[3] = 1;
  select_(pass_->model, tile, darkest * strictness_, candidates, selection_, left);
  if (selection_.taken.nodes().empty()) return;
  TileValues sums;
  sweep_(pass_->job.kernel, selection_.taken.nodes(), tile.directions, sums);
  for (std::size_t first = 0; first < tile_points; first += 4) {
    const std::array<Float4, 4> four =
        transpose(load4(&sums[0][first]), load4(&sums[1][first]), load4(&sums[2][first]), Float4{});
    for (std::size_t i = 0; i < 4; ++i) colours[first + i] += four[i] * per_integral_;
  }
}

void TileFiller::fill(const Tile& tile, const NodeList& candidates, TileColours colours,
                      int depth) {
  const TileArea& area = tile.area;
  const LevelGrid& grid = pass_->job.grid;
  const Float4 darkest = pass_->guess == nullptr ? splat(rough_brightness)
                                                 : guess_darkest(*pass_->guess, area, grid.size);
  NodeList& left = left_[depth];
  gather(tile, darkest, candidates, left, colours);
  if (tile.is_leaf()) {
    if (pass_->guess != nullptr) settle(tile, darkest, colours);
    store(area, colours, pass_->scale);
    return;
  }
  const int half = area.size / 2;
  for (int i = 0; i < 4; ++i) {
    const Tile quarter = make_tile({area.face, area.x + i % 2 * half, area.y + i / 2 * half, half});
    fill(quarter, left,
         grid.edge == Edge::bent && quarter.is_leaf()
             ? tile.interpolate_bent(colours, quarter.area, grid.centres)
             : tile.interpolate(colours, quarter),
         depth + 1);
  }
}

void TileFiller::fill_sharp_leaf(const SharpFilter& sharp, TileArea area) {
  TileColours colours{};
  if (sharp.fill(pass_->job.grid, turn_, area, colours)) {
    store(area, colours, splat(1));
    return;
  }
  store(area, sum_alone(make_tile(area)), pass_->scale);
}

void TileFiller::fill_loose_leaf(TileArea area) {
  const LevelJob& job = pass_->job;
  const int width = std::min(area.size, job.result->width() - area.x);
  const int height = std::min(area.size, job.result->height() - area.y);
  if (width < 1 || height < 1) return;
  std::array<Float4, tile_points> points{};
  for (int i = 0; i < tile_points; ++i) {
    points[i] = to_float4(turn_ * job.direction_of(area.x + std::min(i % tile_side, width - 1),
                                                   area.y + std::min(i / tile_side, height - 1)));
  }
  store(area, sum_alone(Tile(points)), pass_->scale);
}

TileColours TileFiller::sum_alone(const Tile& leaf) {
  TileColours colours{};
  gather(leaf, splat(rough_brightness), roots_, left_.back(), colours);
  const Float4 darkest = darkest_of(colours) * least_share_of_guess;
  colours = {};
  gather(leaf, darkest, roots_, left_.back(), colours);
  settle(leaf, darkest, colours);
  return colours;
}

void TileFiller::settle(const Tile& leaf, Float4 darkest, TileColours& colours) {
  while (max3(darkest * least_share_of_guess - darkest_of(colours)) > 0) {
    darkest = min4(darkest, darkest_of(colours));
    colours = {};
    gather(leaf, darkest, roots_, left_.back(), colours);
  }
}

void TileFiller::store(TileArea leaf, const TileColours& colours, Float4 scale) const {
  const auto [left, top] = pass_->job.grid.corner(leaf.face);
  const Float4 low = pass_->low;
  const Float4 high = pass_->high;
  Image& result = *pass_->job.result;
  const int width = std::min(leaf.size, result.width() - leaf.x);
  for (int y = 0; y < std::min(leaf.size, result.height() - leaf.y); ++y) {
    float* texel = result.texel(left + leaf.x, top + leaf.y + y);
    for (int x = 0; x < width; ++x, texel += 3)
      store3(min4(max4(colours[y * tile_side + x] * scale, low), high), texel);
  }
}

}  // namespace pbrbake
