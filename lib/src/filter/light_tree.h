#pragma once

#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "filter/moments.h"
#include "filter/node.h"
#include "filter/streamed_leaves.h"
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
  /// Nodes down to `leaf_angle` across will be built at once. It refers to `source`.
  LightTree(const RowSource& source, double leaf_angle, const Context& context);
  LightTree(const LightTree&) = delete;
  LightTree& operator=(const LightTree&) = delete;
  ~LightTree() = default;

  /// What the source must be fed to before `build`. It is nothing if the source is in memory.
  [[nodiscard]] std::vector<RowWork> reading();
  /// Radiance is multiplied by `gain`. `brightest` is the source's greatest in each channel.
  void build(Float4 gain, Float4 brightest, const Context& context);

  [[nodiscard]] std::span<const Node> roots() const { return roots_; }

  /// Two or four nodes, or one stand-in. They are valid until this worker's next `end_task`.
  [[nodiscard]] std::span<const Node> children(const Node& node, int worker) {
    const Node* first = __atomic_load_n(&node.children, __ATOMIC_ACQUIRE);
    if (first == nullptr) return grow(node, worker);
    return {first, __atomic_load_n(&node.child_count, __ATOMIC_RELAXED)};
  }

  /// Starts to fetch a small node's texels, whose rows are too short for the CPU to do that by
  /// itself.
  void prefetch(const Node& node) const;

  /// False if the task asked for texels that were not in memory, and got stand-ins. It must then be
  /// done again, after `fetch`.
  [[nodiscard]] bool end_task(int worker) {
    pools_[worker].passing.clear();
    ++pools_[worker].task;
    return !std::exchange(pools_[worker].missed, false);
  }
  void fetch(const Context& context) {
    if (streamed_) streamed_->fetch(context);
  }

 private:
  /// The children of a lasting node that are kept only for one task.
  struct TemporaryChildren {
    const Node* parent = nullptr;
    std::span<const Node> children;
    int task = -1;
  };
  struct alignas(64) Pools {
    NodePool lasting;
    NodePool passing;
    std::size_t grown = 0;
    bool missed = false;
    int task = 0;
    /// By a hash of the parent. A newer one replaces an older.
    std::vector<TemporaryChildren> temporaries;
  };
  /// The angles across a region.
  struct Extent {
    float x;
    float y;
  };

  [[nodiscard]] Extent extent(Region region) const;
  [[nodiscard]] static std::span<Node> split(const Node& node, Extent size, NodePool& pool);
  template <typename Leaf>
  Moments build_node(Node& node, float leaf_angle, NodePool& pool, const Leaf& leaf) const;
  void list_leaves(const Node& node, float leaf_angle, NodePool& pool,
                   std::vector<const Node*>& leaves) const;
  [[nodiscard]] std::span<const Node> grow(const Node& node, int worker);

  MomentSource source_;
  float step_x_;
  float step_y_;
  float leaf_angle_;
  Float4 gain_{};
  /// Either the source's rows are here, or its leaves are.
  std::vector<const float*> rows_;
  std::optional<StreamedLeaves> streamed_;
  std::vector<Node> roots_;
  /// The tops of the parts that are built in parallel.
  std::vector<Node> subtrees_;
  std::vector<Pools> pools_;
};

}  // namespace pbrbake
