#include "core/colour.h"
#include "pbrbake/edit.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

std::array<int, 2> resized(int width, int height, const ResizeOptions& options) {
  const Texture texture = resize(as_data(Image(width, height, 1)), options);
  return {texture.levels[0].width(), texture.levels[0].height()};
}

TEST_CASE("each rule of size gives the size that the manual says") {
  CHECK(resized(300, 200, {.width = 150}) == std::array{150, 100});
  CHECK(resized(300, 200, {.height = 50}) == std::array{75, 50});
  CHECK(resized(300, 200, {.width = 7, .height = 900}) == std::array{7, 900});
  CHECK(resized(200, 300, {.max_size = 150}) == std::array{100, 150});
  CHECK(resized(300, 200, {.max_size = 1000}) == std::array{300, 200});
  CHECK(resized(1000, 1, {.max_size = 10}) == std::array{10, 1});
  CHECK(resized(301, 203, {.multiple_of = 4}) == std::array{300, 204});
  CHECK(resized(301, 1, {.multiple_of = 4, .pad = true}) == std::array{304, 4});
  CHECK(resized(300, 200, {.power_of_two = true}) == std::array{256, 256});
  CHECK(resized(300, 200, {.power_of_two = true, .pad = true}) == std::array{512, 256});
  CHECK(resized(400, 100, {.max_size = 250, .power_of_two = true, .pad = true}) ==
        std::array{128, 32});
  CHECK_THAT(error_of([] { return resized(8, 8, {.pad = true}); }), says("--pad needs"));
  CHECK_THAT(error_of([] { return resized(8, 8, {.width = 1 << 20}); }), says("over the limit"));
}

TEST_CASE("padding keeps the picture, and repeats its edge or wraps") {
  const Image image = noise(5, 6);
  for (const Border border : {Border::clamp, Border::wrap}) {
    const auto old = [&](int at, int size) {
      return border == Border::wrap ? at % size : std::min(at, size - 1);
    };
    Image expected(8, 8);
    for (int i = 0; i < 64; ++i)
      std::copy_n(image.texel(old(i % 8, 5), old(i / 8, 6)), 3, expected.texel(i % 8, i / 8));
    CHECK(difference(resize(as_data(image),
                            {.multiple_of = 4, .pad = true, .filtering = {.border = border}})
                         .levels[0],
                     expected) == 0);
  }
}

TEST_CASE("a smaller size drops the top of an artist's own mips") {
  Texture texture = with_mips(as_data(noise(16, 8)));
  texture.levels[2] = noise(4, 2, 3, 7);
  const Texture small = resize(texture, {.max_size = 4});
  REQUIRE(small.levels.size() == 3);
  CHECK(difference(small.levels[0], texture.levels[2]) == 0);
}

TEST_CASE("sharp filters keep more of a wave, and wrapping keeps it whole at the border") {
  // With 8 texels to a period, a box of two keeps cos(π/8) of it.
  const auto wave = [](int width, double period, double gain) {
    Image image(width, 1, 1);
    for (int x = 0; x < width; ++x) {
      *image.texel(x, 0) =
          static_cast<float>(0.5 + 0.4 * gain * std::sin(2 * pi * (x + 0.5) / period));
    }
    return image;
  };
  const auto mip = [&](MipFilter filter, Border border) {
    return with_mips(as_data(wave(32, 8, 1)), {.filter = filter, .border = border}).levels[1];
  };
  CHECK(difference(mip(MipFilter::box, Border::clamp), wave(16, 4, std::cos(pi / 8))) < 1e-6);
  CHECK(difference(mip(MipFilter::triangle, Border::wrap),
                   wave(16, 4, std::pow(std::cos(pi / 8), 3))) < 1e-6);
  for (const MipFilter filter : {MipFilter::kaiser, MipFilter::lanczos}) {
    CHECK(difference(mip(filter, Border::wrap), wave(16, 4, 1)) < 0.004);
    // Eight texels in, the wave is the same again.
    for (const Border border : {Border::wrap, Border::clamp}) {
      const Image found = mip(filter, border);
      CHECK((std::abs(*found.texel(0, 0) - *found.texel(8, 0)) < 1e-6) == (border == Border::wrap));
    }
  }
}

TEST_CASE("a sharp filter does not ring beyond the range of its source") {
  Image image(32, 32, 1);
  std::fill_n(image.values().begin(), 32 * 15, 1.0F);
  for (const Image& level : with_mips(as_data(image), {.filter = MipFilter::lanczos}).levels) {
    CHECK(std::ranges::min(level.values()) >= 0);
    CHECK(std::ranges::max(level.values()) <= 1);
  }
}

TEST_CASE("Lanczos scales as OpenImageIO's does") {
  const Workspace here;
  save(here / "a.exr", as_data(noise(60, 45)), {.encoding = {TexelFormat::rgba32f}});
  here.must("oiiotool a.exr --resize:filter=lanczos3 25x18 --cut 19x12+3+3 -o b.exr");
  const Texture ours =
      resize(as_data(noise(60, 45)),
             {.width = 25, .height = 18, .filtering = {.filter = MipFilter::lanczos}});
  // The two treat the border in different ways, and only ours stays within the range that it reads.
  const Image theirs = here.load_flat("b.exr");
  int unlike = 0;
  for (int i = 0; i < 19 * 12; ++i) {
    unlike += std::abs(*ours.levels[0].texel(3 + i % 19, 3 + i / 19) -
                       *theirs.texel(i % 19, i / 19)) > 1e-5
                  ? 1
                  : 0;
  }
  CHECK(unlike < 19 * 12 / 20);
}

TEST_CASE("a swizzle moves the codes of colour, and the values of data") {
  Image image(1, 2, 4);
  store_rgba(Float4{0.1F, 0.2F, 0.3F, 0.4F}, image.texel(0, 0), 4);
  const auto texel = [&](Usage usage, const RearrangeOptions& options, int y = 0) {
    const Float4 found =
        load_rgba(rearrange({.levels = {image}, .usage = usage}, options).levels[0], 0, y);
    return std::vector{found[0], found[1], found[2], found[3]};
  };
  CHECK(texel(Usage::data, {.swizzle = "a01r"}) == std::vector<float>{0.4F, 0, 1, 0.1F});
  CHECK(texel(Usage::data, {.swizzle = "bgr"}) == std::vector{0.3F, 0.2F, 0.1F, 0.4F});
  CHECK(texel(Usage::normal, {.flip_rows = true, .flip_green = true}, 1) ==
        std::vector{0.1F, 0.8F, 0.3F, 0.4F});
  // sRGB's 0.349 is 0.1 of the light, and its 0.4 is 0.133.
  CHECK_THAT(texel(Usage::colour, {.swizzle = "agbr"})[3], near(0.349, 1e-3));
  CHECK_THAT(texel(Usage::colour, {.swizzle = "agbr"})[0], near(0.133, 1e-3));
  CHECK_THAT(error_of([&] { return texel(Usage::data, {.swizzle = "rgbx"}); }),
             says("--swizzle is 'rgbx'"));
}

}  // namespace
}  // namespace pbrbake::test
