#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "filter/moments.h"
#include "sphere/row_source.h"

namespace pbrbake {

/// The leaves of a LightTree over a panorama that is read in bands. Their light is summed as the
/// rows go by. The few that must be split further have their texels read again, and kept.
class StreamedLeaves {
 public:
  /// Leaves are numbered in the order of `regions`.
  StreamedLeaves(const RowSource& source, const MomentSource& moments,
                 std::span<const Region> regions);

  /// The source must be fed to this work before any other function is called.
  [[nodiscard]] RowWork summing();
  /// Reads the source again if it is too dark or too bright to have been summed without its gain.
  void set_gain(Float4 gain, Float4 brightest, const Context& context);

  [[nodiscard]] Moments moments(std::size_t leaf) const;

  /// Without rows if the leaf's texels are not kept yet. The next `fetch` then gets them.
  [[nodiscard]] TexelRows texels(std::size_t leaf);
  /// No other thread may be using the leaves.
  void fetch(const Context& context);

 private:
  struct Kept {
    Image image;
    std::vector<const float*> rows;
  };
  struct Leaf {
    PatchSums sums;
    Region region;
    const Kept* kept;
    bool wanted;
  };

  const RowSource& source_;
  const MomentSource& moments_;
  std::vector<Leaf> leaves_;
  std::deque<Kept> kept_;
  /// The gain is the product of these two.
  Float4 before_ = {1, 1, 1, 0};
  Float4 after_{};
};

}  // namespace pbrbake
