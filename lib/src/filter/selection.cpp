// A node's error at a tile follows Taylor's theorem: the moments that its expansion misses
// (node.cpp) times the kernel's derivatives at the nearest point. The error of interpolating it is
// that of a cubic through Chebyshev nodes: r⁴/192 times the fourth derivative along each axis, for
// a half width r. Neither holds across the horizon, where the error is taken as a multiple of the
// kernel's rise over the node or the tile.
//
// These are estimates for one node, not a proof for the sum, in which most errors cancel. So the
// tolerances were set by measuring: tests/bench/accuracy.cpp reports what they give, also on random
// scenes made to defeat them.

#include "filter/selection.h"

#include <algorithm>
#include <cstddef>

namespace pbrbake {
namespace {

// Tolerances are shares of the darkest value in the tile.
constexpr float interpolation_tolerance = 0.005F;
// Under a wide lobe one node's error reaches most of the level, so it counts against the limit for
// the RMS and not that for the worst texel. Tolerance is divided by 1 + this times the lobe's
// width.
constexpr float width_penalty = 6;
// Errors of dropping and of interpolating have one sign for all nearby nodes. So a node smaller
// than the lobe gets a share of those tolerances by its area, but at least this.
constexpr float least_share = 1.0F / 64;
// Errors on the horizon add up along it too, so a node's is weighted far above its own size.
constexpr float node_horizon_weight = 2;
constexpr float step_horizon_weight = 26;
constexpr float tile_horizon_weight = 0.1F;
// Within this many radii of the horizon counts as on it. A low power's derivatives blow up there,
// while GGX has only a kink.
constexpr float pole_horizon_margin = 2;
constexpr float kink_horizon_margin = 0.1F;
// Where a lobe is this much narrower than a leaf, most light falls between its texels.
constexpr float sparse_widths = 3;
// Float coordinates cannot split a region much further.
constexpr float least_radius = 2e-6F;

/// The four floats at `offset` in each of four nodes, as one vector for each float.
std::array<Float4, 4> four_fields(const std::array<const Node*, 4>& nodes, std::size_t offset) {
  const std::size_t first = offset / sizeof(float);
  const auto of = [&](int i) { return load4(reinterpret_cast<const float*>(nodes[i]) + first); };
  return transpose(of(0), of(1), of(2), of(3));
}

/// The square of the distance from each of four nodes to the nearest point of the tile.
Float4 nearest_point(const Tile& tile, Float4 x, Float4 y, Float4 z) {
  Float4 least = splat(4);
  for (int i = 0; i < tile_points; ++i) {
    const Float4 dx = x - tile.directions[0][i];
    const Float4 dy = y - tile.directions[1][i];
    const Float4 dz = z - tile.directions[2][i];
    least = min4(least, dx * dx + dy * dy + dz * dz);
  }
  return least;
}

/// How far each of four nodes is from the nearest horizon of a point of the tile.
Float4 nearest_horizon(const Tile& tile, Float4 x, Float4 y, Float4 z) {
  Float4 least = splat(1);
  for (int i = 0; i < tile_points; ++i) {
    least = min4(least, abs4(x * tile.directions[0][i] + y * tile.directions[1][i] +
                             z * tile.directions[2][i]));
  }
  return least;
}

bool any(Int4 mask) {
  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(mask);
  return (halves[0] | halves[1]) != 0;
}

Float4 where(Int4 mask, Float4 value) {
  return std::bit_cast<Float4>(mask & std::bit_cast<Int4>(value));
}

}  // namespace

template <bool Leaf, bool Horizon>
void Selector::sort(const ErrorModel& model, const Tile& tile, Float4 darkest,
                    std::span<const Node* const> candidates, NodeList& left) {
  const Kernel& kernel = model.kernel();
  const KernelFamily& family = *kernel.family;
  const Float4 per_darkest = 1 / darkest;
  const auto width = static_cast<float>(kernel.width());
  const float tolerance = family.tolerance / (1 + width_penalty * width);
  const float tile_tolerance = interpolation_tolerance / (1 + width_penalty * width);
  const float droppable = family.drop_tolerance;
  const float margin = family.has_pole ? pole_horizon_margin : kink_horizon_margin;
  // Below the exponent 1 the kink turns into a step, which needs so fine a split that it pays to
  // look at each texel's own horizon.
  const float step = std::max(0.0F, 1 - static_cast<float>(family.horizon_power(kernel.sharpness)));
  const float horizon_weight = node_horizon_weight + step * step_horizon_weight;
  const float reach = tile.radius;
  const Float4 centre = tile.centre;
  const bool sparse = Leaf && reach > sparse_widths * width;
  const float cubic = reach * reach * reach * reach / 384;
  const Float4 tile_kink =
      Horizon ? tile_horizon_weight * model.above_horizon(splat(reach)) : Float4{};

  const Node** taken = taken_.open(candidates.size());
  const Node** passed = left.open(candidates.size());
  const Node** split = to_split_.open(candidates.size());
  const auto count = static_cast<std::ptrdiff_t>(candidates.size());
  for (std::ptrdiff_t first = 0; first < count; first += 4) {
    std::array<const Node*, 4> n{};
    for (int i = 0; i < 4; ++i) n[i] = candidates[std::min(first + i, count - 1)];

    const auto [x, y, z, radius] = four_fields(n, offsetof(Node, centre));
    const auto [red, green, blue, skew] = four_fields(n, offsetof(Node, energy));
    const auto [tint, kurtosis, spread, bulge] = four_fields(n, offsetof(Node, tint));

    const Float4 dx = x - centre[0];
    const Float4 dy = y - centre[1];
    const Float4 dz = z - centre[2];
    const Float4 distance =
        sparse ? sqrt4(nearest_point(tile, x, y, z)) : sqrt4(dx * dx + dy * dy + dz * dz) - reach;
    const ErrorModel::Bounds bounds = model.at(max4(distance - radius, Float4{}));
    const Float4 weight =
        max4(max4(red * per_darkest[0], green * per_darkest[1]), blue * per_darkest[2]);
    const Float4 share = min4(radius * radius * (1 / (width * width)) + least_share, splat(1));

    Float4 node_error = skew * bounds.third + kurtosis * bounds.fourth + tint * bounds.second;
    Float4 tile_error = cubic * bounds.fourth;
    if (Horizon) {
      const Float4 gap =
          (Leaf && step > 0 ? nearest_horizon(tile, x, y, z)
                            : abs4(x * centre[0] + y * centre[1] + z * centre[2]) - reach) -
          radius;
      const Int4 on_horizon = gap < margin * radius;
      if (any(on_horizon))
        node_error += where(on_horizon, horizon_weight * model.above_horizon(radius));
      tile_error += where(gap < margin * reach, tile_kink);
    }
    const Int4 matters = (weight * bounds.value > droppable * share) &
                         (Int4{0, 1, 2, 3} < static_cast<int>(count - first));
    const Int4 node_fits = (weight * node_error <= tolerance) | (radius < least_radius);
    const Int4 tile_fits = Leaf ? ~Int4{} : weight * tile_error <= tile_tolerance * share;
    const Int4 take = matters & node_fits & tile_fits;
    // A node that is small beside the tile may fit some of its quarters as it is.
    const Int4 divide = matters & ~node_fits & (tile_fits | (radius > reach));
    const Int4 pass = matters & ~take & ~divide;
    for (int i = 0; i < 4; ++i) {  // A true lane is −1.
      *taken = *split = n[i];
      taken -= take[i];
      split -= divide[i];
      if constexpr (!Leaf) {
        *passed = n[i];
        passed -= pass[i];
      }
    }
  }
  taken_.close(taken);
  left.close(passed);
  to_split_.close(split);
}

void Selector::select(const ErrorModel& model, const Tile& tile, Float4 darkest,
                      std::span<const Node* const> candidates, NodeList& left) {
  constexpr std::array versions = {&Selector::sort<false, false>, &Selector::sort<false, true>,
                                   &Selector::sort<true, false>, &Selector::sort<true, true>};
  const auto version = versions[(tile.is_leaf() ? 2 : 0) + (model.kernel().has_horizon() ? 1 : 0)];
  taken_.clear();
  left.clear();
  while (!candidates.empty()) {
    to_split_.clear();
    (this->*version)(model, tile, darkest, candidates, left);
    children_.clear();
    const Node** end = children_.open(4 * to_split_.nodes().size());
    for (const Node* node : to_split_.nodes()) {
      const std::span<const Node> children = tree_.children(*node, worker_);
      for (int i = 0; i < 4; ++i) end[i] = children.data() + i;
      end += children.size();
    }
    children_.close(end);
    candidates = children_.nodes();
  }
}

}  // namespace pbrbake
