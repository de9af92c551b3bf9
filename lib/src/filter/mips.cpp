#include <algorithm>

#include "codec/losses.h"
#include "core/colour.h"
#include "core/parallel.h"
#include "core/report.h"
#include "pbrbake/texture.h"
#include "sphere/levels.h"
#include "sphere/normals.h"
#include "sphere/resample.h"

namespace pbrbake {
namespace {

/// The old texels under a new one, along one axis. Halving an odd size puts parts of three there.
struct Footprint {
  int first = 0;
  int count = 0;
  std::array<float, 3> shares{};
};

std::vector<Footprint> footprints(int from, int to) {
  std::vector<Footprint> all(to);
  for (int i = 0; i < to; ++i) {
    // Lengths are in units that make both sizes whole.
    const long long start = 1LL * i * from;
    Footprint& footprint = all[i];
    footprint.first = static_cast<int>(start / to);
    for (long long at = 1LL * footprint.first * to; at < start + from; at += to) {
      const long long overlap = std::min(at + to, start + from) - std::max(at, start);
      footprint.shares.at(footprint.count++) =
          static_cast<float>(1.0 * static_cast<double>(overlap) / from);
    }
  }
  return all;
}

Float4 mean_under(const Image& image, const Footprint& column, const Footprint& row,
                  bool weigh_by_alpha) {
  Float4 plain{};
  Float4 weighed{};
  const Float4 origin = load_rgba(image, column.first, row.first);
  for (int j = 0; j < row.count; ++j) {
    for (int i = 0; i < column.count; ++i) {
      const Float4 texel = load_rgba(image, column.first + i, row.first + j);
      // Summing differences keeps a flat area, such as opaque alpha, exactly as it is.
      const Float4 part = (texel - origin) * (column.shares[i] * row.shares[j]);
      plain += part;
      weighed += part * texel[3];
    }
  }
  Float4 mean = origin + plain;
  if (const float alpha = mean[3]; weigh_by_alpha && alpha > 0) {
    mean = origin + weighed / alpha;
    mean[3] = alpha;
  }
  return mean;
}

Image halve(const Image& image, bool weigh_by_alpha, const Context& context) {
  const int channels = image.channels();
  Image half(level_size(image.width(), 1), level_size(image.height(), 1), channels);
  const std::vector<Footprint> columns = footprints(image.width(), half.width());
  const std::vector<Footprint> rows = footprints(image.height(), half.height());
  parallel_rows(context, half.width(), half.height(), [&](int first, int end) {
    for (int y = first; y < end; ++y) {
      for (int x = 0; x < half.width(); ++x) {
        const Float4 mean = mean_under(image, columns[x], rows[y], weigh_by_alpha);
        for (int c = 0; c < channels; ++c)
          half.texel(x, y)[c] = mean[c == colour_channels(channels) ? 3 : c];
      }
    }
  });
  return half;
}

void clear_blue(Image& image) {
  for (std::size_t at = 2; at < image.values().size(); at += image.channels())
    image.values()[at] = 0;
}

}  // namespace

Texture with_mips(Texture texture, const MipOptions& options, const Context& context) {
  check_texture(texture);
  std::vector<Image>& levels = texture.levels;
  levels.resize(1);
  texture.recipe.reset();
  const Shape shape = texture.shape;
  const int width = levels[0].width();
  const int height = face_height(shape, levels[0]);
  const bool normals = texture.usage == Usage::normal;
  if (normals && levels[0].channels() < 3) {
    fail(
        "a normal map needs red and green, but this one is grey. Pass --usage data for a height "
        "map.");
  }
  const bool lacks_z = normals && !channel_use(levels[0]).blue;
  if (lacks_z) complete_normals(levels[0]);

  for (int level = 1; level < full_level_count(std::max(width, height)); ++level) {
    levels.push_back(shape == Shape::flat
                         ? halve(levels.back(), options.weigh_by_alpha, context)
                         : resample(shape, levels.back(),
                                    {shape, level_size(width, level), level_size(height, level)},
                                    context));
  }
  // Normals get unit length last, so that every level averages the original vectors.
  for (std::size_t level = 0; level < levels.size(); ++level) {
    if (normals && level > 0) renormalise(levels[level]);
    if (lacks_z) clear_blue(levels[level]);
  }
  return texture;
}

}  // namespace pbrbake
