#include "codec/coverage.h"

#include <algorithm>

#include "core/colour.h"

namespace pbrbake {
namespace {

/// A coverage this close to the one wanted ends the search.
constexpr double coverage_tolerance = 0.005;
/// Compression moves alpha across the cut-off. A wider margin stops that, but hardens the edges.
constexpr std::array coverage_margins = {least_coverage_margin, 0.04F, 0.15F, 0.5F};
constexpr int tries_for_each_margin = 6;

double texel_count(const Image& image) {
  return 1.0 * image.width() * image.height();
}

}  // namespace

double coverage(const Image& image, float cutoff) {
  std::size_t passing = 0;
  for (std::size_t at = 0; at < image.values().size(); at += image.channels())
    passing += load_rgba(&image.values()[at], image.channels())[3] >= cutoff ? 1 : 0;
  return static_cast<double>(passing) / texel_count(image);
}

Image with_coverage(Image image, float cutoff, double share, float margin) {
  const auto count = static_cast<std::size_t>(texel_count(image));
  const auto alpha_of = [&](std::size_t i) -> float& {
    return image.values()[(i + 1) * image.channels() - 1];
  };
  // Among equal alphas, the R2 sequence spreads those that pass evenly.
  const auto rank_of = [&](std::size_t i) {
    const std::size_t place = i % image.width() * 3242174889U + i / image.width() * 2447445414U;
    return std::pair(std::min(max4(splat(alpha_of(i)), Float4{})[0], 1.0F),
                     static_cast<std::uint32_t>(place));
  };
  std::vector<std::pair<float, std::uint32_t>> ranks(count);
  for (std::size_t i = 0; i < count; ++i) ranks[i] = rank_of(i);
  const auto passing =
      static_cast<std::ptrdiff_t>(std::lround(std::clamp(share, 0.0, 1.0) * texel_count(image)));
  const auto last = ranks.end() - std::max<std::ptrdiff_t>(passing, 1);
  std::ranges::nth_element(ranks, last);
  // Where all texels are on one side, the others need not move towards the cut-off.
  const float turn = passing == 0 ? std::max(last->first, cutoff)
                     : last == ranks.begin()
                         ? std::min(last->first, cutoff)
                         : (last->first + std::max_element(ranks.begin(), last)->first) / 2;
  const float below = std::max(cutoff - margin, 0.0F);
  const float above = std::min(cutoff + margin, 1.0F);
  for (std::size_t i = 0; i < count; ++i) {
    const auto rank = rank_of(i);
    const float alpha = rank.first;
    alpha_of(i) = alpha == 0                     ? 0
                  : passing == 0 || rank < *last ? below * alpha / turn
                  : alpha == 1                   ? 1
                               : above + (1 - above) * (alpha - turn) / (1 - turn);
  }
  return image;
}

double encode_with_coverage(const Image& image, int faces, const Storage& storage, double share,
                            bool may_stay, std::span<std::uint8_t> bytes, const Context& context) {
  const Packing& packing = storage.gpu_format().packing;
  const float cutoff = storage.keep_coverage.value_or(1);
  Context quiet = context;
  quiet.on_progress = {};
  std::vector<std::uint8_t> trial(bytes.size());
  double best = HUGE_VAL;
  const auto attempt = [&](const Image& changed) {
    packing.codec->encode(changed, faces, storage, trial, std::isinf(best) ? context : quiet);
    const double found =
        coverage(packing.unpacked(trial, image.width(), image.height(), faces, quiet), cutoff);
    if (std::abs(found - share) < std::abs(best - share)) {
      best = found;
      std::ranges::copy(trial, bytes.begin());
    }
    return found;
  };
  const double tolerance = std::max(coverage_tolerance, 0.501 / texel_count(image));
  if (may_stay && std::abs(attempt(image) - share) <= tolerance) return best;
  for (const float margin : coverage_margins) {
    // It aims off by what it missed, within the aims that gave too little and too much.
    std::array<double, 2> bracket = {0, 1};
    double aim = share;
    for (int tried = 0; tried < tries_for_each_margin; ++tried) {
      const double miss = attempt(with_coverage(image, cutoff, aim, margin)) - share;
      if (std::abs(miss) <= tolerance) return best;
      bracket.at(miss > 0 ? 1 : 0) = aim;
      aim -= miss;
      if (aim <= bracket[0] || aim >= bracket[1]) aim = (bracket[0] + bracket[1]) / 2;
    }
  }
  return best;
}

}  // namespace pbrbake
