// A node's error at a tile follows Taylor's theorem: the moments that its expansion misses
// (node.cpp) times the kernel's derivatives at the nearest point. The error of interpolating it is
// that of a cubic through Chebyshev nodes: r⁴/192 times the fourth derivative along each axis, for
// a half width r. Neither holds across the horizon, where the error is taken as a multiple of the
// kernel's rise over the node or the tile.
//
// These are estimates for one node, not a proof for the sum, in which most errors cancel. So the
// tolerances were set by measuring: tests/bench/accuracy.cpp reports what they give, also on random
// scenes made to defeat them.
//
// Lanes are nodes, and keep their order, so the number of lanes changes no result.

#include "filter/selection.h"

#include <algorithm>
#include <bit>
#include <cstddef>

#include "platform/dispatch.h"

#define HWY_TARGET_INCLUDE "filter/selection.cpp"
#include <hwy/foreach_target.h>

#include "codec/quads-inl.h"

HWY_BEFORE_NAMESPACE();
namespace pbrbake::HWY_NAMESPACE {
namespace {

// Under a wide lobe one node's error reaches most of the level, so it counts against the limit for
// the RMS and not that for the worst texel. Tolerance is divided by 1 + this times the lobe's
// width.
constexpr float width_penalty = 6;
// Errors of dropping and of interpolating have one sign for all nearby nodes. So a node smaller
// than the lobe gets a share of those tolerances by its area, but at least this.
constexpr float least_share = 1.0F / 64;
// Errors on the horizon add up along it too, so a node's is weighted above its own size.
constexpr float kink_weight = 2;
constexpr float tile_kink_weight = 0.1F;
// Where the sweep spreads a node across the horizon, it errs only as far as the node's light is
// lopsided, or differs between its channels. That counts for more as the exponent nears 0, where
// the lobe ends in a step.
constexpr float least_lopsided_weight = 1.5F;
constexpr float step_weight = 6.5F;
constexpr float tile_pole_weight = 0.015F;
// Within this many radii of the horizon counts as on it.
constexpr float pole_horizon_margin = 0.5F;
constexpr float kink_horizon_margin = 0.1F;
// Where a lobe is this much narrower than a leaf, most light falls between its texels.
constexpr float sparse_widths = 3;
// Float coordinates cannot split a region much further.
constexpr float least_radius = 2e-6F;

using Position = std::array<Lanes, 3>;

HWY_INLINE Lanes dot(const Position& p, float x, float y, float z) {
  return hn::MulAdd(p[0], each(x), hn::MulAdd(p[1], each(y), p[2] * each(z)));
}

HWY_INLINE Lanes squared_distance(const Position& p, float x, float y, float z) {
  const Position d = {p[0] - each(x), p[1] - each(y), p[2] - each(z)};
  return hn::MulAdd(d[0], d[0], hn::MulAdd(d[1], d[1], d[2] * d[2]));
}

/// The distance to the nearest point of the tile.
HWY_INLINE Lanes nearest_point(const Tile& tile, const Position& p) {
  const auto& [x, y, z] = static_cast<const TileValues::array&>(tile.directions);
  Lanes least = each(4);
  for (int i = 0; i < tile_points; ++i)
    least = hn::Min(least, squared_distance(p, x[i], y[i], z[i]));
  return hn::Sqrt(least);
}

/// The distance to the nearest horizon of a point of the tile.
HWY_INLINE Lanes nearest_horizon(const Tile& tile, const Position& p) {
  const auto& [x, y, z] = static_cast<const TileValues::array&>(tile.directions);
  Lanes least = each(1);
  for (int i = 0; i < tile_points; ++i) least = hn::Min(least, hn::Abs(dot(p, x[i], y[i], z[i])));
  return least;
}

/// The kernel at `height` above the horizon, or a little more.
HWY_INLINE Lanes above_horizon(const ErrorModel& model, Lanes height) {
  const Lanes within = hn::Min(hn::Max(height, each(ErrorModel::least_height)), each(1));
  const IntLanes below_one = each_int(ErrorModel::one_bits) - hn::BitCast(IntTag(), within);
  const auto bins = spill(hn::ShiftRight<ErrorModel::horizon_shift>(below_one));
  return load_transposed([&](int i) { return &model.horizon[bins[i]]; })[0];
}

/// The four floats of ErrorModel::Bounds at each distance.
HWY_INLINE std::array<Lanes, 4> look_up(const ErrorModel& model,
                                        const std::vector<ErrorModel::Bounds>& table,
                                        Lanes distance) {
  const Lanes place = hn::MulAdd(distance, each(model.bin_scale), each(1));
  const auto bins = spill(hn::ShiftRight<ErrorModel::bin_shift>(hn::BitCast(IntTag(), place) -
                                                                each_int(ErrorModel::one_bits)));
  return load_transposed([&](int i) { return &table[bins[i]].value; });
}

/// The same for all distances from `nearest` to `furthest`.
HWY_INLINE std::array<Lanes, 4> bounds_at(const ErrorModel& model, Lanes nearest, Lanes furthest) {
  std::array<Lanes, 4> bounds = look_up(model, model.bounds, nearest);
  if (model.nearer_bounds.empty()) return bounds;
  const std::array<Lanes, 4> nearer =
      look_up(model, model.nearer_bounds, hn::Min(furthest, each(2)));
  for (std::size_t i = 0; i < bounds.size(); ++i) bounds[i] = hn::Min(bounds[i], nearer[i]);
  return bounds;
}

#if HWY_TARGET == HWY_SCALAR

HWY_INLINE void append(const Node* const* nodes, LaneMask chosen, const Node**& end) {
  *end = *nodes;
  end += hn::CountTrue(FloatTag(), chosen);
}

#else

constexpr int vector_pointers = lane_count / 2;
static_assert(sizeof(void*) == 2 * sizeof(float));

/// For each choice among a vector of pointers, the lanes that hold the chosen ones. Highway 1.0 has
/// Compress for this, but GCC copies its table at every call.
constexpr auto chosen_lanes = [] {
  std::array<std::array<std::uint8_t, lane_count>, 1 << vector_pointers> table{};
  for (std::size_t bits = 0; bits < table.size(); ++bits) {
    for (std::uint8_t lane = 0, count = 0; lane < lane_count; ++lane) {
      if ((bits >> lane / 2 & 1) != 0) table[bits][count++] = lane;
    }
  }
  return table;
}();

/// Appends those of a vector's nodes that are `chosen`, and writes up to a vector beyond them.
HWY_INLINE void append(const Node* const* nodes, LaneMask chosen, const Node**& end) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(FloatTag(), chosen, bytes.data());
  for (int first = 0; first < lane_count; first += vector_pointers) {
    const unsigned bits = bytes[first / 8] >> first % 8 & (chosen_lanes.size() - 1);
    const IntLanes order = hn::PromoteTo(
        IntTag(), hn::LoadU(hn::Rebind<std::uint8_t, IntTag>(), chosen_lanes[bits].data()));
    IntLanes pointers;
    std::memcpy(&pointers.raw, static_cast<const void*>(nodes + first), sizeof pointers);
    pointers = hn::TableLookupLanes(pointers, hn::IndicesFromVec(IntTag(), order));
    std::memcpy(static_cast<void*>(end), &pointers.raw, sizeof pointers);
    end += std::popcount(bits);
  }
}

#endif

/// Puts the children of the nodes that are to be split in their place.
void split_nodes(Selection& selection) {
  for (const Node* node : selection.to_split.nodes()) {
    if (__atomic_load_n(&node->children, __ATOMIC_RELAXED) == nullptr)
      selection.tree.prefetch(*node);
  }
  selection.children.clear();
  const Node** end = selection.children.open(4 * selection.to_split.nodes().size());
  for (const Node* node : selection.to_split.nodes()) {
    const std::span<const Node> children = selection.tree.children(*node, selection.worker);
    for (int i = 0; i < 4; ++i) {
      end[i] = children.data() + i;
      __builtin_prefetch(&end[i]->centre);
      __builtin_prefetch(&end[i]->region);
    }
    end += children.size();
  }
  selection.children.close(end);
  selection.children.pad();
}

template <bool Leaf, Horizon horizon>
void sort(const ErrorModel& model, const Tile& tile, Float4 darkest,
          std::span<const Node* const> candidates, Selection& selection, NodeList& left) {
  const KernelFamily& family = *model.kernel.family;
  const Float4 per_darkest = 1 / darkest;
  const float strictness = model.per_width / (model.per_width + width_penalty);
  const Lanes tolerance = each(family.tolerance * strictness);
  const Lanes tile_tolerance = each(family.tile_tolerance * strictness);
  const Lanes droppable = each(family.drop_tolerance);
  const float reach = tile.radius;
  const Float4 centre = tile.centre;
  const bool sparse = Leaf && reach * model.per_width > sparse_widths;
  const float step = std::max(0.0F, 1 - model.horizon_power);
  const float lopsided_weight = least_lopsided_weight + step_weight * step * step * step * step;
  const Lanes cubic = each(reach * reach * reach * reach / 384);
  const Lanes tile_kink =
      Leaf || horizon == Horizon::none
          ? each(0)
          : each(horizon == Horizon::kink ? tile_kink_weight : tile_pole_weight) *
                above_horizon(model, each(reach));

  for (; !candidates.empty(); candidates = selection.children.nodes()) {
    selection.to_split.clear();
    const Node** taken = selection.taken.open(candidates.size());
    const Node** passed = left.open(candidates.size());
    const Node** split = selection.to_split.open(candidates.size());
    for (std::size_t first = 0; first < candidates.size(); first += lane_count) {
      const Node* const* nodes = &candidates[first];
      const auto [x, y, z, radius] =
          load_transposed([nodes](int i) { return nodes[i]->centre.data(); });
      const auto [red, green, blue, skew] =
          load_transposed([nodes](int i) { return nodes[i]->energy.data(); });
      const auto [tint, kurtosis, spread, bulge] =
          load_transposed([nodes](int i) { return &nodes[i]->tint; });

      const Position at = {x, y, z};
      const Lanes distance =
          sparse ? nearest_point(tile, at)
                 : hn::Sqrt(squared_distance(at, centre[0], centre[1], centre[2])) - each(reach);
      const auto [value, second, third, fourth] = bounds_at(
          model, hn::Max(distance - radius, hn::Min(radius, each(0.5F)) * each(model.least_radii)),
          hn::Max(distance, each(0)) + radius + each(2 * reach));
      const Lanes weight =
          hn::Max(hn::Max(red * each(per_darkest[0]), green * each(per_darkest[1])),
                  blue * each(per_darkest[2]));
      const Lanes widths = radius * each(model.per_width);
      const Lanes share = hn::Min(hn::MulAdd(widths, widths, each(least_share)), each(1));

      // NOLINTBEGIN(misc-const-correctness): a horizon adds to them.
      Lanes node_error = hn::MulAdd(skew, third, hn::MulAdd(kurtosis, fourth, tint * second));
      Lanes tile_error = cubic * fourth;
      // NOLINTEND(misc-const-correctness)
      if constexpr (horizon == Horizon::kink) {
        const Lanes gap = hn::Abs(dot(at, centre[0], centre[1], centre[2])) - each(reach) - radius;
        const LaneMask on_horizon = gap < each(kink_horizon_margin) * radius;
        if (!hn::AllFalse(FloatTag(), on_horizon)) {
          node_error +=
              hn::IfThenElseZero(on_horizon, each(kink_weight) * above_horizon(model, radius));
        }
        tile_error += hn::IfThenElseZero(gap < each(kink_horizon_margin * reach), tile_kink);
      } else if constexpr (horizon == Horizon::pole) {
        const Lanes height = Leaf ? nearest_horizon(tile, at)
                                  : hn::Abs(dot(at, centre[0], centre[1], centre[2])) - each(reach);
        const Lanes size = hn::Max(radius, each(least_radius));
        const Lanes per_size = each(1) / size;
        const Lanes closeness = size / hn::Max(size, height);
        const Lanes uneven = hn::MulAdd(skew / hn::Max(spread, each(1e-20F)),
                                        each(6 * lopsided_weight), tint * per_size) *
                             per_size;
        node_error = hn::MulAdd(closeness * closeness * closeness * uneven,
                                above_horizon(model, radius), node_error);
        tile_error += hn::IfThenElseZero(height - radius < each(pole_horizon_margin * reach),
                                         tile_kink * hn::Min(each(reach) * per_size, each(1)));
      }
      const LaneMask matters = hn::And(
          weight * value > droppable * share,
          hn::FirstN(FloatTag(), std::min<std::size_t>(candidates.size() - first, lane_count)));
      const LaneMask node_fits =
          hn::Or(weight * node_error <= tolerance, radius < each(least_radius));
      if constexpr (Leaf) {
        append(nodes, hn::And(node_fits, matters), taken);
        append(nodes, hn::AndNot(node_fits, matters), split);
      } else {
        const LaneMask tile_fits = weight * tile_error <= tile_tolerance * share;
        const LaneMask take = hn::And(hn::And(node_fits, matters), tile_fits);
        // A node that is small beside the tile may fit some of its quarters as it is.
        const LaneMask divide =
            hn::And(hn::AndNot(node_fits, matters), hn::Or(tile_fits, radius > each(reach)));
        append(nodes, take, taken);
        append(nodes, divide, split);
        append(nodes, hn::AndNot(hn::Or(take, divide), matters), passed);
      }
    }
    selection.taken.close(taken);
    left.close(passed);
    selection.to_split.close(split);
    split_nodes(selection);
  }
}

void select_nodes(const ErrorModel& model, const Tile& tile, Float4 darkest,
                  const NodeList& candidates, Selection& selection, NodeList& left) {
  using enum Horizon;
  constexpr std::array versions = {sort<false, none>, sort<true, none>,  sort<false, kink>,
                                   sort<true, kink>,  sort<false, pole>, sort<true, pole>};
  selection.taken.clear();
  left.clear();
  versions[2 * static_cast<int>(model.horizon_kind) + (tile.is_leaf() ? 1 : 0)](
      model, tile, darkest, candidates.nodes(), selection, left);
  left.pad();
}

}  // namespace
}  // namespace pbrbake::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
PBRBAKE_DEFINE_CHOOSER(choose_select, select_nodes)
#endif
