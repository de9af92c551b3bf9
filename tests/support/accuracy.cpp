#include "support/accuracy.h"

#include <algorithm>
#include <random>

#include "filter/exact_filter.h"
#include "sphere/adjustment.h"
#include "sphere/cube.h"
#include "sphere/levels.h"
#include "sphere/statistics.h"
#include "support/sanitizers.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

Vec3 brightest_direction(const Environment& source) {
  const Image& image = source.image();
  const auto values = image.values();
  const auto texel =
      static_cast<int>((std::max_element(values.begin(), values.end()) - values.begin()) / 3);
  const int row = texel / image.width();
  return direction_at(source.shape(), image, texel % image.width() + 0.5, row + 0.5);
}

}  // namespace

std::vector<Bake> every_bake(int size) {
  std::vector<Bake> bakes;
  for (const Lobe lobe : {Lobe::blinn_brdf, Lobe::blinn, Lobe::phong_brdf, Lobe::phong}) {
    bakes.push_back({std::string(name_of(lobe)), {.size = size, .recipe = {.lobe = lobe}}});
  }
  // It ends in a lobe that is nearly a step at the horizon.
  bakes.push_back({"blinn, drop 0.25",
                   {.size = size, .recipe = {.lobe = Lobe::blinn, .power_drop = PowerDrop{}}}});
  for (const Ramp ramp : {Ramp::linear, Ramp::filament, Ramp::unity, Ramp::babylon}) {
    bakes.push_back({"ggx, " + std::string(name_of(ramp)),
                     {.size = size, .recipe = {.lobe = Lobe::ggx, .ramp = ramp}}});
  }
  bakes.push_back({"charlie", {.size = size, .recipe = {.lobe = Lobe::charlie}}});
  bakes.push_back(
      {"ggx, filament, 5 levels at twice the size",
       {.size = 2 * size, .levels = 5, .recipe = {.lobe = Lobe::ggx, .ramp = Ramp::filament}}});
  return bakes;
}

Bake random_bake(unsigned seed) {
  std::mt19937 random(~seed);
  const std::vector<Bake> bakes = every_bake(16 << random() % 4);
  return bakes[random() % bakes.size()];
}

Reference::Reference(const Environment& source, const PrefilterOptions& options, int samples) {
  samples = sized(samples, 8);
  const Statistics light = measure(source.shape(), source.image(), {});
  const double mean = (light.mean[0] + light.mean[1] + light.mean[2]) / 3;
  for (int c = 0; c < 3; ++c) floor_[c] = 0.01 * std::min(light.mean[c], mean) + 1e-300;
  const Mat3 turn = source_from_result(options.adjustment);
  const Vec3 sun = transposed(turn) * brightest_direction(source);
  const std::vector<LevelGloss> gloss =
      level_gloss(options.recipe, options.size,
                  options.levels == 0 ? full_level_count(options.size) : options.levels);
  std::mt19937 random(3);
  const auto jitter = [&] { return static_cast<double>(random() % 2001) / 1000 - 1; };

  for (std::size_t index = 0; index < gloss.size(); ++index) {
    const std::optional<Kernel> kernel = kernel_for(options.recipe.lobe, gloss[index]);
    const int size = options.size >> index;
    // An edge fix-up makes a 1×1 cube the mean of its faces.
    if (!kernel || (size == 1 && options.recipe.edge != Edge::none)) continue;
    const int count = 6 * size * size;
    Level level{index, static_cast<std::size_t>(std::min(count, samples)), {}, {}};
    for (int i = 0; i < std::min(count, samples); ++i) {
      level.texels.push_back(count <= samples ? i : static_cast<int>(random() % count));
    }
    const Image shape(size, 6 * size);
    for (int i = 0; count > samples && i < samples; ++i) {
      const Vec3 offset = Vec3{jitter(), jitter(), jitter()} * (5 * kernel->width());
      const Vec3 pole = transposed(turn) * Vec3{0, i % 4 == 1 ? 1.0 : -1.0, 0};
      const auto [x, y] = texel_at(Shape::cube, shape,
                                   i % 2 == 0 ? sun + offset : pole + offset * (0.4 * jitter()));
      level.texels.push_back(y * size + x);
    }
    const std::vector<double> u = texel_centres(size, options.recipe.edge);
    std::vector<Vec3> directions;
    directions.reserve(level.texels.size());
    for (const int i : level.texels) {
      directions.push_back(turn * cube_direction(i / size / size, u[i % size], u[i / size % size]));
    }
    // Each further thread would place all of the source's points again.
    for (const Vec3 rgb : convolve_exactly(source, light, *kernel, directions, {.threads = 1})) {
      level.values.insert(level.values.end(), {rgb.x, rgb.y, rgb.z});
    }
    levels_.push_back(std::move(level));
  }
}

Reference::Errors Reference::judge(const MipChain& chain) const {
  Errors errors;
  for (const Level& level : levels_) {
    const std::span<const float> values = chain.levels.at(level.index).image().values();
    errors.darkest =
        std::min<double>(errors.darkest, *std::min_element(values.begin(), values.end()));
    for (std::size_t c = 0; c < 3; ++c) {
      double squares = 0;
      for (std::size_t i = 0; i < level.texels.size(); ++i) {
        const double exact = level.values[3 * i + c];
        double error =
            std::abs(values[std::size_t{3} * level.texels[i] + c] - exact) / (exact + floor_[c]);
        if (std::isnan(error)) error = HUGE_VAL;
        errors.worst = std::max(errors.worst, error);
        if (i < level.random_count) squares += error * error;
      }
      errors.rms =
          std::max(errors.rms, std::sqrt(squares / static_cast<double>(level.random_count)));
    }
  }
  return errors;
}

}  // namespace pbrbake::test
