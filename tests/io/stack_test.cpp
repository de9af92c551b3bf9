// Arrays, cube arrays and volumes.

#include "io/encoded.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

/// Three layers or slices of noise, with mips.
Texture noisy_stack(Shape shape, Stack kind) {
  std::vector<Texture> parts;
  for (const unsigned seed : {1, 2, 3})
    parts.push_back(as_texture(shape, noise(6, shape == Shape::cube ? 36 : 10, 3, seed)));
  return with_mips(stack(parts, kind));
}

std::uint32_t word_in(const std::string& file, std::size_t offset) {
  std::uint32_t word = 0;
  std::memcpy(&word, &file.at(offset), sizeof word);
  return word;
}

TEST_CASE("arrays and volumes come back from each container, whole or by the layer") {
  const Workspace here;
  for (const auto& [shape, kind] : {std::pair(Shape::flat, Stack::array),
                                    {Shape::cube, Stack::array},
                                    {Shape::flat, Stack::volume}}) {
    const Texture source = noisy_stack(shape, kind);
    for (const std::string name : {"a.dds", "a.ktx", "a.ktx2"}) {
      CAPTURE(name_of(shape), kind, name);
      save(here / name, source, {.encoding = {TexelFormat::rgba32f}});
      const Texture whole = load_texture({here / name}, {.whole_stack = true}).texture;
      CHECK(std::tuple(whole.shape, whole.layers, whole.depth, whole.levels.size()) ==
            std::tuple(shape, source.layers, source.depth, source.levels.size()));
      for (std::size_t i = 0; i < whole.levels.size(); ++i)
        CHECK(difference(channels_of(whole.levels[i], 3), source.levels.at(i)) == 0);
      const Image last = load_texture({here / name}, {.layer = "2"}).texture.levels[0];
      CHECK(difference(channels_of(last, 3), noise(6, last.height(), 3, 3)) == 0);
      CHECK_THAT(error_of([&] { return load_texture({here / name}); }), says("--layer 0"));
      CHECK_THAT(error_of([&] { return load_texture({here / name}, {.layer = "3"}); }),
                 says("from 0 to 2"));
      here.write("cut", here.read(name).substr(0, 300));
      CHECK_THAT(error_of([&] { return load_texture({here / "cut"}, {.whole_stack = true}); }),
                 says("cut off"));
    }
  }
}

TEST_CASE("a DDS array is its layers' files one after the other, as Microsoft lays it out") {
  const Workspace here;
  for (const Shape shape : {Shape::flat, Shape::cube}) {
    const Texture array = noisy_stack(shape, Stack::array);
    SaveOptions options{.encoding = {TexelFormat::bc7}};
    save(here / "a.dds", array, options);
    options.split = true;
    std::string bodies;
    for (const std::filesystem::path& file : save(here / "a.dds", array, options).files)
      bodies += here.read(file.filename().string()).substr(148);
    const std::string file = here.read("a.dds");
    CHECK(here.files().back() == "a_layer2.dds");
    // A cube array counts cubes, and not faces.
    CHECK(std::array{word_in(file, 132), word_in(file, 136), word_in(file, 140)} ==
          std::array{3U, shape == Shape::cube ? 4U : 0U, 3U});
    CHECK((file.substr(148) == bodies));
  }
}

TEST_CASE("a DDS volume is its levels one after the other, each with all of its slices") {
  const Workspace here;
  const Texture volume = noisy_stack(Shape::flat, Stack::volume);
  save(here / "a.dds", volume, {.encoding = {TexelFormat::rgba32f}});
  std::string body;
  for (const Image& level : volume.levels) {
    for (std::size_t i = 0; i < level.values().size(); ++i)
      body += raw_bytes(level.values()[i]) + (i % 3 == 2 ? raw_bytes(1.0F) : "");
  }
  const std::string file = here.read("a.dds");
  CHECK(std::array{word_in(file, 12), word_in(file, 24), word_in(file, 112)} ==
        std::array{10U, 3U, 0x200000U});
  CHECK((file.substr(128) == body));
}

TEST_CASE("each texel of a volume's mip is the mean of eight, and its depth can set the levels") {
  const Image slices = noise(2, 2 * 8, 1);
  const Texture volume = with_mips({.levels = {slices}, .depth = 8});
  REQUIRE(volume.levels.size() == 4);
  Image expected(1, 4, 1);
  for (std::size_t i = 0; i < 32; ++i) expected.values()[i / 8] += slices.values()[i] / 8;
  CHECK(difference(volume.levels[1], expected) < 1e-6);
}

TEST_CASE("the light of a cube array is the mean of its cubes'") {
  const Texture array = noisy_stack(Shape::cube, Stack::array);
  double sum = 0;
  for (const Texture& cube : unstack(array)) sum += total_light(Shape::cube, cube.levels[0], 0);
  CHECK_THAT(statistics(array).mean[0], near_ratio(sum / 3 / (4 * pi), 1e-5));
}

TEST_CASE("layers that do not belong together are refused, and so are impossible headers") {
  const Texture grey = as_data(noise(4, 4, 1));
  CHECK_THAT(error_of([&] { return stack({grey, as_data(noise(4, 5))}); }),
             says("input 2 is a 4x5 picture"));
  CHECK_THAT(error_of([&] { return stack({grey, as_texture(Shape::flat, noise(4, 4))}); }),
             says("holds colour"));
  CHECK(stack({grey, as_data(noise(4, 4, 4))}).levels[0].channels() == 4);
  CHECK_THAT(error_of([&] { return statistics({.levels = grey.levels, .layers = 3}); }),
             says("cannot be 3 layers"));

  const Workspace here;
  save(here / "a.ktx2", noisy_stack(Shape::flat, Stack::array), {.zstd_level = 0});
  const auto refusal = [&](std::size_t offset, std::uint32_t word) {
    here.write("b", here.read("a.ktx2").replace(offset, 4, raw_bytes(word)));
    return error_of([&] { return load_texture({here / "b"}, {.whole_stack = true}); });
  };
  CHECK_THAT(refusal(28, 2), says("no GPU has"));
  CHECK_THAT(refusal(32, 0xFFFFFFFF), says("limit"));
  CHECK_THAT(refusal(32, 4), says("does not have the"));
}

}  // namespace
}  // namespace pbrbake::test
