// UASTC HDR, beside astcenc's decoder. tests/clients/web has Basis Universal's transcoder.

#include <random>

#include "codec/texel_formats.h"
#include "codec/uastc_block.h"
#include "pbrbake/compare.h"
#include "support/catch.h"
#include "support/examples.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

Image unpacked_as(TexelFormat format, std::span<const std::uint8_t> blocks, int width, int height) {
  return channels_of(packing_of(format).unpacked(blocks, width, height, 1, {}), 3);
}

/// Its contrast grows from left to right, and its light from top to bottom.
Image picture_of_all_ranges() {
  Image image = channels_of(picture(256, 128), 3);
  for (int i = 0; i < 3 * 256 * 128; ++i) {
    const double contrast = std::exp2(i / 3 % 256 / 24.0 - 5);
    const int row = i / (3 * 256);
    float& value = image.values()[i];
    value = static_cast<float>(std::min(std::exp2(contrast * (value - 0.5) + row / 4.0 - 18), 5e4));
  }
  return image;
}

TEST_CASE("astcenc decodes any block of UASTC HDR as we do") {
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp,bugprone-random-generator-seed)
  const auto below = [&](int count) { return static_cast<std::uint8_t>(random() % count); };
  std::vector<std::array<std::uint64_t, 2>> blocks;
  while (blocks.size() < 16000) {
    UastcBlock block{
        {1 + below(2), below(2) == 0, std::array{3, 4, 5, 6, 8, 10, 12, 16}.at(below(8))},
        below(32)};
    const int numbers = block.form.end_range().levels;
    if (numbers == 0 || uastc_partitions.at(block.partition).seed == 0) continue;
    for (auto& line : block.ends) std::ranges::generate(line, [&] { return below(numbers); });
    std::ranges::generate(block.steps, [&] { return below(block.form.levels); });
    blocks.push_back(pack_uastc(block));
  }
  const std::span bytes(reinterpret_cast<const std::uint8_t*>(blocks.data()), 16 * blocks.size());
  CHECK(difference(unpacked_as(TexelFormat::uastc_hdr, bytes, 64, 4000),
                   unpacked_as(TexelFormat::astc4x4_hdr, bytes, 64, 4000)) == 0);
}

TEST_CASE("UASTC HDR has valid blocks at every quality, and none above its largest value") {
  const Quality quality = GENERATE(Quality::fast, Quality::standard, Quality::best);
  const EncodedTexture encoded =
      encode(as_texture(Shape::flat, picture_of_all_ranges()),
             {.format = TexelFormat::uastc_hdr, .quality = quality, .clip = true});
  const Image ours = unpacked_as(TexelFormat::uastc_hdr, encoded.levels[0], 256, 128);
  CHECK(difference(ours, unpacked_as(TexelFormat::astc4x4_hdr, encoded.levels[0], 256, 128)) == 0);
  CHECK(std::ranges::all_of(ours.values(), [](float value) { return value <= 65216; }));
}

TEST_CASE("UASTC HDR has little more error than BC6H, and a block of one colour is exact") {
  const Workspace here;
  Image image = channels_of(picture(128, 128), 3);
  for (float& value : image.values()) value = std::exp2(3 * value);
  const Texture source = as_texture(Shape::flat, image);
  const auto error_in = [&](const Texture& texture, TexelFormat format) {
    return compare(here.round_trip(texture, {format}, "a.ktx2").texture, texture).levels[0].rms;
  };
  CHECK(error_in(source, TexelFormat::uastc_hdr) < 1.4 * error_in(source, TexelFormat::bc6h));
  for (int i = 0; i < 3 * 128 * 128; ++i) {
    const int block = i / 3 % 128 / 4 + i / (3 * 128 * 4) * 32;
    image.values()[i] = std::ldexp(static_cast<float>(1024 + block), 9 * (i % 3) - 20);
  }
  CHECK(error_in(as_texture(Shape::flat, image), TexelFormat::uastc_hdr) == 0);
}

TEST_CASE("a cube in UASTC HDR keeps the light of a sun above its ceiling") {
  const Workspace here;
  Image sun = one_sun(Shape::cube, 64, {0.3, 0.5, 0.8}, 1);
  const float peak = std::ranges::max(sun.values());
  for (float& value : sun.values()) value = value == peak ? 9e5F : 2;
  const LoadedTexture stored =
      here.round_trip(as_texture(Shape::cube, sun), {TexelFormat::uastc_hdr}, "a.ktx2");
  CHECK(stored.format == "uastc-hdr");
  CHECK_THAT(total_light(Shape::cube, stored.texture.levels[0], 1),
             near_ratio(total_light(Shape::cube, sun, 1), 0.02));
}

TEST_CASE("UASTC HDR goes into KTX2 alone, for arrays and lightmaps too") {
  const Examples here;
  for (const std::string name : {"a.ktx", "a.dds"}) {
    CHECK_THAT(here.run("pbrbake prefilter sky.hdr --format uastc-hdr -o " + name).err,
               says("write .ktx2."));
  }
  CHECK_THAT(
      here.run("pbrbake assemble wall.png wall.png --volume --format uastc-hdr -o a.ktx2").err,
      says("no transcoder takes a volume"));
  const std::string lightmap = "pbrbake lightmap yard.obj --sky sky.hdr --size 64 --samples 4 ";
  here.must("pbrbake assemble sky.hdr sky.hdr --format uastc-hdr -o both.ktx2 && " + lightmap +
            "-o a.glb --format uastc-hdr && " + lightmap + "-o b.glb");
  CHECK_THAT(here.must("pbrbake info both.ktx2"), says("2 layers") && says("uastc-hdr"));
  CHECK_THAT(total_light(Shape::panorama, here.load_flat("a_lightmap.ktx2"), 1),
             near_ratio(total_light(Shape::panorama, here.load_flat("b_lightmap.exr"), 1), 0.02));
  CHECK_THAT(here.run(lightmap + "-o c.glb --format uastc-hdr --preset playcanvas").err,
             says("does not load uastc-hdr"));
}

}  // namespace
}  // namespace pbrbake::test
