// Our texels in programs that we did not write.

#include <bit>
#include <random>
#include <set>

#include "io/encoded.h"
#include "pbrbake/shading.h"
#include "support/catch.h"
#include "support/mesa.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

using enum TexelFormat;

/// A picture whose contrast within a block goes from next to none to many stops.
Image radiance(int width, int height) {
  Image image = channels_of(picture(width, height), 3);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const double stops = 14 * std::exp2(-(x / 8 % 14));
      for (float& value : std::span(image.texel(x, y), 3))
        value = static_cast<float>(std::exp2(stops * (value - 0.3) + y / 8 % 3));
    }
  }
  return image;
}

/// Direct3D lets a decoder miss an inner value of an 8-bit block by a code and 3 % of the block's
/// range. These miss by little more than the code, as they round down.
double tolerance(TexelFormat format) {
  return format >= bc1 && format <= bc5 ? 1.5 / 255 : 1e-7;
}

Texture source_for(TexelFormat format, int width, int height) {
  const bool floats = format <= rgb9e5 || format == bc6h || format == bc6h_signed;
  Image image = floats ? radiance(width, height) : picture(width, height);
  for (float& value : image.values()) value -= format == bc6h_signed ? 1.5F : 0;
  // Modes 0 to 3 of BC7 are for opaque blocks.
  for (std::size_t i = 0; i < image.values().size() && format == bc7; i += 4) {
    if (i / 4 % width < 3U * width / 4) image.values()[i + 3] = 1;
  }
  return with_mips(as_data(image));
}

TEST_CASE("Mesa decodes every format as we do, at every level of an odd size") {
  const Workspace here;
  for (const TexelFormat format :
       {rgba16f, rgba32f, r11g11b10f, rgb9e5, rgba8, bc1, bc3, bc4, bc5, bc6h, bc6h_signed, bc7}) {
    for (const Quality quality : {Quality::fast, Quality::best}) {
      CAPTURE(name_of(format), name_of(quality));
      const Texture ours =
          here.round_trip(source_for(format, 230, 101), {format, quality}, "a.ktx").texture;
      const std::vector<Image> theirs = decode_with_mesa(here.read("a.ktx"));
      REQUIRE(theirs.size() == 8);
      for (std::size_t i = 0; i < theirs.size(); ++i) {
        CHECK(difference(ours.levels[i], channels_of(theirs[i], ours.levels[i].channels())) <
              tolerance(format));
      }
    }
  }
}

TEST_CASE("OpenImageIO decodes every block format as we do") {
  const Workspace here;
  for (const TexelFormat format : {rgba8, bc1, bc3, bc4, bc5, bc6h, bc6h_signed, bc7}) {
    for (const bool dx10 : {false, true}) {
      if (dx10 && format <= bc3) continue;  // OpenImageIO 2.4 knows few of DXGI's formats.
      CAPTURE(name_of(format), dx10);
      save(here / "a.dds", source_for(format, 118, 41), {.encoding = {format}, .dx10 = dx10});
      const Image theirs = here.load_with_oiiotool("a.dds");
      const int channels = format == bc5 ? 2 : theirs.channels();
      CHECK(difference(channels_of(here.load_flat("a.dds"), channels),
                       channels_of(theirs, channels)) < tolerance(format));
    }
  }
}

TEST_CASE("the picture that the decoders get has every mode and partition of BC6H") {
  const EncodedTexture encoded = encode(source_for(bc6h, 230, 101), {bc6h, Quality::best});
  std::set<int> modes;
  std::set<int> partitions;
  for (const auto level : encoded.levels) {
    for (std::size_t at = 0; at < level.size(); at += 16) {
      modes.insert(level[at] & ((level[at] & 2) != 0 ? 31 : 3));
      if ((level[at] & 3) != 3) partitions.insert((level[at + 9] >> 5 | level[at + 10] << 3) & 31);
    }
  }
  CHECK(modes == std::set{0, 1, 2, 3, 6, 7, 10, 11, 14, 15, 18, 22, 26, 30});
  CHECK(partitions.size() == 32);
}

TEST_CASE("the picture that the decoders get has every mode, rotation and selector of BC7") {
  const EncodedTexture encoded = encode(source_for(bc7, 230, 101), {bc7, Quality::best});
  std::set<int> kinds;
  for (const auto level : encoded.levels) {
    for (std::size_t at = 0; at < level.size(); at += 16) {
      const int mode = std::countr_zero(level[at]);
      kinds.insert(mode == 4 || mode == 5 ? level[at] : 1 << mode);
    }
  }
  CHECK(kinds.size() == 6 + 8 + 4);
}

TEST_CASE("Mesa takes our arrays, cube arrays and volumes, and OpenImageIO a volume's header") {
  const Workspace here;
  for (const auto& [shape, kind] : {std::pair(Shape::flat, Stack::array),
                                    {Shape::cube, Stack::array},
                                    {Shape::flat, Stack::volume}}) {
    std::vector<Texture> parts(5);
    for (unsigned seed = 0; seed < 5; ++seed) {
      parts[seed] = {shape, {noise(12, shape == Shape::cube ? 72 : 20, 4, seed)}, {}, Usage::data};
    }
    const Texture source = with_mips(stack(parts, kind));
    for (const TexelFormat format : {bc7, rgba8}) {
      save(here / "a.ktx", source, {.encoding = {format}});
      const Texture ours =
          load_texture({here / "a.ktx"}, {.keep_alpha = true, .whole_stack = true}).texture;
      const std::vector<Image> theirs = decode_with_mesa(here.read("a.ktx"));
      REQUIRE(theirs.size() == source.levels.size());
      for (std::size_t i = 0; i < theirs.size(); ++i)
        CHECK(difference(ours.levels[i], theirs[i]) < 1e-7);
    }
    if (kind != Stack::volume) continue;
    save(here / "a.dds", source, {.encoding = {rgba8}});
    // OpenImageIO 2.4 reads only the first slice.
    CHECK_THAT(here.must("oiiotool --info a.dds"),
               says("12 x   20 x    5") && says("volume") && says("mipmap"));
  }
}

TEST_CASE("a shader's arithmetic on what Mesa decodes gives the radiance of a cube") {
  const Workspace here;
  const Texture sky = with_mips(as_texture(
      Shape::cube, paint(Shape::cube, 64, [](Vec3 d) { return Vec3{9 + d.x, 5 + d.y, 3 + d.z}; })));
  for (const TexelFormat format : {bc1, rgbm}) {
    CAPTURE(name_of(format));
    const float scale = save(here / "a.ktx", sky, {.encoding = {format}}).range_scale;
    Image texels = decode_with_mesa(here.read("a.ktx"))[1];
    for (std::size_t i = 0; i < texels.values().size(); ++i) {
      float& value = texels.values()[i];
      value =
          scale * static_cast<float>(format == bc1 ? linear_from_srgb(value)
                                                   : std::pow(value * texels.values()[i | 3], 2));
    }
    CHECK(difference(channels_of(texels, 3), sky.levels[1], 0) < (format == bc1 ? 0.08 : 0.01));
  }
}

TEST_CASE("a cut-out has its holes in Mesa, and black elsewhere stays opaque") {
  const Workspace here;
  Image image = picture(61, 30);
  for (std::size_t i = 0; i < image.values().size(); i += 20)
    std::fill_n(&image.values()[i], 3, 0.0F);
  for (const Quality quality : {Quality::fast, Quality::standard, Quality::best}) {
    save(here / "a.ktx", as_texture(Shape::flat, image),
         {.encoding = {.format = bc1, .quality = quality, .alpha_cutoff = 0.4}});
    const Image decoded = decode_with_mesa(here.read("a.ktx"))[0];
    int wrong = 0;
    for (std::size_t i = 3; i < image.values().size(); i += 4) {
      wrong += decoded.values()[i] == (image.values()[i] < 0.4F ? 0.0F : 1.0F) ? 0 : 1;
    }
    CHECK(wrong == 0);
  }
}

TEST_CASE("Mesa decodes random blocks of BC7 and of the signed formats as we do") {
  const Workspace here;
  // OpenGL's number, the format with blocks of the same size, and the channels.
  for (const auto& [number, like, channels] :
       {std::tuple(0x8E8C, bc3, 4), {0x8E8E, bc6h, 3}, {0x8DBC, bc4, 1}, {0x8DBE, bc5, 2}}) {
    save(here / "a.ktx", as_data(Image(512, 512)), {.encoding = {like}});
    std::string file = here.read("a.ktx").replace(28, 4, raw_bytes(number));
    std::mt19937 random(number);
    for (std::size_t at = file.size() - (like == bc4 ? 1 << 17 : 1 << 18); at < file.size(); ++at) {
      // The lowest set bit of a block is BC7's mode.
      const bool mode = like == bc3 && (file.size() - at) % 16 == 0;
      const auto byte = random();
      file[at] = static_cast<char>(mode ? (byte | 1) << (random() % 8) : byte);
    }
    here.write("a.ktx", file);
    Image theirs = channels_of(decode_with_mesa(file)[0], channels);
    for (float& value : theirs.values())
      value = channels < 3 ? (value + 1) / 2 : value < -65504 ? 0 : std::min(value, 65504.0F);
    CAPTURE(number);
    CHECK(difference(channels_of(here.load_flat("a.ktx"), channels), theirs) <
          (channels < 3 ? 2.0 / 255 : 1e-6));
  }
}

TEST_CASE("Mesa reads KTX files of two channels, and of unsized formats, as we do") {
  const Workspace here;
  save(here / "bytes.ktx", as_data(noise(8, 8, 4)), {.encoding = {rgba8}});
  save(here / "halves.ktx", as_data(noise(8, 8, 4)));
  // Type, format and internal format, for texels of the same size.
  for (const auto& [name, type, format, internal] :
       {std::tuple("bytes.ktx", 0x1401, 0x80E1, 0x1908),
        {"bytes.ktx", 0x1403, 0x8227, 0x822C},
        {"halves.ktx", 0x1406, 0x8227, 0x8230}}) {
    here.write("a.ktx",
               here.read(name).replace(16, 16, raw_bytes(std::array{type, 1, format, internal})));
    CHECK(difference(channels_of(here.load_flat("a.ktx"), 3),
                     channels_of(decode_with_mesa(here.read("a.ktx"))[0], 3)) < 1e-6);
  }
}

}  // namespace
}  // namespace pbrbake::test
