// An à-trous filter that is guided by variance, as in Schied and others' SVGF (2017). Here it runs
// along each direction in turn, so that it reaches only texels to which an unbroken line of links
// leads. Each pair of texels trades light, which keeps the sum.

#include "trace/denoise.h"

#include "core/parallel.h"
#include "shading/model.h"

namespace pbrbake {
namespace {

constexpr int widest_step = 8;
/// Texels that differ by this many times the variance of their difference trade nothing.
constexpr float variances_of_an_edge = 16;
/// Each holds a variance in its fourth lane: that of luminance, and that of all three channels. Two
/// colours of one luminance differ only by the second, but in that a noisy channel hides the
/// others.
constexpr std::array variances = {&LitTexel::light, &LitTexel::pull};

/// Calls `filter(line, runs)` on a copy of each line, and stores the result. A run is the number of
/// links that follow a texel without a break.
template <typename Filter>
void filter_lines(std::span<const TexelLines> line_sets, std::span<LitTexel> texels,
                  const Context& context, Filter filter) {
  for (const TexelLines& lines : line_sets) {
    parallel_for(context, lines.count, [&](int index, int /*worker*/) {
      const std::vector<LinkedTexel> links = lines.line(index);
      const auto size = static_cast<int>(links.size());
      std::vector<LitTexel> line(size);
      std::vector<int> runs(size);
      // Twice round, for a line that is a ring.
      for (int turn = 2 * size, run = 0; turn-- > 0;)
        runs[turn % size] = run = links[turn % size].linked ? std::min(run + 1, size / 2) : 0;
      for (int i = 0; i < size; ++i) line[i] = texels[links[i].texel];
      const std::vector<LitTexel> result = filter(line, runs);
      for (int i = 0; i < size; ++i) texels[links[i].texel] = result[i];
    });
  }
}

std::vector<LitTexel> spread_variance(std::vector<LitTexel> line, std::span<const int> runs,
                                      int step) {
  const std::vector<LitTexel> before = line;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (runs[i] < step) continue;
    const std::size_t j = (i + step) % line.size();
    for (const auto of : variances) {
      const float trade = ((before[j].*of)[3] - (before[i].*of)[3]) / 3;
      (line[i].*of)[3] += trade;
      (line[j].*of)[3] -= trade;
    }
  }
  return line;
}

std::vector<LitTexel> trade_light(const std::vector<LitTexel>& line, std::span<const int> runs,
                                  int step) {
  std::vector<LitTexel> result = line;
  std::vector<float> kept(line.size(), 1);
  std::vector<LitTexel> gained(line.size());
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (runs[i] < step) continue;
    const std::size_t j = (i + step) % line.size();
    const LitTexel difference = line[j] - line[i];
    const LitTexel noise = (line[i] + line[j]) * variances_of_an_edge;
    const float brighter = luminance(difference.light);
    if (!(brighter * brighter < noise.light[3]) ||
        !(dot3(difference.light, difference.light) < noise.pull[3]))
      continue;
    const float share = (1 - brighter * brighter / noise.light[3]) / 4;
    result[i] = result[i] + difference * share;
    result[j] = result[j] - difference * share;
    for (const auto& [own, other] : {std::pair(i, j), {j, i}}) {
      kept[own] -= share;
      gained[own] = gained[own] + line[other] * (share * share);
    }
  }
  for (std::size_t i = 0; i < line.size(); ++i) {
    for (const auto of : variances)
      (result[i].*of)[3] = kept[i] * kept[i] * (line[i].*of)[3] + (gained[i].*of)[3];
  }
  return result;
}

}  // namespace

void denoise(std::span<const TexelLines> line_sets, std::span<LitTexel> texels,
             const Context& context) {
  // One texel's own estimate of its variance is mostly chance. It still counts where it is the
  // larger, or a lone bright texel would pass for an edge.
  std::vector<std::array<float, 2>> own(texels.size());
  std::ranges::transform(texels, own.begin(), [](const LitTexel& texel) {
    return std::array{texel.light[3], texel.pull[3]};
  });
  filter_lines(line_sets, texels, context, [](const auto& line, const auto& runs) {
    return spread_variance(spread_variance(line, runs, 1), runs, 1);
  });
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (own[i][0] > texels[i].light[3]) texels[i].light[3] = own[i][0];
    if (own[i][1] > texels[i].pull[3]) texels[i].pull[3] = own[i][1];
  }
  for (int step = 1; step <= widest_step; step *= 2) {
    filter_lines(line_sets, texels, context, [step](const auto& line, const auto& runs) {
      return trade_light(line, runs, step);
    });
  }
}

}  // namespace pbrbake
