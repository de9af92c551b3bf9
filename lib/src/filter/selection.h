#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "filter/error_model.h"
#include "filter/light_tree.h"
#include "filter/tile.h"

namespace pbrbake {

/// A list that is written and read a whole vector at a time.
class NodeList {
 public:
  [[nodiscard]] std::span<const Node* const> nodes() const { return {storage_.data(), size_}; }
  void clear() { size_ = 0; }

  /// Returns the end of the list, with room for `count` more and a vector to spare.
  [[nodiscard]] const Node** open(std::size_t count) {
    if (storage_.size() < size_ + count + spare) storage_.resize(2 * (size_ + count + spare));
    return storage_.data() + size_;
  }
  void close(const Node* const* end) { size_ = end - storage_.data(); }

  /// Repeats a node past the end, so that the last vector holds nothing but nodes.
  void pad() {
    if (size_ > 0) std::fill_n(&storage_[size_], spare, storage_.front());
  }

 private:
  static constexpr std::size_t spare = 16;

  std::vector<const Node*> storage_;
  std::size_t size_ = 0;
};

/// One worker's lists.
struct Selection {
  LightTree& tree;
  int worker;
  NodeList taken{};
  NodeList to_split{};
  NodeList children{};
};

/// Decides how finely a tile must see the source. It sorts the light of `candidates`, splitting
/// nodes as needed, into what can be summed at the tile's points, which is `selection.taken`; what
/// is `left` to its four quarters; and what is too faint to matter. A leaf leaves nothing.
///
/// `darkest` is the RGB value that errors are relative to. `candidates` is padded, as `left` will
/// be.
using Select = void(const ErrorModel& model, const Tile& tile, Float4 darkest,
                    const NodeList& candidates, Selection& selection, NodeList& left);

/// The version for this CPU.
[[nodiscard]] Select* choose_select();

}  // namespace pbrbake
