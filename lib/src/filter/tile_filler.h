#pragma once

#include <optional>

#include "filter/selection.h"
#include "filter/sharp_filter.h"
#include "filter/tree_filter.h"

namespace pbrbake {

/// One filling of a level: the rough one, or the final one.
struct Pass {
  LevelJob job;
  ErrorModel model;
  /// What is stored is the sum times `scale`, kept within `low` and `high`.
  Float4 scale;
  Float4 low;
  Float4 high;
  /// A final pass on a grid has one of these two. A guess is a rough pass after `darken`.
  const LevelJob* guess = nullptr;
  std::optional<SharpFilter> sharp{};
};

/// Lowers each texel of a rough pass to the least expected anywhere within it: half way, by ratio,
/// to its darkest neighbour.
[[nodiscard]] Image darken(const LevelJob& rough);

/// Fills tiles. Each worker has its own.
class alignas(64) TileFiller {
 public:
  TileFiller(LightTree& tree, const Mat3& source_from_result, int worker);

  void fill(const Pass& pass, TileArea area);

 private:
  static constexpr int max_tile_depth = 16;

  [[nodiscard]] Tile make_tile(TileArea area) const;
  /// Adds what the tile can take of `candidates` to `colours`.
  void gather(const Tile& tile, Float4 darkest, const NodeList& candidates, NodeList& left,
              TileColours& colours);
  void fill(const Tile& tile, const NodeList& candidates, TileColours colours, int depth);
  void fill_sharp_leaf(const SharpFilter& sharp, TileArea area);
  /// For a job with directions of its own.
  void fill_loose_leaf(TileArea area);
  /// Sums a leaf without a guess or a parent: it is its own rough pass.
  [[nodiscard]] TileColours sum_alone(const Tile& leaf);
  /// Sums a leaf again for as long as it proves much darker than `darkest`.
  void settle(const Tile& leaf, Float4 darkest, TileColours& colours);
  void store(TileArea leaf, const TileColours& colours, Float4 scale) const;

  Selection selection_;
  Select* select_ = choose_select();
  Sweep* sweep_ = choose_sweep();
  Mat3 turn_;
  /// For the tiles of the face that is being filled.
  Mat3 frame_;
  NodeList roots_;
  /// By depth. The last is scratch for leaves.
  std::array<NodeList, max_tile_depth> left_;
  const Pass* pass_ = nullptr;
  float per_integral_ = 0;
  float strictness_ = 1;
};

}  // namespace pbrbake
