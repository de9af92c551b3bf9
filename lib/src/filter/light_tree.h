#pragma once

#include <memory>
#include <span>
#include <vector>

#include "filter/moments.h"
#include "filter/node.h"
#include "pbrbake/context.h"

namespace pbrbake {

/// Hands out nodes that stay where they are.
class NodePool {
 public:
  [[nodiscard]] Node* allocate(int count);
  /// Forgets the nodes and keeps the memory.
  void clear() { size_ = 0; }

 private:
  std::vector<std::shared_ptr<Node>> blocks_;
  std::size_t size_ = 0;
};

/// A tree of ever smaller regions over the source's own texels. It is built down to the size that
/// most work needs and grows on demand from there, even below a texel. A node's content depends on
/// its region alone, so it does not matter which thread gets there first.
class LightTree {
 public:
  /// Radiance is multiplied by `gain`. Nodes down to `leaf_angle` across are built at once.
  LightTree(const Environment& source, Float4 gain, double leaf_angle, const Context& context);

  [[nodiscard]] std::span<const Node> roots() const { return roots_; }

  /// Two or four nodes, valid until this worker's next `end_task`.
  [[nodiscard]] std::span<const Node> children(const Node& node, int worker) {
    const Node* first = __atomic_load_n(&node.children, __ATOMIC_ACQUIRE);
    if (first == nullptr) return grow(node, worker);
    return {first, __atomic_load_n(&node.child_count, __ATOMIC_RELAXED)};
  }

  void end_task(int worker) { pools_[worker].passing.clear(); }

 private:
  struct alignas(64) Pools {
    NodePool lasting;
    NodePool passing;
    std::size_t grown = 0;
  };
  /// The angles across a region.
  struct Extent {
    float x;
    float y;
  };

  [[nodiscard]] Extent extent(Region region) const;
  [[nodiscard]] static std::span<Node> split(const Node& node, Extent size, NodePool& pool);
  template <typename Leaf>
  Moments build(Node& node, float leaf_angle, NodePool& pool, const Leaf& leaf) const;
  [[nodiscard]] std::span<const Node> grow(const Node& node, int worker);

  MomentSource source_;
  float step_x_;
  float step_y_;
  std::vector<Node> roots_;
  std::vector<Pools> pools_;
};

}  // namespace pbrbake
