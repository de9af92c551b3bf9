// An à-trous filter that is guided by variance, as in Schied and others' SVGF (2017). Here it runs
// along rows and columns in turn, so that it reaches only texels to which an unbroken line of links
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

/// Calls `filter(line, runs)` on a copy of each row or column, and stores the result. A run is the
/// number of open links that follow a texel.
template <typename Filter>
void filter_lines(const TexelMap& map, int axis, std::span<LitTexel> texels, const Context& context,
                  Filter filter) {
  const int size = map.size();
  const int stride = axis == 0 ? 1 : size;
  parallel_for(context, size, [&](int index, int /*worker*/) {
    const int first = axis == 0 ? index * size : index;
    std::vector<LitTexel> line(size);
    std::vector<int> runs(size + 1);
    for (int i = size; i-- > 0;) {
      line[i] = texels[first + i * stride];
      runs[i] =
          map[first + i * stride].links.at(axis) == TexelSite::Link::open ? runs[i + 1] + 1 : 0;
    }
    const std::vector<LitTexel> result = filter(line, runs);
    for (int i = 0; i < size; ++i) texels[first + i * stride] = result[i];
  });
}

std::vector<LitTexel> spread_variance(std::vector<LitTexel> line, std::span<const int> runs,
                                      int step) {
  const std::vector<LitTexel> before = line;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (runs[i] < step) continue;
    for (const auto of : variances) {
      const float trade = ((before[i + step].*of)[3] - (before[i].*of)[3]) / 3;
      (line[i].*of)[3] += trade;
      (line[i + step].*of)[3] -= trade;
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
    const std::size_t j = i + step;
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

void denoise(const TexelMap& map, std::span<LitTexel> texels, const Context& context) {
  // One texel's own estimate of its variance is mostly chance. It still counts where it is the
  // larger, or a lone bright texel would pass for an edge.
  std::vector<std::array<float, 2>> own(texels.size());
  std::ranges::transform(texels, own.begin(), [](const LitTexel& texel) {
    return std::array{texel.light[3], texel.pull[3]};
  });
  for (int axis = 0; axis < 2; ++axis) {
    filter_lines(map, axis, texels, context, [](const auto& line, const auto& runs) {
      return spread_variance(spread_variance(line, runs, 1), runs, 1);
    });
  }
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (own[i][0] > texels[i].light[3]) texels[i].light[3] = own[i][0];
    if (own[i][1] > texels[i].pull[3]) texels[i].pull[3] = own[i][1];
  }
  for (int step = 1; step <= widest_step; step *= 2) {
    for (int axis = 0; axis < 2; ++axis) {
      filter_lines(map, axis, texels, context, [step](const auto& line, const auto& runs) {
        return trade_light(line, runs, step);
      });
    }
  }
}

}  // namespace pbrbake
