// Too small a range scale clips, and too large a one leaves few codes for everything else. Clipping
// strikes few texels hard, so all are counted. Quantisation is spread thinly over all, so it is
// measured by encoding a sample of blocks.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "codec/bc1_radiance.h"
#include "codec/block_decode.h"
#include "codec/block_encode.h"
#include "core/colour.h"
#include "core/maths.h"
#include "core/parallel.h"

namespace pbrbake {
namespace {

constexpr int sampled_blocks = 4 * batch_blocks;

/// The squared relative error of one level, by range scale.
class LevelCost {
 public:
  LevelCost(const Image& faces, float floor) : faces_(faces), floor_(floor) {
    // Neighbours mostly fall in one bin. Counts of their own keep them from waiting for each other.
    std::vector<std::array<std::uint32_t, 4>> counts(histogram_.size());
    const std::span<const float> values = faces.values();
    const int colours = std::min(faces.channels(), 3);
    Float4 peak{};
    for (std::size_t at = 0; at < values.size(); at += faces.channels()) {
      const Float4 texel = max4(load4(&values[at]), Float4{});
      const Int4 bins = std::bit_cast<Int4>(texel) >> bin_shift;
      for (int c = 0; c < colours; ++c) ++counts[bins[c]][c];
      peak = max4(peak, texel);
    }
    for (int c = 0; c < colours; ++c) peak_ = std::max(peak_, float{peak[c]});
    histogram_.resize((std::bit_cast<std::uint32_t>(peak_) >> bin_shift) + 1);
    for (std::size_t bin = 1; bin < histogram_.size(); ++bin)
      histogram_[bin] = counts[bin][0] + counts[bin][1] + counts[bin][2];
    const BlockGrid grid(faces, faces.height() / faces.width());
    const int count = std::min(sampled_blocks, grid.count());
    for (int i = 0; i < count; ++i) {
      // One from each stretch of blocks, at a place that never lines up with the rows.
      const double place = i + std::fmod(i * std::numbers::phi, 1);
      sample_.push_back(grid.place(static_cast<int>(place * grid.count() / count)));
    }
  }

  [[nodiscard]] float peak() const { return peak_; }

  [[nodiscard]] double clipping(float scale) const {
    double sum = 0;
    for (std::uint32_t bin = std::bit_cast<std::uint32_t>(scale) >> bin_shift;
         bin < histogram_.size(); ++bin) {
      if (histogram_[bin] == 0) continue;
      const double value = std::min(peak_, std::bit_cast<float>((2 * bin + 1) << (bin_shift - 1)));
      const double error = std::max(value - scale, 0.0) / (value + floor_);
      sum += histogram_[bin] * error * error;
    }
    return sum / (1.0 * faces_.width() * faces_.height() * std::min(faces_.channels(), 3));
  }

  [[nodiscard]] double quantisation(float scale) const {
    BlockEncoder encoder(
        {TexelFormat::bc1, Quality::fast, true, scale, std::nullopt, floor_ / scale});
    double sum = 0;
    for (std::size_t first = 0; first < sample_.size(); first += batch_blocks) {
      const auto places = std::span(sample_).subspan(
          first, std::min<std::size_t>(batch_blocks, sample_.size() - first));
      std::array<std::uint8_t, sizeof(BatchWords)> bytes{};
      encoder.load(faces_, places);
      encoder.store(places.size(), bytes.data());
      for (std::size_t lane = 0; lane < places.size(); ++lane) {
        sum += block_error(decode_bc1(&bytes[8 * lane]), places[lane], scale);
      }
    }
    return sum / static_cast<double>(sample_.size() * block_texels * 3);
  }

 private:
  static constexpr int bin_shift = 19;  // Sixteen bins to a stop.

  [[nodiscard]] double block_error(const BlockTexels& decoded, const BlockPlace& place,
                                   float scale) const {
    double sum = 0;
    for (int i = 0; i < block_texels; ++i) {
      const Float4 source = max4(load_rgba(faces_, place.x_of(i), place.y_of(i)), Float4{});
      const Float4 error =
          (bc1_light(decoded[i]) * scale - min4(source, splat(scale))) / (source + floor_);
      sum += dot3(error, error);
    }
    return sum;
  }

  const Image& faces_;
  float floor_;
  float peak_ = 0;
  std::vector<std::uint32_t> histogram_ = std::vector<std::uint32_t>(1U << (31 - bin_shift));
  std::vector<BlockPlace> sample_;
};

/// The least number of three digits that is not below `value`, so that it prints exactly.
float round_up(double value) {
  const double unit = maths::pow(10, std::floor(maths::log10(value)) - 2);
  return static_cast<float>(std::ceil(value / unit * (1 - 1e-7)) * unit);
}

std::vector<LevelCost> costs_of_levels(const TextureView& cube, float floor) {
  std::vector<LevelCost> levels;
  levels.reserve(cube.levels.size());
  for (const Image* level : cube.levels) levels.emplace_back(*level, floor);
  return levels;
}

/// The scale that clips nothing.
float highest_scale(const std::vector<LevelCost>& levels) {
  const float peak = std::ranges::max_element(levels, {}, &LevelCost::peak)->peak();
  return round_up(std::clamp<double>(peak, 1e-30, 1e30));
}

std::vector<double> quantisation_costs(const std::vector<LevelCost>& levels, float scale,
                                       const Context& context) {
  std::vector<double> costs(levels.size());
  parallel_for(context, static_cast<int>(levels.size()),
               [&](int i, int) { costs[i] = levels[i].quantisation(scale); });
  return costs;
}

}  // namespace

std::vector<ScaleAndError> affordable_range_scales(const TextureView& cube, float floor,
                                                   float least, const Context& context) {
  const std::vector<LevelCost> levels = costs_of_levels(cube, floor);
  const auto costs_at = [&](float scale) {
    const std::vector<double> costs = quantisation_costs(levels, scale, context);
    return std::array{costs[0], std::accumulate(costs.begin(), costs.end(), 0.0)};
  };
  const std::array before = costs_at(least);
  const float highest = highest_scale(levels);
  std::vector<ScaleAndError> scales = {{least, 1}};
  for (int step = 1; scales.back().scale < highest; ++step) {
    const float scale = std::min(round_up(least * maths::exp2(step / 4.0)), highest);
    const std::array costs = costs_at(scale);
    const double ratio = std::sqrt(std::max(costs[0] / before[0], costs[1] / before[1]));
    if (!(ratio <= 2)) break;
    scales.push_back({scale, ratio});
  }
  return scales;
}

float best_range_scale(const TextureView& cube, float floor, const Context& context) {
  const std::vector<LevelCost> levels = costs_of_levels(cube, floor);
  const float highest = highest_scale(levels);
  float best = highest;
  double least = HUGE_VAL;
  // False once clipping alone costs more than the best, as it then does at every smaller scale.
  const auto attempt = [&](double stops_below, float from) {
    const float scale = std::min(round_up(from * maths::exp2(-stops_below)), highest);
    double cost = 0;
    for (const LevelCost& level : levels) cost += level.clipping(scale);
    if (cost >= least) return false;
    for (const double part : quantisation_costs(levels, scale, context)) cost += part;
    if (cost < least) best = scale;
    least = std::min(least, cost);
    return scale > floor;
  };
  int stops = 0;
  while (attempt(stops, highest)) ++stops;
  for (const double step : {0.5, 0.25}) {
    const float middle = best;
    attempt(step, middle);
    attempt(-step, middle);
  }
  return best;
}

}  // namespace pbrbake
