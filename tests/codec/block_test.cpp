#include "platform/dispatch.h"
#include "support/bc1_peers.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

using enum TexelFormat;

constexpr std::array qualities = {Quality::fast, Quality::standard, Quality::best};

double rms_difference(const Image& a, const Image& b, int channel) {
  double sum = 0;
  for (int y = 0; y < a.height(); ++y) {
    for (int x = 0; x < a.width(); ++x)
      sum += std::pow(a.texel(x, y)[channel] - b.texel(x, y)[channel], 2);
  }
  return std::sqrt(sum / a.width() / a.height());
}

TEST_CASE("BC1 is as good as its peers on pictures that are no photographs") {
  Image sparse = picture(128, 128);
  for (float& value : sparse.values())
    value = value < 0.5F ? 0 : value;  // Black tempts an encoder to use holes.
  for (const Image& image : {picture(128, 128), noise(64, 64), sparse}) {
    const Bc1Contest contest(image);
    for (const Decoder decoder : {Decoder::truncating, Decoder::rounding}) {
      const auto psnr = [&](const Blocks& blocks) { return contest.psnr(blocks, decoder); };
      CHECK(psnr(contest.by_pbrbake(Quality::fast)) > psnr(contest.by_stb()));
      CHECK(psnr(contest.by_pbrbake(Quality::standard)) > psnr(contest.by_squish()));
      CHECK(psnr(contest.by_pbrbake(Quality::best)) > psnr(contest.by_squish()));
    }
  }
}

TEST_CASE("a block of one value keeps it as well as its format can") {
  const Workspace here;
  Image image(4 * 256, 4, 4);
  for (int y = 0; y < 4; ++y) {
    for (int x = 0; x < image.width(); ++x) {
      for (int c = 0; c < 4; ++c)
        image.texel(x, y)[c] = static_cast<float>(x / 4 * (2 * c + 1) % 256) / 255;
    }
  }
  for (const Quality quality : qualities) {
    CAPTURE(name_of(quality));
    const auto error = [&](TexelFormat format, int channels) {
      const Image stored = here.round_trip(as_data(image), {format, quality}).texture.levels[0];
      return 255 * difference(channels_of(stored, channels), channels_of(image, channels), 1e6) *
             1e6;
    };
    // Thirds between 5-bit ends are up to 3 codes apart.
    CHECK(error(bc1, 3) < 2);
    CHECK(error(bc3, 4) < 2);
    CHECK(error(bc5, 2) == 0);
    CHECK(difference(here.round_trip(as_data(image), {bc6h, quality}).texture.levels[0],
                     channels_of(image, 3), 1e-3) < 1.0 / 1024);
  }
}

/// The least squared error, in codes, of any BC4 block for these texels.
double best_bc4_error(const Image& image, int left) {
  double least = HUGE_VAL;
  for (int a = 0; a < 256; ++a) {
    for (int b = 0; b < 256; ++b) {
      const double steps = a > b ? 7 : 5;
      double sum = 0;
      for (int i = 0; i < 16 && sum < least; ++i) {
        const double value = 255.0 * *image.texel(left + i % 4, i / 4);
        const double step =
            a == b ? 0 : std::clamp(std::round((value - a) / (b - a) * steps), 0.0, steps);
        const double miss = std::abs(a + (b - a) * step / steps - value);
        sum += std::pow(a > b ? miss : std::min({miss, value, 255 - value}), 2);
      }
      least = std::min(least, sum);
    }
  }
  return least;
}

TEST_CASE("BC4 comes close to the best of all blocks") {
  const Workspace here;
  Image image = noise(256, 4, 1);
  for (int y = 0; y < 4; ++y) {
    for (int x = 0; x < image.width(); ++x) {
      float& value = *image.texel(x, y);
      // The last blocks have black and white beside their greys.
      value = x > 200 && (x + y) % 5 == 0
                  ? std::round(value)
                  : 0.5F + (value - 0.5F) / static_cast<float>(1 + x / 4 % 12);
    }
  }
  double least = 0;
  for (int left = 0; left < image.width(); left += 4) least += best_bc4_error(image, left);
  least = std::sqrt(least / 256 / 4) / 255;
  const auto error = [&](Quality quality) {
    return rms_difference(here.round_trip(as_data(image), {bc4, quality}).texture.levels[0], image,
                          0);
  };
  CHECK(error(Quality::fast) < 1.15 * least);
  CHECK(error(Quality::standard) < 1.05 * least);
  CHECK(error(Quality::best) < 1.02 * least);
}

TEST_CASE("BC3's alpha and BC5's channels are as good as BC4") {
  const Workspace here;
  Image image = picture(64, 64);
  for (std::size_t i = 0; i < image.values().size(); i += 4)
    image.values()[i + 1] = image.values()[i + 3] = image.values()[i];
  const auto error = [&](TexelFormat format, int channel) {
    return rms_difference(here.round_trip(as_data(image), {format}).texture.levels[0], image,
                          channel);
  };
  CHECK(error(bc3, 3) == error(bc4, 0));
  CHECK(error(bc5, 1) == error(bc4, 0));
}

TEST_CASE("BC6H keeps two gradients of different colours apart, which one region cannot") {
  Image image(4, 4);
  for (int y = 0; y < 4; ++y) {
    for (int x = 0; x < 4; ++x) {
      const float rising = 1 + 0.1F * static_cast<float>(y);
      std::ranges::copy(x < 2 ? std::array{rising, 1.0F, 1.6F} : std::array{1.0F, rising, 1.0F},
                        image.texel(x, y));
    }
  }
  for (const Quality quality : qualities) {
    CHECK(difference(Workspace().round_trip(as_data(image), {bc6h, quality}).texture.levels[0],
                     image, 0) < 0.03);
  }
}

TEST_CASE("BC6H makes no specks of negative texels or beside a sun") {
  const Workspace here;
  Image image = noise(64, 64);
  for (float& value : image.values()) value -= 0.3F;
  std::fill_n(image.texel(9, 9), 3, 60000.0F);
  for (const Quality quality : qualities) {
    Image stored = here.round_trip(as_data(image), {bc6h, quality}).texture.levels[0];
    CHECK_THAT(*stored.texel(9, 9), near_ratio(60000, 0.25));
    std::fill_n(stored.texel(9, 9), 3, 0.0F);
    CHECK(std::ranges::max(stored.values()) < 2 * 0.7F);
  }
}

TEST_CASE("blocks are the same bytes on any number of threads and any width of vector") {
  const Texture flat = with_mips(as_texture(Shape::flat, picture(150, 70)));
  const Texture cube = to_texture(
      prefilter({Shape::panorama, one_sun(Shape::panorama, 64, {1, 2, 3}, 1)}, {.size = 32}));
  // The sun is moved in BC6H, and cut off in the others.
  const auto bytes = [&](int threads) {
    std::vector<std::uint8_t> all;
    for (const Texture* texture : {&flat, &cube}) {
      for (const TexelFormat format : {bc1, bc3, bc5, bc6h, bc6h_signed, bc7}) {
        for (const Quality quality : qualities) {
          const EncodedTexture encoded =
              encode(*texture, {.format = format, .quality = quality, .clip = format != bc6h},
                     {.threads = threads});
          for (const auto level : encoded.levels) all.insert(all.end(), level.begin(), level.end());
        }
      }
    }
    return all;
  };
  const std::vector<std::uint8_t> expected = bytes(1);
  CHECK((bytes(3) == expected));
  if (best_simd_target() < SimdTarget::avx512)
    skip("this processor has no AVX-512 to set beside AVX2");
  const ScopedVariable narrow("PBRBAKE_SIMD", "avx2");
  CHECK((bytes(1) == expected));
}

TEST_CASE("the narrowest vectors compress as well as the widest") {
  const Workspace here;
  const Image image = picture(64, 64);
  for (const TexelFormat format : {bc1, bc4, bc6h, bc7}) {
    const auto error = [&] {
      return rms_difference(here.round_trip(as_data(image), {format}).texture.levels[0], image, 0);
    };
    const double widest = error();
    const ScopedVariable narrow("PBRBAKE_SIMD", "baseline");
    CHECK_THAT(error(), near_ratio(widest, 0.01));
  }
}

TEST_CASE("a channel that a format drops is reported") {
  const auto warnings = [](const Texture& texture, TexelFormat format) {
    Listener listener;
    static_cast<void>(encode(texture, {format}, listener.context()));
    return listener.warnings;
  };
  CHECK_THAT(warnings(as_data(noise(4, 4, 4)), bc1), says("drops the alpha"));
  CHECK_THAT(warnings(as_data(noise(4, 4, 3)), bc4), says("only red"));
  CHECK_THAT(warnings(as_data(noise(4, 4, 3)), bc5), says("drops the blue"));
  CHECK(warnings(as_data(noise(4, 4, 4)), bc3).empty());
  CHECK(warnings(as_data(noise(4, 4, 1)), bc4).empty());
}

}  // namespace
}  // namespace pbrbake::test
