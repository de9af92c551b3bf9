#include <random>

#include "codec/block_decode.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

constexpr std::array all_qualities = {Quality::fast, Quality::standard, Quality::best};

Image through_bc7(const Image& image, Quality quality) {
  return Workspace().round_trip(as_data(image), {TexelFormat::bc7, quality}).texture.levels[0];
}

TEST_CASE("BC7 holds a flat block of any code exactly") {
  Image image(4 * 256, 8, 4);
  for (int y = 0; y < 8; ++y) {
    for (int x = 0; x < image.width(); ++x) {
      for (int c = 0; c < 4; ++c) {
        image.texel(x, y)[c] =
            c == 3 && y < 4 ? 1 : static_cast<float>(x / 4 * (2 * c + 1) % 256) / 255;
      }
    }
  }
  for (const Quality quality : all_qualities)
    CHECK(difference(through_bc7(image, quality), image) == 0);
}

TEST_CASE("BC7 keeps opaque blocks opaque and clear ones clear, beside each other") {
  Image image = picture(96, 64);
  const auto alpha_at = [](int x, int y) { return static_cast<float>((x / 4 + y / 4) % 2); };
  for (int i = 0; i < 96 * 64; ++i) image.texel(i % 96, i / 96)[3] = alpha_at(i % 96, i / 96);
  for (const Quality quality : all_qualities) {
    const Image stored = through_bc7(image, quality);
    int wrong = 0;
    for (int i = 0; i < 96 * 64; ++i)
      wrong += stored.texel(i % 96, i / 96)[3] == alpha_at(i % 96, i / 96) ? 0 : 1;
    CHECK(wrong == 0);
  }
}

TEST_CASE("BC7 finds most blocks again that it can hold exactly, in every mode") {
  constexpr int count = 128;
  for (int mode = 0; mode < 8; ++mode) {
    std::mt19937 random(mode);
    Image image(4 * count, 4, 4);
    for (int block = 0; block < count; ++block) {
      std::array<std::uint8_t, 16> bytes{};
      for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random());
      bytes[0] = static_cast<std::uint8_t>((bytes[0] | 1) << mode);
      const BlockTexels texels = decode_bc7(bytes.data());
      for (int i = 0; i < 16; ++i)
        std::memcpy(image.texel(4 * block + i % 4, i / 4), &texels.at(i), 16);
    }
    const Image stored = through_bc7(image, Quality::best);
    std::array<double, count> squares{};
    for (std::size_t i = 0; i < image.values().size(); ++i)
      squares.at(i / 16 % count) += std::pow(255 * (stored.values()[i] - image.values()[i]), 2);
    CAPTURE(mode);
    // That is 2 codes RMS. A line through the wrong texels would be tens of codes off.
    CHECK(std::ranges::count_if(squares, [](double sum) { return sum < 256; }) > 4 * count / 5);
  }
}

TEST_CASE("signed BC6H holds negative values as well as unsigned BC6H holds positive ones") {
  const Workspace here;
  Image positive = channels_of(picture(64, 64), 3);
  for (float& value : positive.values()) value = std::exp2(4 * value);
  // Each channel has its own sign, which changes between blocks.
  Image mixed = positive;
  for (std::size_t i = 0; i < mixed.values().size(); ++i)
    mixed.values()[i] *= (i / 12 >> i % 3) % 2 == 0 ? 1.0F : -1.0F;
  const auto error = [&](const Image& image, TexelFormat format, Quality quality) {
    const Image stored = here.round_trip(as_data(image), {format, quality}).texture.levels[0];
    double sum = 0;
    for (std::size_t i = 0; i < image.values().size(); ++i)
      sum += std::pow(stored.values()[i] / image.values()[i] - 1, 2);
    return std::sqrt(sum);
  };
  // The sign costs each endpoint a bit.
  for (const Quality quality : all_qualities) {
    CHECK(error(mixed, TexelFormat::bc6h_signed, quality) <
          1.5 * error(positive, TexelFormat::bc6h, quality));
  }
}

TEST_CASE("signed BC6H holds a flat block of either sign, to its largest value") {
  const Workspace here;
  for (const float value : {-65504.0F, -3.0F, -0.001F, 0.0F, 0.3F, 65504.0F}) {
    Image image(4, 4);
    std::ranges::fill(image.values(), value);
    CAPTURE(value);
    CHECK(difference(here.round_trip(as_data(image), {TexelFormat::bc6h_signed}).texture.levels[0],
                     image, 1e-9) < 1.0 / 1024);
  }
}

}  // namespace
}  // namespace pbrbake::test
