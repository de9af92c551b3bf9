#include "filter/light_tree.h"

#include <algorithm>
#include <bit>

#include "core/parallel.h"
#include "platform/memory.h"

namespace pbrbake {
namespace {

constexpr std::size_t block_nodes = huge_page_bytes / sizeof(Node);
// Subtrees of this angle are built in parallel: a few hundred.
constexpr float task_angle = 0.3F;
// A side is halved unless it is shorter than this share of the other. That keeps regions about
// square, at a panorama's poles too.
constexpr float squareness = 0.7F;
// A region near a pole is curved like a slice of cake. This bounds the slice's angle.
constexpr float max_longitude = 0.4F;
// Past this many nodes grown on demand (8 MiB), a worker keeps them only until its task ends. Fresh
// memory costs about as much as growing a node again.
constexpr std::size_t max_grown_nodes = std::size_t{1} << 16;
constexpr int temporary_bits = 14;

/// Halves at a texel border while there is one.
float middle(float from, float to) {
  const float half = (from + to) / 2;
  return to - from > 1 ? static_cast<float>(static_cast<int>(half)) : half;
}

/// In a loop of its own, the CPU can work on several at once.
void describe_all(std::span<Node> nodes, const std::array<Moments, 4>& light, const Grid& grid) {
  for (std::size_t i = 0; i < nodes.size(); ++i) describe(nodes[i], light[i], grid);
}

}  // namespace

Node* NodePool::allocate(int count) {
  if (size_ % block_nodes + 4 > block_nodes) size_ += block_nodes - size_ % block_nodes;
  if (size_ / block_nodes == blocks_.size()) blocks_.push_back(allocate_zeroed<Node>(block_nodes));
  Node* nodes = blocks_[size_ / block_nodes].get() + size_ % block_nodes;
  size_ += count;
  return nodes;
}

LightTree::Extent LightTree::extent(Region region) const {
  const float x = (region.x1 - region.x0) * step_x_;
  const float y = (region.y1 - region.y0) * step_y_;
  if (source_.grid().is_cube()) {
    const float u = (region.x0 + region.x1) / 2 * step_x_ - 1;
    const float v = (region.y0 + region.y1) / 2 * step_y_ - 1;
    const float shrink = 1 / std::sqrt(1 + u * u + v * v);
    return {x * shrink, y * shrink};
  }
  // Bhaskara's approximation of the sine, at the region's widest.
  constexpr auto half_turn = static_cast<float>(pi);
  const float angle = std::clamp(half_turn / 2, region.y0 * step_y_, region.y1 * step_y_);
  const float product = angle * (half_turn - angle);
  const float sine = 16 * product / (5 * half_turn * half_turn - 4 * product);
  return {x > max_longitude ? std::max(x * sine, 2 * task_angle) : x * sine, y};
}

std::span<Node> LightTree::split(const Node& node, Extent size, NodePool& pool) {
  const Region& whole = node.region;
  const int columns = size.x >= squareness * size.y ? 2 : 1;
  const int rows = size.y >= squareness * size.x ? 2 : 1;
  const std::array xs = {whole.x0, columns == 2 ? middle(whole.x0, whole.x1) : whole.x1, whole.x1};
  const std::array ys = {whole.y0, rows == 2 ? middle(whole.y0, whole.y1) : whole.y1, whole.y1};
  const std::span<Node> children(pool.allocate(columns * rows), std::size_t{1} * columns * rows);
  Node* child = children.data();
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x, ++child) {
      child->region = {xs[x], ys[y], xs[x + 1], ys[y + 1]};
      child->face = node.face;
      child->passing = false;
      child->leaf = node.leaf;
      child->children = nullptr;
    }
  }
  return children;
}

/// Splits down to `leaf_angle`, asks `leaf` for the light there, and sums it on the way back.
template <typename Leaf>
Moments LightTree::build_node(Node& node, float leaf_angle, NodePool& pool,
                              const Leaf& leaf) const {
  const Extent size = extent(node.region);
  if (std::max(size.x, size.y) <= leaf_angle) return leaf(node);
  const std::span<Node> children = split(node, size, pool);
  std::array<Moments, 4> parts;  // NOLINT(*-member-init)
  for (std::size_t i = 0; i < children.size(); ++i)
    parts[i] = build_node(children[i], leaf_angle, pool, leaf);
  describe_all(children, parts, source_.grid());
  node.children = children.data();
  node.child_count = static_cast<std::uint8_t>(children.size());
  return merge({parts.data(), children.size()});
}

/// In the order in which `build_node` comes to them.
void LightTree::list_leaves(const Node& node, float leaf_angle, NodePool& pool,
                            std::vector<const Node*>& leaves) const {
  const Extent size = extent(node.region);
  if (std::max(size.x, size.y) <= leaf_angle) {
    leaves.push_back(&node);
    return;
  }
  for (const Node& child : split(node, size, pool)) list_leaves(child, leaf_angle, pool, leaves);
}

LightTree::LightTree(const RowSource& source, double leaf_angle, const Context& context)
    : source_(source.grid()),
      step_x_(static_cast<float>(source_.grid().step_x())),
      step_y_(static_cast<float>(source_.grid().step_y())),
      leaf_angle_(static_cast<float>(leaf_angle)),
      roots_(source_.grid().faces()),
      pools_(worker_count(context)) {
  // The pool of nodes that last is borrowed, to touch no more memory than that.
  NodePool& scratch = pools_[0].lasting;
  std::vector<const Node*> found;
  for (std::size_t face = 0; face < roots_.size(); ++face) {
    roots_[face].face = static_cast<std::uint8_t>(face);
    roots_[face].region = {0, 0, static_cast<float>(source_.grid().width()),
                           static_cast<float>(source_.grid().height())};
    list_leaves(roots_[face], task_angle, scratch, found);
  }
  for (const Node* node : found) subtrees_.push_back(*node);
  scratch.clear();
  if (source.whole() != nullptr) {
    rows_ = rows_of(source.whole()->image());
    return;
  }
  std::vector<Region> regions;
  for (Node& subtree : subtrees_) {
    subtree.leaf = static_cast<std::uint32_t>(regions.size());
    found.clear();
    list_leaves(subtree, leaf_angle_, scratch, found);
    for (const Node* node : found) regions.push_back(node->region);
    scratch.clear();
  }
  streamed_.emplace(source, source_, regions);
}

void LightTree::prefetch(const Node& node) const {
  constexpr int most_prefetched = 1 << 14;
  constexpr int line_floats = 16;
  const auto [x0, y0, x1, y1] = node.region;
  if (streamed_ || (x1 - x0) * (y1 - y0) > most_prefetched) return;
  for (auto y = static_cast<int>(y0); y < static_cast<int>(y1); ++y) {
    for (int at = 3 * static_cast<int>(x0); at < 3 * static_cast<int>(x1) + line_floats - 1;
         at += line_floats) {
      __builtin_prefetch(rows_[node.face * source_.grid().height() + y] +
                         std::min(at, 3 * static_cast<int>(x1)));
    }
  }
}

std::vector<RowWork> LightTree::reading() {
  return streamed_ ? std::vector{streamed_->summing()} : std::vector<RowWork>();
}

void LightTree::build(Float4 gain, Float4 brightest, const Context& context) {
  gain_ = gain;
  if (streamed_) streamed_->set_gain(gain, brightest, context);
  std::vector<Moments> light(subtrees_.size());
  const auto build_subtree = [&](int task, int worker) {
    std::uint32_t next_leaf = subtrees_[task].leaf;
    prefetch(subtrees_[task]);
    light[task] = build_node(subtrees_[task], leaf_angle_, pools_[worker].lasting, [&](Node& node) {
      node.leaf = next_leaf++;
      return streamed_ ? streamed_->moments(node.leaf)
                       : source_.moments(node.face, node.region, {rows_.data()}, gain);
    });
  };
  parallel_for(context, static_cast<int>(subtrees_.size()), build_subtree, "summing light");
  std::size_t next = 0;
  const auto join = [&](Node& node) {
    node = subtrees_[next];
    return light[next++];
  };
  for (Node& root : roots_)
    describe(root, build_node(root, task_angle, pools_[0].lasting, join), source_.grid());
}

std::span<const Node> LightTree::grow(const Node& node, int worker) {
  Pools& pools = pools_[worker];
  const TexelRows texels = streamed_ ? streamed_->texels(node.leaf) : TexelRows{rows_.data()};
  if (texels.rows == nullptr) {
    // A point is never split.
    Node* point = pools.passing.allocate(1);
    *point = {};
    point->centre = node.centre;
    point->energy = node.energy;
    pools.missed = true;
    return {point, 1};
  }
  const bool keep = !node.passing && pools.grown < max_grown_nodes;
  TemporaryChildren* temporary = nullptr;
  if (!keep && !node.passing) {
    pools.temporaries.resize(std::size_t{1} << temporary_bits);
    temporary = &pools.temporaries[std::bit_cast<std::uint64_t>(&node) * 0x9E3779B97F4A7C15 >>
                                   (64 - temporary_bits)];
    if (temporary->parent == &node && temporary->task == pools.task) return temporary->children;
  }
  const std::span<Node> children =
      split(node, extent(node.region), keep ? pools.lasting : pools.passing);
  std::array<Moments, 4> parts;  // NOLINT(*-member-init)
  for (std::size_t i = 0; i < children.size(); ++i) {
    children[i].passing = !keep;
    parts[i] = source_.moments(node.face, children[i].region, texels, gain_);
  }
  describe_all(children, parts, source_.grid());
  pools.grown += children.size();
  if (temporary != nullptr) {
    *temporary = {&node, children, pools.task};
  } else {
    __atomic_store_n(&node.child_count, static_cast<std::uint8_t>(children.size()),
                     __ATOMIC_RELAXED);
    __atomic_store_n(&node.children, children.data(), __ATOMIC_RELEASE);
  }
  return children;
}

}  // namespace pbrbake
