#include "filter/streamed_leaves.h"

#include <algorithm>
#include <cfloat>

#include "core/parallel.h"

namespace pbrbake {
namespace {

// Within this factor of 1, leaving the gain for later makes no sum overflow or lose its digits.
constexpr float safe_gain = 0x1p24F;

}  // namespace

StreamedLeaves::StreamedLeaves(const RowSource& source, const MomentSource& moments,
                               std::span<const Region> regions)
    : source_(source), moments_(moments) {
  leaves_.reserve(regions.size());
  for (const Region& region : regions) leaves_.push_back({PatchSums(), region, nullptr, false});
}

RowWork StreamedLeaves::summing() {
  // By their middle rows.
  const auto by_row = std::make_shared<std::vector<std::vector<Leaf*>>>(source_.grid().height());
  float tallest = 0;
  for (Leaf& leaf : leaves_) {
    (*by_row)[static_cast<std::size_t>((leaf.region.y0 + leaf.region.y1) / 2)].push_back(&leaf);
    tallest = std::max(tallest, leaf.region.y1 - leaf.region.y0);
  }
  const auto take = [this, by_row](const RowWindow& window, const Context& context) {
    std::vector<Leaf*> due;
    for (int y = window.first; y < window.end; ++y)
      due.insert(due.end(), (*by_row)[y].begin(), (*by_row)[y].end());
    const auto texels_each = 1 + source_.grid().width() *
                                     static_cast<std::size_t>(source_.grid().height()) /
                                     leaves_.size();
    parallel_rows(context, static_cast<int>(texels_each), static_cast<int>(due.size()),
                  [&](int first, int end) {
                    for (Leaf* leaf : std::span(due).subspan(first, end - first))
                      leaf->sums = moments_.sums(leaf->region, {window.rows.data()}, before_);
                  });
  };
  return {take, static_cast<int>(tallest / 2) + 1};
}

void StreamedLeaves::set_gain(Float4 gain, Float4 brightest, const Context& context) {
  bool safe = true;
  for (int c = 0; c < 3; ++c)
    safe &= brightest[c] == 0 || (gain[c] < safe_gain && gain[c] > 1 / safe_gain);
  if (!safe) {
    before_ = powers_of_two(gain);
    source_.feed(std::array{summing()}, context);
  }
  after_ = gain / max4(before_, splat(FLT_MIN));
}

Moments StreamedLeaves::moments(std::size_t leaf) const {
  return moments_.finish(leaves_[leaf].region, leaves_[leaf].sums, after_);
}

TexelRows StreamedLeaves::texels(std::size_t leaf) {
  Leaf& one = leaves_[leaf];
  if (one.kept != nullptr) {
    return {one.kept->rows.data(), static_cast<int>(one.region.x0),
            static_cast<int>(one.region.y0)};
  }
  __atomic_store_n(&one.wanted, true, __ATOMIC_RELAXED);
  return {};
}

void StreamedLeaves::fetch(const Context& context) {
  struct Copy {
    int x;
    int floats;
    float* to;
  };
  std::vector<std::vector<Copy>> by_row(source_.grid().height());
  for (Leaf& leaf : leaves_) {
    if (!leaf.wanted || leaf.kept != nullptr) continue;
    const auto [x0, y0, x1, y1] = leaf.region;
    Kept& kept = kept_.emplace_back();
    kept.image =
        Image(std::max(1, static_cast<int>(x1 - x0)), std::max(1, static_cast<int>(y1 - y0)));
    kept.rows = rows_of(kept.image);
    leaf.kept = &kept;
    for (int y = 0; y < kept.image.height(); ++y) {
      by_row[static_cast<int>(y0) + y].push_back(
          {static_cast<int>(x0), 3 * kept.image.width(), kept.image.texel(0, y)});
    }
  }
  const auto take = [&](const RowWindow& window, const Context&) {
    for (int y = window.first; y < window.end; ++y) {
      for (const Copy& copy : by_row[y])
        std::copy_n(window.rows[y] + std::ptrdiff_t{3} * copy.x, copy.floats, copy.to);
    }
  };
  const auto wants = [&](int first, int end) {
    return !std::all_of(by_row.begin() + first, by_row.begin() + end,
                        [](const std::vector<Copy>& copies) { return copies.empty(); });
  };
  Context silent = context;
  silent.on_progress = nullptr;
  source_.feed(std::array{RowWork{take, 0, wants}}, silent);
}

}  // namespace pbrbake
