#include <cstring>

#include "pbrbake/shading.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

using enum TexelFormat;

/// Spread evenly over the stops from 2^least to 2^most.
Image wide_noise(float least, float most) {
  Image image = noise(128, 64);
  for (float& value : image.values()) value = std::exp2(std::lerp(least, most, value));
  return image;
}

/// The distance between floats of five exponent bits, around `value`.
double spacing(double value, int mantissa_bits) {
  return std::exp2(std::max(std::floor(std::log2(value)), -14.0) - mantissa_bits);
}

TEST_CASE("R11G11B10F rounds to nearest, down to the smallest values") {
  const Image source = wide_noise(-23, 15.9F);
  const Image stored = Workspace().round_trip(as_data(source), {r11g11b10f}).texture.levels[0];
  double worst = 0;
  for (std::size_t i = 0; i < source.values().size(); ++i) {
    const double value = source.values()[i];
    worst = worse(worst, std::abs(stored.values()[i] - value) / spacing(value, i % 3 == 2 ? 5 : 6));
  }
  CHECK(worst <= 0.5);
}

TEST_CASE("RGB9E5 rounds as OpenGL's specification says") {
  Image source = wide_noise(-26, 15.9F);
  source.values()[0] = 0x1.ffcp15F / 2;  // Rounds up into the next exponent.
  const Image stored = Workspace().round_trip(as_data(source), {rgb9e5}).texture.levels[0];
  int wrong = 0;
  for (std::size_t i = 0; i < source.values().size(); ++i) {
    const double largest = std::ranges::max(source.values().subspan(i / 3 * 3, 3));
    double step = std::exp2(std::max(std::floor(std::log2(largest)), -16.0) + 1 - 9);
    if (std::round(largest / step) == 512) step *= 2;
    wrong += stored.values()[i] == step * std::nearbyint(source.values()[i] / step) ? 0 : 1;
  }
  CHECK(wrong == 0);
}

TEST_CASE("RGBA8 has the nearest sRGB code for colour, and the nearest linear one for the rest") {
  Image image = noise(256, 256, 4);
  for (float& value : image.values()) value *= value;
  for (const Usage usage : {Usage::colour, Usage::data}) {
    const EncodedTexture encoded = encode({.levels = {image}, .usage = usage}, {rgba8});
    CHECK(encoded.srgb == (usage == Usage::colour));
    int wrong = 0;
    for (std::size_t i = 0; i < image.values().size(); ++i) {
      const double value = image.values()[i];
      wrong +=
          encoded.levels[0][i] ==
                  std::lrint(255 * (encoded.srgb && i % 4 < 3 ? srgb_from_linear(value) : value))
              ? 0
              : 1;
    }
    CHECK(wrong == 0);
  }
}

TEST_CASE("RGBM has the least multiplier and the nearest codes") {
  const Image source = wide_noise(-12, 4);
  const EncodedTexture encoded =
      encode(as_texture(Shape::flat, source), {.format = rgbm, .range_scale = 16});
  double worst = 0;
  int least_peak = 255;
  for (std::size_t texel = 0; texel < source.values().size() / 3; ++texel) {
    const auto codes = encoded.levels[0].subspan(4 * texel, 4);
    for (int c = 0; c < 3; ++c) {
      worst = worse(
          worst, std::abs(codes[c] -
                          255 * 255 * std::sqrt(source.values()[3 * texel + c] / 16.0) / codes[3]));
    }
    // With one less, the brightest channel would not fit.
    if (codes[3] == 1) continue;
    least_peak =
        std::min(least_peak, (std::ranges::max(codes.first(3)) + 1) * codes[3] / (codes[3] - 1));
  }
  CHECK(worst < 0.5001);
  CHECK(least_peak == 255);
}

TEST_CASE("every format that clips says what share of the light it lost") {
  const std::vector<std::pair<EncodeOptions, double>> ceilings = {
      {{rgba16f}, 65504}, {{r11g11b10f}, (2 * 65024 + 64512) / 3.0},
      {{rgb9e5}, 65408},  {{bc6h}, 65504},
      {{rgbm}, 256},      {{rgba8}, 1},
      {{bc3}, 1},         {{.format = bc1, .range_scale = 8}, 8}};
  for (auto [options, ceiling] : ceilings) {
    options.clip = true;
    CAPTURE(ceiling);
    // One face has four times the ceiling and five have half of it: 3 of 6.5 parts are lost.
    const Image cube = paint(Shape::cube, 8, [most = ceiling](Vec3 d) {
      return Vec3{1, 1, 1} * (d.y > std::max(std::abs(d.x), std::abs(d.z)) ? 4 * most : most / 2);
    });
    Listener listener;
    CHECK_THAT(encode(as_texture(Shape::cube, cube), options, listener.context()).light_lost.at(0),
               near(3 / 6.5, 1e-6));
    CHECK_THAT(listener.warnings, says("light is lost: 46.2 %"));
  }
}

TEST_CASE("negative values and NaN become black and infinity the brightest, in every format") {
  const Workspace here;
  Image image(12, 4);
  for (int y = 0; y < 4; ++y) {
    for (int x = 0; x < 12; ++x)
      std::fill_n(image.texel(x, y), 3, std::array{-3.0F, NAN, INFINITY}[x / 4]);
  }
  for (const TexelFormat format :
       {rgba16f, r11g11b10f, rgb9e5, rgbm, rgba8, bc1, bc3, bc4, bc5, bc6h}) {
    CAPTURE(name_of(format));
    const Image stored =
        here.round_trip(as_data(image), {.format = format, .clip = true}).texture.levels[0];
    CHECK(*stored.texel(1, 1) == 0);
    CHECK(*stored.texel(5, 1) == 0);
    CHECK(*stored.texel(9, 1) >= (format <= rgb9e5 || format == bc6h ? 65024 : 1));
  }
}

}  // namespace
}  // namespace pbrbake::test
