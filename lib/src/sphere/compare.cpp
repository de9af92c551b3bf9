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
  std::array<double, 4> squares{};
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const Float4 value = load_rgba(image, x, y);
      const Float4 expected = load_rgba(reference, x, y);
      for (int c = 0; c < 4; ++c) {
        double error = value[c] == expected[c] ? 0 : std::abs(1.0 * value[c] - expected[c]);
        if (c < 3 && error != 0) error /= std::abs(expected[c]) + floor;
        if (!(error <= FLT_MAX)) error = FLT_MAX;  // A NaN must not pass a threshold.
        // The error of alpha shows in all three colours.
        for (float& shown : std::span(errors.texel(x, y) + c % 3, c < 3 ? 1 : 3))
          shown = std::max(shown, static_cast<float>(error));
        squares[c] += error * error;
        if (error > result.worst) result = {0, error, y / height, x, y % height};
      }
    }
  }
  result.rms = std::sqrt(std::ranges::max(squares) / image.width() / image.height());
  return result;
}

}  // namespace

Comparison compare(const Texture& texture, const Texture& reference, const Context& context) {
  if (describe_extent(texture) != describe_extent(reference)) {
    fail(Fault::unsuitable_input,
         "cannot compare {} to {}.\nUse `pbrbake convert` to make them alike.",
         describe_extent(texture), describe_extent(reference));
  }
  const Image sizes = map_texels<3>(reference.levels.front(), [](Float4 texel) {
    return abs4(texel) <= FLT_MAX ? abs4(texel) : 0;
  });
  const double floor =
      std::max<double>(error_floor(measure(reference.shape, sizes, context)), FLT_MIN);

  const Extent extent = extent_of(texture);
  Comparison result{
      .errors = {.shape = texture.shape, .layers = texture.layers, .depth = texture.depth}};
  for (int level = 0; level < extent.levels; ++level) {
    const Image& image = texture.levels[level];
    const Image& expected = reference.levels[level];
    if (image.width() != expected.width() || image.height() != expected.height()) {
      fail(Fault::unsuitable_input, "cannot compare two textures whose level {} differs in size",
           level);
    }
    Image& errors = result.errors.levels.emplace_back(image.width(), image.height());
    result.levels.push_back(
        compare_level(image.height() / extent.pictures(level), image, expected, floor, errors));
  }
  return result;
}

}  // namespace pbrbake
