#include "pbrbake/compare.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "core/colour.h"
#include "core/report.h"
#include "core/wording.h"
#include "sphere/levels.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

std::string describe(const Texture& texture, std::size_t level) {
  const Image& image = texture.levels[level];
  return fmt::format("a {}x{} {} with {}", image.width(), face_height(texture.shape, image),
                     texture.shape == Shape::flat ? "picture" : name_of(texture.shape),
                     counted(texture.levels.size(), "level"));
}

LevelError compare_level(Shape shape, const Image& image, const Image& reference, double floor,
                         Image& errors) {
  LevelError result;
  std::array<double, 3> squares{};
  const int height = face_height(shape, image);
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
  check_texture(texture);
  check_texture(reference);
  const Statistics light = measure(reference.shape, reference.levels.front(), context);
  const double mean = (light.mean[0] + light.mean[1] + light.mean[2]) / 3;
  const double floor = std::max<double>(floor_share * mean, FLT_MIN);

  Comparison result{.errors = {.shape = texture.shape}};
  for (std::size_t level = 0; level < texture.levels.size(); ++level) {
    if (describe(texture, level) != describe(reference, level)) {
      fail("cannot compare {} to {}. Use `pbrbake convert` to make them alike.",
           describe(texture, level), describe(reference, level));
    }
    const Image& image = texture.levels[level];
    Image& errors = result.errors.levels.emplace_back(image.width(), image.height());
    result.levels.push_back(
        compare_level(texture.shape, image, reference.levels[level], floor, errors));
  }
  return result;
}

}  // namespace pbrbake
