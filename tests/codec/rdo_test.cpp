#include <nlohmann/json.hpp>

#include "codec/coverage.h"
#include "support/catch.h"
#include "support/examples.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

using enum TexelFormat;

/// Waves with grain, as a photograph has.
Image grainy_picture(int width, int height, int channels) {
  Image image = noise(width, height, channels);
  for (int i = 0; i < width * height * channels; ++i) {
    const int x = i / channels % width;
    const int y = i / channels / width;
    const double wave = std::sin(x / 9.0 + 0.3 * (i % channels)) * std::cos(y / 13.0);
    image.values()[i] = static_cast<float>(0.45 + 0.35 * wave + 0.04 * image.values()[i]);
  }
  return image;
}

double rms_between(const Image& a, const Image& b, int channels) {
  double sum = 0;
  for (int i = 0; i < a.width() * a.height(); ++i) {
    for (int c = 0; c < channels; ++c)
      sum += std::pow(a.values()[i * a.channels() + c] - b.values()[i * b.channels() + c], 2);
  }
  return std::sqrt(sum / a.width() / a.height() / channels);
}

TEST_CASE("more RDO packs smaller in every format, at a bounded error") {
  const auto [format, channels] = GENERATE(table<TexelFormat, int>(
      {{bc1, 3}, {bc3, 4}, {bc4, 1}, {bc5, 2}, {bc6h, 3}, {bc6h_signed, 3}, {bc7, 4}}));
  CAPTURE(name_of(format));
  const Workspace here;
  Image image = grainy_picture(128, 128, channels == 4 ? 4 : 3);
  for (int i = 0; format == bc6h_signed && i < 128 * 128; ++i) image.values()[3 * i + 1] *= -1;
  std::array<double, 3> sizes{};
  std::array<double, 3> errors{};
  for (int i = 0; i < 3; ++i) {
    save(
        here / "a.ktx2", as_data(image),
        {.encoding = {.format = format, .rdo = std::array{0.0, 1.0, 8.0}.at(i)}, .zstd_level = 19});
    sizes.at(i) = static_cast<double>(here.read("a.ktx2").size());
    const Texture stored = load_texture({here / "a.ktx2"}, {.as_stored = true}).texture;
    errors.at(i) = 255 * rms_between(stored.levels[0], image, channels);
  }
  CHECK((sizes[1] < sizes[0] && sizes[2] < 0.8 * sizes[0]));
  CHECK((errors[1] < errors[0] + 1.5 && errors[2] < errors[0] + 5));
}

TEST_CASE("RDO gives the same bytes on any number of threads") {
  const Texture texture = as_data(grainy_picture(1024, 260, 3));
  const auto bytes = [&](int threads) {
    const EncodedTexture encoded = encode(texture, {.format = bc1, .rdo = 2}, {.threads = threads});
    return std::vector(encoded.levels[0].begin(), encoded.levels[0].end());
  };
  CHECK((bytes(1) == bytes(3)));
}

TEST_CASE("strong RDO leaves no steps in a smooth gradient") {
  const TexelFormat format = GENERATE(bc1, bc4, bc7);
  Image ramp(256, 64);
  for (int i = 0; i < 3 * 256 * 64; ++i) {
    const int row = i / (3 * 256);
    ramp.values()[i] =
        static_cast<float>((60 + 20 * (i % 3) + i / 3 % 256 / 3.0 + row / 5.0) / 255);
  }
  const Workspace here;
  const auto worst = [&](double rdo) {
    const Texture stored = here.round_trip(as_data(ramp), {.format = format, .rdo = rdo}).texture;
    const int channels = format == bc4 ? 1 : 3;
    return 255 * difference(channels_of(stored.levels[0], channels), channels_of(ramp, channels));
  };
  CHECK(worst(8) < worst(0) + 2.5);
}

TEST_CASE("RDO keeps each texel on its side of an alpha test, and what is opaque opaque") {
  const TexelFormat format = GENERATE(bc1, bc3, bc7);
  const Workspace here;
  Image image = grainy_picture(96, 96, 4);
  for (int i = 0; i < 96 * 48; ++i) image.values()[4 * i + 3] = 1;
  const auto stored = [&](double rdo) {
    return here
        .round_trip(with_mips(as_data(image)), {.format = format, .keep_coverage = 0.5, .rdo = rdo})
        .texture;
  };
  const Texture plain = stored(0);
  const Texture optimised = stored(8);
  CHECK(difference(plain.levels[0], optimised.levels[0]) > 0);
  for (std::size_t level = 0; level < plain.levels.size(); ++level)
    CHECK(coverage(optimised.levels[level], 0.5F) == coverage(plain.levels[level], 0.5F));
  CHECK(coverage(optimised.levels[0], 1) >= 0.5);
}

TEST_CASE("RDO keeps a cube's light, and the blocks along its seams") {
  const TexelFormat format = GENERATE(bc1, bc6h);
  const Workspace here;
  Image faces = grainy_picture(64, 6 * 64, 3);
  for (float& value : faces.values()) value = std::exp2(3 * value);
  const auto stored = [&](double rdo) {
    return here.round_trip(as_texture(Shape::cube, faces), {.format = format, .rdo = rdo})
        .texture.levels[0];
  };
  const Image plain = stored(0);
  const Image optimised = stored(8);
  CHECK(difference(plain, optimised) > 0);
  CHECK_THAT(total_light(Shape::cube, optimised, 1),
             near_ratio(total_light(Shape::cube, faces, 1), 0.01));
  int moved = 0;
  for (int i = 0; i < 6 * 64 * 64; ++i) {
    const bool on_seam = i % 64 % 63 == 0 || i / 64 % 64 % 63 == 0;
    moved += on_seam && plain.values()[3 * i] != optimised.values()[3 * i] ? 1 : 0;
  }
  CHECK(moved == 0);
}

TEST_CASE("the summary gives the size that zstd packs to, and other formats refuse RDO") {
  const Examples here;
  const auto packed = [&](const std::string& name) {
    return nlohmann::json::parse(here.must("pbrbake compress wall.png --rdo 2 --json -o " + name))
        .at("packed_bytes")
        .get<double>();
  };
  const double inside = packed("a.ktx2");
  CHECK(inside == static_cast<double>(here.read("a.ktx2").size()));
  const double outside = packed("a.dds");
  CHECK(std::abs(outside - std::stod(here.must("zstd -19 -c a.dds | wc -c"))) < 16);
  CHECK_THAT(here.run("pbrbake compress wall.png --rdo 2 -o a.dds").err, says("kB with zstd"));
  CHECK_THAT(here.run("pbrbake assemble wall.png wall.png --rdo 2 -o b.dds").err,
             says("kB with zstd"));
  CHECK_THAT(here.run("pbrbake material hull --rdo 2 -o maps").err, says("--mips"));
  CHECK(here.run("pbrbake irradiance sky.hdr --rdo 2 -o a.json").status == 2);
  CHECK_THAT(here.run("pbrbake compress wall.png --rdo 2 --target mobile -o a.ktx2").err,
             says("--rdo is for bc1"));
}

}  // namespace
}  // namespace pbrbake::test
