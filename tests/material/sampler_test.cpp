#include "scene/sampler.h"
#include "support/catch.h"

namespace pbrbake::test {
namespace {

/// One row of the values 0, 1, 2 and 3.
Sampler four_steps(Wrap wrap) {
  Image image(4, 1, 1);
  for (int x = 0; x < 4; ++x) *image.texel(x, 0) = static_cast<float>(x);
  return Sampler(std::vector{image}, wrap);
}

TEST_CASE("a sampler repeats, clamps and mirrors as OpenGL defines them") {
  CHECK(four_steps(Wrap::repeat).nearest(1.1F, 0)[0] == 0);
  CHECK(four_steps(Wrap::repeat).nearest(-0.1F, 0)[0] == 3);
  CHECK(four_steps(Wrap::clamp).nearest(7, 0)[0] == 3);
  CHECK(four_steps(Wrap::mirror).nearest(1.3F, 0)[0] == 2);
  CHECK(four_steps(Wrap::mirror).nearest(-0.3F, 0)[0] == 1);
  CHECK(four_steps(Wrap::repeat).nearest(NAN, HUGE_VALF)[0] == 0);
  // At the edge, half of the value comes from beyond it.
  CHECK(four_steps(Wrap::repeat).trilinear<double>(0, 0, 0)[0] == 1.5F);
  CHECK(four_steps(Wrap::clamp).trilinear<double>(0, 0, 0)[0] == 0);
  CHECK(four_steps(Wrap::mirror).trilinear<double>(1, 0, 0)[0] == 3);
}

TEST_CASE("a sampler blends between texels and between mips") {
  Sampler sampler = four_steps(Wrap::clamp);
  sampler.add_mips({});
  // The first texel's centre has 0 in level 0, 0.5 in level 1 and 1.5 in level 2.
  CHECK(sampler.trilinear<double>(0.3125, 0, 0)[0] == 0.75F);
  CHECK(sampler.trilinear<double>(0.125, 0, 0.5)[0] == 0.25F);
  CHECK(sampler.trilinear<double>(0.125, 0, 9)[0] == 1.5F);
  CHECK_THAT(sampler.under_pixel(0.125F, 0, 0.5F)[0], near(0.5, 1e-5));
}

}  // namespace
}  // namespace pbrbake::test
