#include <random>
#include "pbrbake/compare.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

PrefilterOptions random_bake(std::mt19937& random) {
  return {.size = 4 << random() % 3,
          .recipe = {.lobe = static_cast<Lobe>(random() % 5),
                     .gloss_scale = 4.0 + static_cast<double>(random() % 7),
                     .gloss_bias = 2}};
}

Image random_cube(std::mt19937& random) {
  Image faces = noise(16, 96, 3, static_cast<unsigned>(random()));
  for (int star = 0; star < 3; ++star) faces.values()[random() % faces.values().size()] = 5000;
  return faces;
}

/// Each of two bakes may be off by 0.2 % RMS and by 2 % at worst.
void check_alike(const Texture& a, const Texture& b) {
  for (const LevelError& level : compare(a, b).levels) {
    CHECK(level.rms < 0.004);
    CHECK(level.worst < 0.04);
  }
}

TEST_CASE("the filter is linear, for seeded sources, factors and bakes") {
  skip_under_qemu();
  std::mt19937 random(11);
  for (int trial = 0; trial < 20; ++trial) {
    const PrefilterOptions options = random_bake(random);
    const auto bake = [&](const Image& faces) {
      return to_texture(prefilter({Shape::cube, faces}, options));
    };
    const auto add = [factor = std::exp2(static_cast<float>(random() % 12) - 6.3F)](
                         Image& to, const Image& more) {
      for (std::size_t i = 0; i < to.values().size(); ++i)
        to.values()[i] += factor * more.values()[i];
    };
    Image first = random_cube(random);
    const Image second = random_cube(random);
    Texture sum = bake(first);
    const Texture more = bake(second);
    for (std::size_t level = 0; level < sum.levels.size(); ++level)
      add(sum.levels[level], more.levels[level]);
    add(first, second);
    CAPTURE(trial);
    check_alike(bake(first), sum);
  }
}

TEST_CASE(
    "turning before the filter is turning after it, for seeded turns of the cube onto itself") {
  skip_under_qemu();
  std::mt19937 random(12);
  for (int trial = 0; trial < 20; ++trial) {
    PrefilterOptions options = random_bake(random);
    const Texture source = as_texture(Shape::cube, random_cube(random));
    const auto bake = [&](const Texture& cube) {
      return to_texture(prefilter({Shape::cube, cube.levels[0]}, options));
    };
    const auto quarters = [&] { return 90.0 * static_cast<double>(random() % 4); };
    const Adjustment turn{random() % 2 == 0, quarters(), quarters(), quarters()};
    const Texture after = convert(bake(source), {.adjustment = turn});
    CAPTURE(trial);
    check_alike(bake(convert(source, {.adjustment = turn})), after);
    options.adjustment = turn;
    check_alike(bake(source), after);
  }
}

TEST_CASE("a seeded texture comes back from any container, and a second trip changes nothing") {
  using enum TexelFormat;
  const Workspace here;
  std::mt19937 random(13);
  const std::vector<std::tuple<std::string, TexelFormat, double>> kinds = {
      {"a.dds", rgba32f, 0},         {"a.ktx", rgba32f, 0},       {"a.ktx2", rgba32f, 0},
      {"a.exr", rgba32f, 0},         {"a.dds", rgba16f, 0x1p-11}, {"a.exr", rgba16f, 0x1p-11},
      {"a.ktx", r11g11b10f, 0x1p-6}, {"a.ktx2", rgb9e5, 0x1p-9},  {"a.png", rgba8, 0.005},
      {"a.ktx2", rgba8, 0.005}};
  for (int trial = 0; trial < 100; ++trial) {
    const auto& [name, format, bound] = kinds[trial % kinds.size()];
    const int width = 1 + static_cast<int>(random() % 20);
    const bool cube = random() % 2 == 0;
    const int height = cube ? 6 * width : 21 + 2 * static_cast<int>(random() % 3) * width;
    const Image image = noise(width, height, 3, static_cast<unsigned>(random()));
    const auto trip = [&, file = here / name, encoding = EncodeOptions{format}](const Image& from) {
      save(file, as_texture(cube ? Shape::cube : Shape::flat, from), {.encoding = encoding});
      return channels_of(load_texture({file}, {.detect_layout = cube}).texture.levels[0], 3);
    };
    CAPTURE(trial, name, width, height);
    const Image back = trip(image);
    CHECK(difference(back, image) <= bound);
    CHECK(difference(trip(back), back) == 0);
  }
}

}  // namespace
}  // namespace pbrbake::test
