#include "io/formats/dds_header.h"
#include "io/formats/formats.h"
#include "support/cases.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

using namespace std::string_literals;

struct Sloppy : Cases {
  /// As it is stored.
  Texture texture(const std::string& name) {
    listener.warnings.clear();
    return load_texture({*this / name},
                        {.transfer = Transfer::linear, .detect_layout = false, .salvage = true},
                        listener.context())
        .texture;
  }
  Texture texture_in(const std::string& content) {
    write("file", content);
    return texture("file");
  }
  [[nodiscard]] std::string refusal(const std::string& name) const {
    return error_of([&] { return load_texture({*this / name}); });
  }

  Listener listener;
};

/// Of 8-bit grey.
DdsHeader grey_header(std::uint32_t width, std::uint32_t height, std::uint32_t levels) {
  return {.height = height,
          .width = width,
          .levels = levels,
          .format_flags = format_luminance,
          .bits = 8,
          .masks = {0xFF}};
}

float first_code(const Image& image, int y = 0) {
  return std::round(255 * *image.texel(0, y));
}

TEST_CASE("Radiance headers are read with an exposure of 0, and with odd spacing") {
  Sloppy here;
  for (const std::string name : {"exposure-zero.hdr", "exposure-zero-padded.hdr"}) {
    check_texel(here.texture(name).levels[0], 5, 5, {1, 0.5, 0.25, 1});
    CHECK(here.listener.warnings.empty());
  }
  for (const auto& [header, warns] :
       {std::pair{"\n-Y1+X1", false},
        {"-Y 1 +X 1", false},
        {" \n\n-Y  1 +X 1 ", false},
        {"FORMAT=32-bit_rle_rgbe;\nEXPOSURE=1 (auto)\n\n-Y 1 +X 1", false},
        {"COLORCORR=0 0 0\n\n-Y 1 +X 1", false},
        {"EXPOSURE=\n\n-Y 1 +X 1", true},
        {"EXPOSURE=-1\n\n-Y 1 +X 1", true}}) {
    CAPTURE(header);
    check_texel(here.texture_in("#?RADIANCE\n"s + header + "\n\x80\x40\x20\x81").levels[0], 0, 0,
                {1, 0.5, 0.25, 1});
    CHECK(here.listener.warnings.empty() != warns);
  }
}

TEST_CASE("a DDS file gives the levels that it has, whatever it claims") {
  Sloppy here;
  const std::array<Rgba, 4> colours = {{{1, 0, 0, 1}, {0, 1, 0, 1}, {0, 0, 1, 1}, {1, 1, 1, 1}}};
  for (const auto& [name, count] :
       {std::pair{"too-many-mips.dds", 4}, {"missing-last-mips.dds", 3}}) {
    const Texture texture = here.texture(name);
    REQUIRE(std::ssize(texture.levels) == count);
    for (int level = 0; level < count; ++level)
      check_texel(texture.levels[level], 0, 0, colours[level]);
    CHECK_THAT(here.listener.warnings, says("levels"));
  }
  here.must("head -c 255 missing-last-mips.dds > cut.dds");
  CHECK_THAT(here.refusal("cut.dds"), says("cut off"));

  // Cubes of 2×2, in which each face holds 1, 2 or 3 levels, and the file may end a byte early.
  for (const auto [claimed, stored, cut, whole] :
       {std::array{3, 3, 0, 2}, {3, 2, 0, 2}, {2, 1, 0, 1}, {2, 2, 1, 1}, {999, 2, 0, 2}}) {
    CAPTURE(claimed, stored, cut);
    DdsHeader header = grey_header(2, 2, claimed);
    header.caps[1] = caps2_cube | caps2_all_faces;
    std::string file = raw_bytes(header);
    for (char face = 1; face <= 6; ++face) file.append(3 + stored, face);
    const Texture cube = here.texture_in(file.substr(0, file.size() - cut));
    REQUIRE(std::ssize(cube.levels) == whole);
    CHECK(first_code(cube.levels.back(), cube.levels.back().height() - 1) == 6);
    CHECK(!here.listener.warnings.empty());
  }
}

TEST_CASE("DDS files are read with missing flags, padded rows and old texel formats") {
  Sloppy here;
  check_texel(here.texture("no-fourcc-flag.dds").levels[0], 0, 0, {1, 0, 0, 1});
  CHECK(here.converted("d3dx-1010102.dds") == Rgba{255, 0, 0, 255});
  here.patch("d3dx-1010102.dds", "gimp.dds", 32, four_cc_of("GIMP"));
  CHECK(here.converted("gimp.dds") == Rgba{0, 0, 255, 255});

  DdsHeader header = grey_header(3, 2, 2);
  const Texture padded = here.texture_in(raw_bytes(header) + "aaa.bbb.c...");
  CHECK((first_code(padded.levels[0], 1) == 'b' && first_code(padded.levels[1]) == 'c'));
  header.levels = 1;
  header.pitch = 8;
  CHECK(first_code(here.texture_in(raw_bytes(header) + "aaa.....bbb.....").levels[0], 1) == 'b');

  const auto texel_of = [&](std::uint32_t flags, std::uint32_t bits,
                            std::array<std::uint32_t, 4> masks, const std::string& body) {
    const DdsHeader one{
        .height = 1, .width = 1, .format_flags = flags, .bits = bits, .masks = masks};
    return here.texture_in(raw_bytes(one) + body).levels[0];
  };
  check_texel(texel_of(format_signed, 32, {0xFF, 0xFF00, 0xFF0000, 0xFF000000}, "\x7F\x81\0\x80"s),
              0, 0, {1, 0, 0.5, 0});
  check_texel(texel_of(format_signed, 16, {0xFF, 0xFF00}, "\0\0"s), 0, 0, {0.5, 0.5, 1, 1});
  check_texel(texel_of(format_luminance | format_alpha, 8, {0xFF, 0, 0, 0xFF00}, "\xFF\x33"), 0, 0,
              {1, 1, 1, 0.2});
  check_texel(texel_of(format_rgb, 32, {0xFFFFFFFF}, raw_bytes(2.5F)), 0, 0, {2.5, 2.5, 2.5, 1});
  check_texel(texel_of(format_rgb | format_four_cc, 24, {0xFF0000, 0xFF00, 0xFF}, "\0\x33\xFF"s), 0,
              0, {1, 0.2, 0, 1});
  std::string palette(1024, '\0');
  palette.replace(8, 2, "\xFF\x33");
  check_texel(texel_of(format_palette, 8, {}, palette + '\2'), 0, 0, {1, 0.2, 0, 1});

  header = {.height = 1, .width = 1, .format_flags = format_four_cc, .four_cc = four_cc_of("DX10")};
  const std::string six = raw_bytes(header) + raw_bytes(Dx10Header{61, dx10_picture, dx10_cube, 6});
  CHECK(first_code(here.texture_in(six + "abcdef").levels[0], 5) == 'f');
  here.write("array.dds", six + std::string(36, 'a'));
  CHECK_THAT(here.refusal("array.dds"), says("array"));
}

TEST_CASE("KTX files are read without faces, in either byte order, and cut after a level") {
  Sloppy here;
  check_texel(here.texture("zero-faces.ktx").levels[0], 3, 3, {1, 0, 0, 1});
  // The internal format is RGBA16F, but the type still says that the file has bytes.
  here.patch("zero-faces.ktx", "typed.ktx", 28, 0x881A);
  check_texel(here.texture("typed.ktx").levels[0], 3, 3, {1, 0, 0, 1});

  const Texture mips = with_mips(as_data(noise(4, 4, 4)));
  save(here / "a.ktx", mips, {.encoding = {TexelFormat::rgba32f}});
  const std::string whole = here.read("a.ktx");
  CHECK(here.texture_in(whole.substr(0, whole.size() - 3)).levels.size() == 2);
  CHECK_THAT(here.listener.warnings, says("2 of its 3 levels"));

  std::string big =
      whole.substr(0, 60) + "\0\0\0\0"s + whole.substr(whole.size() - std::size_t{21 * 16 + 12});
  for (std::size_t at = 12; at < big.size(); at += 4) std::reverse(&big[at], &big[at] + 4);
  CHECK(difference(here.texture_in(big).levels.at(1), mips.levels[1]) == 0);
}

TEST_CASE("KTX2's swizzle, orientation and transfer function are followed") {
  Sloppy here;
  CHECK(here.converted("swizzle-bgr1.ktx2") == Rgba{51, 102, 204, 255});
  CHECK(here.converted("swizzle-rrrg.ktx2") == Rgba{204, 204, 204, 102});

  const Image image = noise(4, 4, 4);
  save(here / "a.ktx", as_data(image), {.encoding = {TexelFormat::rgba32f}});
  std::string file = here.read("a.ktx");
  file.replace(file.find("S=r,T=d"), 7, "S=l,T=u");
  CHECK(*here.texture_in(file).levels[0].texel(0, 1) == *image.texel(3, 2));

  std::uint32_t descriptor = 0;
  std::memcpy(&descriptor, &here.read("swizzle-bgr1.ktx2")[48], sizeof descriptor);
  here.patch("swizzle-bgr1.ktx2", "srgb.ktx2", 12, 37);
  here.patch("srgb.ktx2", "srgb.ktx2", descriptor + 14, '\2');
  CHECK_THAT(*load_texture({here / "srgb.ktx2"}).texture.levels[0].texel(0, 0),
             near(srgb_decode(0.2), 1e-6));
}

TEST_CASE("TGA files are read with an unused or shifted palette, and with one bit of alpha") {
  Sloppy here;
  const auto header = [](char kind, char first, char entries, char bits, char descriptor) {
    return std::string{0,    entries > 0 ? '\1' : '\0',
                       kind, first,
                       0,    entries,
                       0,    24,
                       0,    0,
                       0,    0,
                       2,    0,
                       1,    0,
                       bits, descriptor};
  };
  check_texel(here.texture_in(header(2, 0, 1, 24, 0) + "abc\0\0\0\0\x33\xFF"s).levels[0], 1, 0,
              {1, 0.2, 0, 1});
  check_texel(here.texture_in(header(1, 5, 2, 8, 0) + "abc\0\x33\xFF\5\6"s).levels[0], 1, 0,
              {1, 0.2, 0, 1});
  const Image cut_out = here.texture_in(header(2, 0, 0, 16, 1) + "\0\xFC\x1F\0"s).levels[0];
  check_texel(cut_out, 0, 0, {1, 0, 0, 1});
  check_texel(cut_out, 1, 0, {0, 0, 1, 0});
  check_texel(here.texture_in(header(2, 0, 0, 16, 1) + "\0\x7C\x1F\0"s).levels[0], 1, 0,
              {0, 0, 1, 1});
}

TEST_CASE("what is not read is named in words, with what to do") {
  const Sloppy here;
  CHECK_THAT(here.refusal("lab.psd"), says("Lab mode") && says("as RGB"));
  here.patch("astc.ktx2", "a", 12, 147);
  CHECK_THAT(here.refusal("a"), says("ETC2") && says("Export it as"));
  here.patch("zero-faces.ktx", "a", 16, std::array{0, 1, 0, 0x8C02});
  CHECK_THAT(here.refusal("a"), says("PVRTC"));
  here.patch("premultiplied-dxt2.dds", "a", 84, four_cc_of("ATCI"));
  CHECK_THAT(here.refusal("a"), says("ATC (ATCI)"));
  here.patch("premultiplied-dx10.dds", "a", 128, 40);
  CHECK_THAT(here.refusal("a"), says("depth"));
  here.write("a", "\x13\xAB\xA1\x5C" + std::string(28, '\4'));
  CHECK_THAT(here.refusal("a"), says("an ASTC file") && says("Export"));
  here.must("convert -size 8x8 xc:red a.jpg");
  here.patch("a.jpg", "a", here.read("a.jpg").find("\xFF\xC0") + 4, '\x0C');
  CHECK_THAT(here.refusal("a"), says("12-bit JPEG"));
}

TEST_CASE("Ogre's names give the faces their order") {
  const Cases here;
  CHECK_THAT(here.must("pbrbake convert ogre/*.png -o a.dds 2>&1"), !says("warning"));
  const Image faces = load_environment({here / "a.dds"}).image();
  const std::array<Rgba, 6> colours = {
      {{1, 0, 0, 1}, {0, 1, 1, 1}, {0, 1, 0, 1}, {1, 0, 1, 1}, {0, 0, 1, 1}, {1, 1, 0, 1}}};
  for (int face = 0; face < 6; ++face) check_texel(faces, 0, face * faces.width(), colours[face]);
}

TEST_CASE("a .cube table in video range runs from 64 to 940 of 1023") {
  const Cases here;
  for (const auto& [name, expected] : {std::pair{"in", std::array{0.0626, 0.2338, 0.9189}},
                                       {"out", std::array{-0.0731, 0.1605, 1.0947}}}) {
    here.must(fmt::format("pbrbake grade video-range-{}.cube -o a.dds --format rgba32f", name));
    const std::string file = here.read("a.dds");
    for (int i = 0; i < 3; ++i) {
      float red = 0;
      std::memcpy(&red, &file[128 + 16 * std::array{0, 3, 15}[i]], sizeof red);
      CHECK_THAT(red, near(expected[i], 1e-4));
    }
  }
}

TEST_CASE("only Filament's preset departs from the specification's glType") {
  const Cases here;
  here.must(
      "pbrbake prefilter sun.hdr -o ramp.ktx --size 8 --format r11g11b10f --lobe ggx --ramp "
      "filament && "
      "pbrbake prefilter sun.hdr -o preset.ktx --size 8 --preset filament && "
      "pbrbake convert preset.ktx -o converted.ktx --format r11g11b10f");
  CHECK(here.read("ramp.ktx").substr(16, 4) == raw_bytes(0x8C3B));
  CHECK(here.read("preset.ktx").substr(16, 4) == raw_bytes(0x8C3A));
  CHECK(here.read("converted.ktx").substr(16, 4) == raw_bytes(0x8C3B));
}

TEST_CASE("BC5 takes texels for normals only if they can be, and odd sizes warn of WebGL") {
  Sloppy here;
  here.fill("masks.png", {200, 100, 50}, 16);
  for (const auto& [name, red, green] :
       {std::tuple{"two-channels.png", 230, 240}, {"masks.png", 200, 100}}) {
    // Without our record, which says that it is data.
    here.must(
        fmt::format("mogrify -strip {0} && pbrbake compress {0} -o a.dds --format bc5", name));
    for (const Image& level : here.texture("a.dds").levels)
      check_texel(level, 0, 0, {red / 255.0, green / 255.0, 0, 1});
  }
  // Without our record, as if another tool had written it.
  here.must("pbrbake compress two-channels.png -o a.dds --format bc5");
  here.patch("a.dds", "b.dds", 32, 0);
  check_texel(here.texture("b.dds").levels[0], 0, 0, {230 / 255.0, 240 / 255.0, 0, 1});
  here.paint(
      "bumps.png",
      [](int x, int) { return x % 2 == 0 ? Codes{204, 128, 230} : Codes{128, 204, 230}; }, 6);
  here.must("mogrify -strip bumps.png");
  CHECK_THAT(here.must("pbrbake compress bumps.png -o a.dds --format bc5 2>&1"),
             says("WebGL") && says("WebGPU"));
  // The mean of (0.6, 0, 0.8) and (0, 0.6, 0.8), at unit length.
  CHECK_THAT(*here.texture("a.dds").levels[1].texel(0, 0),
             near(0.5 + 0.15 / std::sqrt(0.82), 4e-3));
}

}  // namespace
}  // namespace pbrbake::test
