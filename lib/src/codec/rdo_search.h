#pragma once

#include "codec/block_batch.h"

/// Searches recent blocks for a line, or a pattern of indices, that would also suit a new block.
/// Each group holds 16 of them. Costs are squared errors.
namespace pbrbake {

/// A use is the number of a block, or this for a place that is still empty.
inline constexpr float never_used = -1e30F;

struct LineGroup {
  std::array<BatchRow, 4> from{};
  /// Its product with a colour counts the steps along the line.
  std::array<BatchRow, 4> gradient{};
  BatchRow squared_step{};
  BatchRow steps{};
  BatchRow last_use{};
};

struct PatternGroup {
  /// The places along the line, with a mean of 0 and a length of 1.
  BatchPlane shape{};
  BatchRow last_use{};
};

/// A block that is to be encoded.
struct RdoQuery {
  Float4 mean;
  /// About the mean.
  std::array<Float4, block_texels> points;
  /// The same along their principal axis.
  std::array<float, block_texels> along;
  float scatter;
  float number;
  /// Of one bit.
  float bit_cost;
  /// The last step that the first texel can take.
  float first_most;
  /// Whether a pattern may run against the axis.
  bool either_way;
  /// What costs more is of no use.
  float bound;
};

/// For each place in a group, the best over all groups. A cost is endless if there was none.
struct RdoMatches {
  BatchRow cost;
  BatchRow group;
};

using FindLines = RdoMatches(std::span<const LineGroup> groups, const RdoQuery& query);
using FindPatterns = RdoMatches(std::span<const PatternGroup> groups, const RdoQuery& query);
[[nodiscard]] FindLines* choose_find_lines();
[[nodiscard]] FindPatterns* choose_find_patterns();

}  // namespace pbrbake
