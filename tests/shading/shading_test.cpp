#include "pbrbake/shading.h"

#include "support/catch.h"

namespace pbrbake::test {
namespace {

TEST_CASE("smoothness spans Blinn powers 2 to 2048") {
  CHECK(blinn_power_from_smoothness(0) == 2);
  CHECK(blinn_power_from_smoothness(0.5) == 64);
  CHECK(blinn_power_from_smoothness(1) == 2048);
  CHECK(blinn_power_from_smoothness(0.5, {8, 2}) == 64);
  CHECK_THAT(smoothness_from_blinn_power(512), near(0.8, 1e-12));
}

TEST_CASE("Blinn and Phong powers differ by four or by the fitted divisor") {
  CHECK(phong_power_from_blinn_power(2048) == 512);
  CHECK(blinn_power_from_phong_power(8) == 32);
  // 4.00012 + 1.22792/2 + 0.728329/4 − 0.624042/8
  CHECK_THAT(phong_power_from_blinn_power(2, true), near(2 / 4.718157, 1e-9));
  for (const double power : {1.0, 2.0, 37.0, 1e5}) {
    const double phong = phong_power_from_blinn_power(power, true);
    CHECK_THAT(blinn_power_from_phong_power(phong, true), near_ratio(power, 1e-12));
  }
}

TEST_CASE("GGX alpha follows from the Blinn power") {
  CHECK(ggx_alpha_from_blinn_power(6) == 0.5);
  CHECK(ggx_alpha_from_blinn_power(0) == 1);
  CHECK(blinn_power_from_ggx_alpha(0.25) == 30);
}

TEST_CASE("F0 follows Fresnel's equation") {
  CHECK_THAT(f0_from_index(1.5), near(0.04, 1e-15));
  CHECK(f0_from_index(1.33, 0, water_ior) == 0);
  CHECK_THAT(f0_from_index(2, 3), near(10.0 / 18, 1e-15));
  CHECK_THAT(srgb_from_linear(0.18), near(0.461356, 1e-6));
  CHECK_THAT(linear_from_srgb(0.5), near(0.214041, 1e-6));
}

TEST_CASE("shading conversions refuse what has no meaning") {
  CHECK_THROWS_AS(blinn_power_from_smoothness(1.1), Error);
  CHECK_THROWS_AS(smoothness_from_blinn_power(0), Error);
  CHECK_THROWS_AS(phong_power_from_blinn_power(0.1, true), Error);
  CHECK_THROWS_AS(blinn_power_from_ggx_alpha(0), Error);
  CHECK_THROWS_AS(f0_from_index(-1), Error);
  CHECK_THROWS_AS(f0_from_index(NAN), Error);
}

}  // namespace
}  // namespace pbrbake::test
