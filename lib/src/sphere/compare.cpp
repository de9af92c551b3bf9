#include "pbrbake/compare.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "core/colour.h"
#include "core/report.h"
#include "sphere/levels.h"
#include "sphere/stack.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

LevelError compare_level(int height, const Image& image, const Image& reference, double floor,
                         Image& errors) {
  LevelError result;
  std::array<double, 3> squares{};
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const Float4 value = load_rgba(image, x, y);
      const Float4 expected = load_rgba(reference, x, y);
      for (int c = 0; c < 3; ++c) {
        double error = std::abs(1.0 * value[c] - expected[c]) / (std::abs(expected[c]) + floor);
        if (!(error <= FLT_MAX)) error = FLT_MAX;  // A NaN must not pass a threshold.
        errors.texel(x, y)[c] = static_cast<float>(error);
        squares[c] += error * error;
        if (error > result.worst) result = {0, error, y / height, x, y % height};
      }
    }
  }
  result.rms =
      std::sqrt(std::max({squares[0], squares[1], squares[2]}) / image.width() / image.height());
  return result;
}

}  // namespace

Comparison compare(const Texture& texture, const Texture& reference, const Context& context) {
  if (describe_extent(texture) != describe_extent(reference)) {
    fail("cannot compare {} to {}. Use `pbrbake convert` to make them alike.",
         describe_extent(texture), describe_extent(reference));
  }
  const Statistics light = measure(reference.shape, reference.levels.front(), context);
  const double mean = (light.mean[0] + light.mean[1] + light.mean[2]) / 3;
  const double floor = std::max<double>(floor_share * mean, FLT_MIN);

  const Extent extent = extent_of(texture);
  Comparison result{
      .errors = {.shape = texture.shape, .layers = texture.layers, .depth = texture.depth}};
  for (int level = 0; level < extent.levels; ++level) {
    const Image& image = texture.levels[level];
    const Image& expected = reference.levels[level];
    if (image.width() != expected.width() || image.height() != expected.height())
      fail("cannot compare two textures whose level {} differs in size", level);
    Image& errors = result.errors.levels.emplace_back(image.width(), image.height());
    result.levels.push_back(
        compare_level(image.height() / extent.pictures(level), image, expected, floor, errors));
  }
  return result;
}

}  // namespace pbrbake
