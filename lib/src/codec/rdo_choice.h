#pragma once

#include <functional>
#include <vector>

#include "codec/rdo_parts.h"
#include "codec/rdo_rate.h"
#include "codec/rdo_search.h"

namespace pbrbake {

/// A block as it should look, on the scale of rdo_parts.h.
struct RdoTarget {
  BlockTexels wanted;
  /// As it was first encoded.
  BlockTexels plain;
  /// The squared error that one bit is worth here. 0 keeps the block as it is.
  float bit_cost;
  /// Whether the block may look like this.
  std::function<bool(const BlockTexels& texels)> allows;
};

/// Encodes one part of each block of a run again, at the least cost in error and bits together.
/// It tries the line of a recent block with new indices, its indices with a new line, both, and
/// neither. New indices are bent towards bytes that are common.
class PartChooser {  // NOLINT(clang-analyzer-optin.performance.Padding): a run has one or two.
 public:
  /// `decode` gives a whole block's texels on the scale of the target. It refers to `rate`.
  PartChooser(const BlockPart& part, std::function<BlockTexels(const std::uint8_t*)> decode,
              int blocks_across, RateModel& rate);

  /// Appends the part of the next block to the rate model.
  void choose(const RdoTarget& target);

 private:
  /// A line, and the colour of each of its indices.
  struct Head {
    BlockBits bits = 0;
    BlockTexels palette{};
  };
  /// For each texel, the squared error of each index.
  using Misses = std::array<std::array<float, 16>, block_texels>;
  /// What can be copied from an earlier block.
  struct Tail {
    std::uint64_t indices;
    int from;
  };

  [[nodiscard]] Head head_with_palette(BlockBits bits) const;
  [[nodiscard]] std::optional<Head> head_fitted_to(std::uint64_t indices) const;
  [[nodiscard]] std::optional<Head> first_head(BlockBits plain) const;
  [[nodiscard]] Misses misses_of(const Head& head) const;
  [[nodiscard]] std::uint64_t cheapest_indices(const Head& head, const Misses& misses) const;
  void prepare_query();
  /// Returns the indices that it chose for the head.
  std::uint64_t try_head(const Head& head, int from);
  void offer(const Head& head, int head_from, const Tail& tail);
  void try_recent_tail();
  void try_recent_heads();
  void remember();

  const BlockPart& part_;
  std::function<BlockTexels(const std::uint8_t*)> decode_;
  int blocks_across_;
  RateModel& rate_;
  FindLines* find_lines_ = choose_find_lines();
  FindPatterns* find_patterns_ = choose_find_patterns();
  std::vector<LineGroup> lines_;
  std::vector<PatternGroup> patterns_;
  /// For each block so far. Only those of one line have a palette.
  std::vector<Head> heads_;
  /// For each block so far, the places of its line and its pattern in the groups, or −1.
  std::vector<std::array<int, 2>> places_;
  std::array<int, 2> next_places_{};

  // For the block in hand.
  const RdoTarget* target_ = nullptr;
  RdoQuery query_{};
  Float4 axis_{};
  std::optional<Tail> tail_;
  RateModel::Piece best_;
  Head best_head_;
  float least_cost_ = 0;
};

}  // namespace pbrbake
