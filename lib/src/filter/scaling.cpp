#include "filter/scaling.h"

#include <algorithm>
#include <cfloat>

#include "codec/losses.h"
#include "core/colour.h"
#include "core/parallel.h"
#include "core/report.h"
#include "sphere/normals.h"

namespace pbrbake {
namespace {

/// An old row or column, and its share of a new one.
struct Tap {
  int texel;
  float share;
};
using Taps = std::vector<Tap>;

double sinc(double x) {
  return x == 0 ? 1 : maths::sin(pi * x) / (pi * x);
}

/// The modified Bessel function I₀, by its series.
double bessel_i0(double x) {
  double sum = 1;
  double term = 1;
  for (int k = 1; k < 20; ++k) sum += term *= x * x / (4 * k * k);
  return sum;
}

struct FilterShape {
  double radius;
  double (*weight)(double distance);
};

/// In the order of MipFilter. Kaiser's width of 3 and its α of 4 are those of NVIDIA's Texture
/// Tools.
constexpr auto filter_shapes = std::to_array<FilterShape>(
    {{1, [](double x) { return 1 - x; }},
     {1, [](double x) { return 1 - x; }},
     {3, [](double x) { return sinc(x) * bessel_i0(4 * std::sqrt(1 - x * x / 9)); }},
     {3, [](double x) { return sinc(x) * sinc(x / 3); }}});

/// For each of `to` texels along one axis.
std::vector<Taps> taps_along(int from, int to, const MipOptions& options) {
  const FilterShape& shape = filter_shapes.at(static_cast<std::size_t>(options.filter));
  const bool by_area = from == to || (options.filter == MipFilter::box && from > to);
  const double ratio = 1.0 * from / to;
  const double scale = std::max(ratio, 1.0);
  const double reach = by_area ? (ratio + 1) / 2 : shape.radius * scale;
  std::vector<Taps> all(to);
  for (int i = 0; i < to; ++i) {
    const double middle = (i + 0.5) * ratio - 0.5;
    double total = 0;
    for (auto at = static_cast<int>(std::ceil(middle - reach)); at < middle + reach; ++at) {
      const double distance = std::abs(at - middle);
      if (distance > reach - 1e-6) continue;
      const double weight =
          by_area ? std::min(reach - distance, 1.0) : shape.weight(distance / scale);
      all[i].push_back({within_border(at, from, options.border), static_cast<float>(weight)});
      total += weight;
    }
    for (Tap& tap : all[i]) tap.share = static_cast<float>(tap.share / total);
  }
  return all;
}

/// A weighted sum, kept within the range of its terms.
class BoundedSum {
 public:
  void add(Float4 texel, float weight) {
    sum_ += texel * weight;
    low_ = min4(texel, low_);
    high_ = max4(texel, high_);
  }
  [[nodiscard]] Float4 over(float total) const { return min4(max4(sum_ / total, low_), high_); }

 private:
  Float4 sum_{};
  Float4 low_ = splat(FLT_MAX);
  Float4 high_ = splat(-FLT_MAX);
};

template <typename Texel>
Float4 filtered(const Taps& taps, bool weigh_by_alpha, Texel texel_at) {
  BoundedSum plain;
  for (const Tap& tap : taps) plain.add(texel_at(tap.texel), tap.share);
  const Float4 mean = plain.over(1);
  if (!weigh_by_alpha) return mean;
  BoundedSum visible;
  float total = 0;
  for (const Tap& tap : taps) {
    const Float4 texel = texel_at(tap.texel);
    if (!(texel[3] > 0)) continue;
    visible.add(texel, tap.share * texel[3]);
    total += tap.share * texel[3];
  }
  Float4 colour = total > 0 ? visible.over(total) : mean;
  colour[3] = mean[3];
  return colour;
}

}  // namespace

int within_border(int texel, int size, Border border) {
  return border == Border::wrap ? (texel % size + size) % size : std::clamp(texel, 0, size - 1);
}

Image scaled_level(const Image& image, const Extent& from, const Extent& to,
                   const MipOptions& options, const Context& context) {
  const int channels = image.channels();
  const bool weigh = options.weigh_by_alpha == true && has_alpha(channels);
  const std::vector<Taps> columns = taps_along(from.width, to.width, options);
  const std::vector<Taps> rows = taps_along(from.height, to.height, options);
  const std::vector<Taps> pictures = taps_along(from.pictures(0), to.pictures(0), options);
  Image result(to.width, to.height * to.pictures(0), channels);
  parallel_rows(context, std::max(from.width, to.width), result.height(), [&](int first, int end) {
    std::vector<Float4> line(from.width);
    Taps sources;
    for (int y = first; y < end; ++y) {
      sources.clear();
      for (const Tap& picture : pictures[y / to.height]) {
        for (const Tap& row : rows[y % to.height])
          sources.push_back({picture.texel * from.height + row.texel, picture.share * row.share});
      }
      for (int x = 0; x < from.width; ++x)
        line[x] = filtered(sources, weigh, [&](int row) { return load_rgba(image, x, row); });
      for (int x = 0; x < to.width; ++x) {
        store_rgba(filtered(columns[x], weigh, [&](int at) { return line[at]; }),
                   result.texel(x, y), channels);
      }
    }
  });
  return result;
}

NormalRepair::NormalRepair(Texture& texture) {
  if (texture.usage != Usage::normal) return;
  if (texture.levels[0].channels() < 3) {
    fail(Fault::unsuitable_input,
         "a normal map needs red and green, but this one is grey.\nPass <usage=data> for a height "
         "map.");
  }
  lacks_z_ = !channel_use(texture.levels[0]).blue;
  if (lacks_z_) std::ranges::for_each(texture.levels, complete_normals);
}

void NormalRepair::finish(Texture& texture, std::size_t first_filtered) const {
  if (texture.usage != Usage::normal) return;
  for (std::size_t level = 0; level < texture.levels.size(); ++level) {
    Image& image = texture.levels[level];
    if (level >= first_filtered) renormalise(image);
    for (std::size_t at = 2; at < image.values().size() && lacks_z_; at += image.channels())
      image.values()[at] = 0;
  }
}

}  // namespace pbrbake
