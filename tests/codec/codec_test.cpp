#include "codec/half.h"
#include "codec/packed_texels.h"
#include "codec/rgbe.h"
#include "codec/texel_formats.h"
#include "codec/texel_rows.h"
#include "platform/dispatch.h"
#include "support/catch.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

/// IEEE 754's definition, for a finite half that is not negative.
float half_value(int bits) {
  const int exponent = bits >> 10;
  const int mantissa = bits & 1023;
  return exponent == 0 ? std::ldexp(static_cast<float>(mantissa), -24)
                       : std::ldexp(static_cast<float>(1024 + mantissa), exponent - 25);
}

TEST_CASE("every half decodes and every float rounds to the nearest even half") {
  int wrong = 0;
  for (int bits = 0; bits < 0x7BFF; ++bits) {
    const float value = half_value(bits);
    const float tie = (value + half_value(bits + 1)) / 2;
    const Half4 rounded =
        half_from_float(Float4{value, std::nextafter(tie, 0.0F), tie, std::nextafter(tie, 1e9F)});
    const bool right = float_from_half(static_cast<std::uint16_t>(bits)) == value &&
                       float_from_half(static_cast<std::uint16_t>(bits | 0x8000)) == -value &&
                       rounded[0] == bits && rounded[1] == bits && rounded[2] == bits + bits % 2 &&
                       rounded[3] == bits + 1;
    wrong += right ? 0 : 1;
  }
  CHECK(wrong == 0);
  CHECK(std::isinf(float_from_half(0x7C00)));
  CHECK(std::isnan(float_from_half(0x7E00)));
}

TEST_CASE("a half is never infinite or negative") {
  const Half4 rounded = half_from_float(Float4{1e9F, INFINITY, -1, NAN});
  CHECK(rounded[0] == 0x7BFF);
  CHECK(rounded[1] == 0x7BFF);
  CHECK(rounded[2] == 0);
  CHECK(rounded[3] == 0);
}

TEST_CASE("whole rows are converted as single texels are, by every vector target") {
  std::vector<float> rgb = {-1, NAN, HUGE_VALF, 7e4F, 0};
  for (int bits = 0; bits < 0x7BFF; ++bits)
    rgb.insert(rgb.end(), {half_value(bits), (half_value(bits) + half_value(bits + 1)) / 2});
  const std::size_t texels = rgb.size() / 3 - 2;  // An odd count, with room after it.
  std::array<std::array<std::uint8_t, 256 + 16>, 4> planes{};
  for (std::size_t i = 0; i < std::size_t{4} * 256; ++i)
    planes[i / 256][i % 256] = static_cast<std::uint8_t>(i * (i / 256 * 2 + 1));
  for (int target = 0; target <= static_cast<int>(best_simd_target()); ++target) {
    const ScopedVariable simd("PBRBAKE_SIMD", name_of(static_cast<SimdTarget>(target)));
    std::vector<std::uint8_t> halves(8 * texels);
    choose_halves_from_rgb()(std::span(rgb).first(3 * texels), halves.data());
    int wrong = 0;
    for (std::size_t i = 0; i < texels; ++i) {
      const Half4 expected = half_from_float(Float4{rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2], 1});
      wrong += std::bit_cast<std::uint64_t>(expected) == load_word<std::uint64_t>(&halves[8 * i])
                   ? 0
                   : 1;
    }
    std::vector<float> decoded(std::size_t{3} * 255);
    choose_rgb_from_rgbe()({planes[0].data(), planes[1].data(), planes[2].data(), planes[3].data()},
                           decoded);
    for (std::size_t i = 0; i < decoded.size(); ++i) {
      const int exponent = planes[3][i / 3];
      const float expected =
          exponent > 9 ? std::ldexp(static_cast<float>(planes[i % 3][i / 3]), exponent - 136) : 0;
      wrong += decoded[i] == expected ? 0 : 1;
    }
    CAPTURE(target);
    CHECK(wrong == 0);
  }
}

TEST_CASE("RGBE rounds to nearest and carries into the exponent") {
  using Code = std::array<std::uint8_t, 4>;
  CHECK(rgbe_from_float(Float4{1, 0.5F, 0}) == Code{128, 64, 0, 129});
  CHECK(rgbe_from_float(Float4{1, 0.505F, 0.503F}) == Code{128, 65, 64, 129});
  CHECK(rgbe_from_float(splat(0.9995F)) == Code{128, 128, 128, 129});
  CHECK(rgbe_from_float(splat(3e38F)) == Code{255, 255, 255, 255});
  CHECK(rgbe_from_float(Float4{}) == Code{});
}

TEST_CASE("packed float texels decode as Direct3D defines them") {
  const auto decode = [](const Codec& codec, std::uint32_t texel) {
    Image image(1, 1);
    codec.unpack({&codec, 4, 3}, std::bit_cast<std::array<std::uint8_t, 4>>(texel), image, 0, 1);
    return std::array{image.values()[0], image.values()[1], image.values()[2]};
  };
  CHECK(decode(r11g11b10f_codec, (15U << 6 | 32) | (16U << 6) << 11 | (14U << 5 | 8) << 22) ==
        std::array{1.5F, 2.0F, 0.625F});
  CHECK(decode(rgb9e5_codec, 256U | 128U << 9 | 1U << 18 | 16U << 27) ==
        std::array{1.0F, 0.5F, 1.0F / 256});
}

}  // namespace
}  // namespace pbrbake::test
