#include "filter/light_tree.h"

#include <algorithm>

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
// Past this many nodes grown on demand (64 MiB), a worker stops keeping them.
constexpr std::size_t max_grown_nodes = std::size_t{1} << 19;

/// Halves at a texel border while there is one.
float middle(float from, float to) {
  const float half = (from + to) / 2;
  return to - from > 1 ? static_cast<float>(static_cast<int>(half)) : half;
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
      child->children = nullptr;
    }
  }
  return children;
}

/// Splits down to `leaf_angle`, asks `leaf` for the light there, and sums it on the way back.
template <typename Leaf>
Moments LightTree::build(Node& node, float leaf_angle, NodePool& pool, const Leaf& leaf) const {
  const Extent size = extent(node.region);
  if (std::max(size.x, size.y) <= leaf_angle) return leaf(node);
  const std::span<Node> children = split(node, size, pool);
  std::array<Moments, 4> parts;
  for (std::size_t i = 0; i < children.size(); ++i) {
    parts[i] = build(children[i], leaf_angle, pool, leaf);
    describe(children[i], parts[i], source_.grid());
  }
  node.children = children.data();
  node.child_count = static_cast<std::uint8_t>(children.size());
  return merge({parts.data(), children.size()});
}

LightTree::LightTree(const Environment& source, Float4 gain, double leaf_angle,
                     const Context& context)
    : source_(source, gain),
      step_x_(static_cast<float>(source_.grid().step_x())),
      step_y_(static_cast<float>(source_.grid().step_y())),
      roots_(source_.grid().faces()),
      pools_(worker_count(context)) {
  const auto build_top = [&](const auto& leaf) {
    for (std::size_t face = 0; face < roots_.size(); ++face) {
      roots_[face].face = static_cast<std::uint8_t>(face);
      roots_[face].region = {0, 0, static_cast<float>(source_.grid().width()),
                             static_cast<float>(source_.grid().height())};
      describe(roots_[face], build(roots_[face], task_angle, pools_[0].lasting, leaf),
               source_.grid());
    }
  };
  // The top is walked twice: to list the subtrees, and to join them once they are built.
  std::vector<Node> subtrees;
  build_top([&](const Node& node) {
    subtrees.push_back(node);
    return Moments{};
  });
  std::vector<Moments> light(subtrees.size());
  const auto build_subtree = [&](int task, int worker) {
    light[task] = build(subtrees[task], static_cast<float>(leaf_angle), pools_[worker].lasting,
                        [&](const Node& node) { return source_.moments(node.face, node.region); });
  };
  parallel_for(context, static_cast<int>(subtrees.size()), build_subtree, "summing light");
  std::size_t next = 0;
  build_top([&](Node& node) {
    node = subtrees[next];
    return light[next++];
  });
}

std::span<const Node> LightTree::grow(const Node& node, int worker) {
  Pools& pools = pools_[worker];
  const bool keep = pools.grown < max_grown_nodes;
  const std::span<Node> children =
      split(node, extent(node.region), keep ? pools.lasting : pools.passing);
  for (Node& child : children)
    describe(child, source_.moments(child.face, child.region), source_.grid());
  if (keep) {
    pools.grown += children.size();
    __atomic_store_n(&node.child_count, static_cast<std::uint8_t>(children.size()),
                     __ATOMIC_RELAXED);
    __atomic_store_n(&node.children, children.data(), __ATOMIC_RELEASE);
  }
  return children;
}

}  // namespace pbrbake
