#pragma once

#include <span>
#include <vector>

#include "filter/error_model.h"
#include "filter/light_tree.h"
#include "filter/tile.h"

namespace pbrbake {

/// A list that is filled without branches: write at the end, then move the end or not.
class NodeList {
 public:
  [[nodiscard]] std::span<const Node* const> nodes() const { return {storage_.data(), size_}; }
  void clear() { size_ = 0; }

  /// Returns the end of the list, with room for `count` more and a few to spare.
  [[nodiscard]] const Node** open(std::size_t count) {
    if (storage_.size() < size_ + count + spare) storage_.resize(2 * (size_ + count + spare));
    return storage_.data() + size_;
  }
  void close(const Node* const* end) { size_ = end - storage_.data(); }

 private:
  static constexpr std::size_t spare = 4;

  std::vector<const Node*> storage_;
  std::size_t size_ = 0;
};

/// Decides how finely each tile must see the source. Each worker has its own.
class Selector {
 public:
  Selector(LightTree& tree, int worker) : tree_(tree), worker_(worker) {}

  /// Sorts the light of `candidates`, splitting nodes as needed, into what can be summed at the
  /// tile's points, what is left to its four quarters, and what is too faint to matter. A leaf
  /// leaves nothing. `darkest` is the RGB value that errors are relative to.
  void select(const ErrorModel& model, const Tile& tile, Float4 darkest,
              std::span<const Node* const> candidates, NodeList& left);

  [[nodiscard]] std::span<const Node* const> taken() const { return taken_.nodes(); }

 private:
  template <bool Leaf, bool Horizon>
  void sort(const ErrorModel& model, const Tile& tile, Float4 darkest,
            std::span<const Node* const> candidates, NodeList& left);

  LightTree& tree_;
  int worker_;
  NodeList taken_;
  NodeList to_split_;
  NodeList children_;
};

}  // namespace pbrbake
