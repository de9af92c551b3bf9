#include <turbojpeg.h>
#include "support/catch.h"
#include "support/photoshop.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

/// RGBA in whole codes, with colour under zero alpha.
Image sprite() {
  Image image = picture(21, 13);
  for (float& value : image.values()) value = std::round(value * 255) / 255;
  for (int x = 0; x < 21; ++x) image.texel(x, 3)[3] = 0;
  return image;
}

struct WithSprite : Workspace {
  WithSprite() { save(*this / "in.png", as_data(sprite())); }
};

TEST_CASE(
    "ImageMagick's PNG, TGA, TIFF and PSD files give the stored values, under zero alpha too") {
  const WithSprite here;
  for (const std::string how :
       {"-interlace PNG PNG32:a", "-set gamma 1 PNG64:a", "-orient TopLeft -compress RLE TGA:a",
        "-flip -orient BottomLeft TGA:a", "-orient TopLeft TGA:a", "-compress LZW TIFF:a",
        "-define tiff:endian=msb -depth 16 -interlace plane TIFF:a",
        "-define tiff:alpha=unspecified TIFF:a", "-define tiff:tile-geometry=16x16 TIFF:a"}) {
    CAPTURE(how);
    here.must("convert in.png " + how);
    CHECK(difference(here.load_flat("a"), sprite()) < 1e-6);
  }
  for (const std::string how :
       {"-orient TopLeft -compress RLE TGA:a", "-compress RLE PSD:a", "-depth 16 PSD:a", "PSB:a"}) {
    CAPTURE(how);
    here.must("convert in.png -channel R -separate +channel " + how);
    CHECK(difference(channels_of(here.load_flat("a"), 1), channels_of(sprite(), 1)) < 1e-6);
  }
  here.must("convert in.png -flop -orient TopLeft TGA:a");
  std::string mirrored = here.read("a");
  mirrored[17] |= 16;
  here.write("a", mirrored);
  CHECK(difference(here.load_flat("a"), sprite()) < 1e-6);
}

TEST_CASE("Photoshop's alpha channel is kept, and its transparency is taken off white or black") {
  const WithSprite here;
  for (const PsdKind kind :
       {PsdKind{}, {.bits = 16, .packed = false}, {.bits = 32, .large = true}}) {
    here.write("a.psd", psd_file(sprite(), kind));
    CHECK(difference(here.load_flat("a.psd"), sprite()) < 1e-6);
    // Our writer of test files is checked against another reader.
    if (kind.bits < 32) {
      CHECK(difference(channels_of(here.load_with_oiiotool("a.psd"), 3), channels_of(sprite(), 3)) <
            1e-6);
    }
  }
  Image glass(1, 1, 4);
  std::ranges::copy(std::array{0.6F, 0.8F, 1.0F, 0.5F}, glass.values().begin());
  here.write("a.psd", psd_file(glass, {.bits = 16, .transparent = true}));
  CHECK_THAT(here.load_flat("a.psd").texel(0, 0)[0], near(0.2, 1e-4));
  here.write("a.psd", psd_file(glass, {.merged = false}));
  CHECK_THAT(error_of([&] { return here.load_flat("a.psd"); }), says("Maximize Compatibility"));

  here.must("oiiotool --pattern constant:color=0.1,0.2,0.3,0.5 2x2 4 -d uint16 -o over_black.tif");
  CHECK_THAT(here.load_flat("over_black.tif").texel(0, 0)[2], near(0.6, 1e-4));
}

TEST_CASE("JPEG is read when progressive, grey or CMYK") {
  const WithSprite here;
  here.must(
      "convert in.png -alpha off -quality 95 plain.jpg && convert in.png -alpha off -quality 95 "
      "-interlace JPEG progressive.jpg && convert -size 8x8 xc:'gray(102)' grey.jpg");
  CHECK(difference(here.load_flat("progressive.jpg"), here.load_flat("plain.jpg")) == 0);
  CHECK_THAT(here.load_flat("grey.jpg").texel(3, 3)[0], near(0.4, 1e-6));
  // As Photoshop stores them, 255 is no ink.
  std::vector<unsigned char> inks;
  for (int i = 0; i < 64; ++i) inks.insert(inks.end(), {255, 153, 51, 204});
  const std::unique_ptr<void, int (*)(tjhandle)> encoder(tjInitCompress(), tjDestroy);
  std::string jpeg(tjBufSize(8, 8, TJSAMP_444), '\0');
  auto* start = reinterpret_cast<unsigned char*>(jpeg.data());
  unsigned long size = jpeg.size();
  REQUIRE(tjCompress2(encoder.get(), inks.data(), 8, 0, 8, TJPF_CMYK, &start, &size, TJSAMP_444,
                      100, TJFLAG_NOREALLOC) == 0);
  here.write("cmyk.jpg", jpeg.substr(0, size));
  for (int c = 0; c < 3; ++c)
    CHECK_THAT(here.load_flat("cmyk.jpg").texel(3, 3)[c], near(0.8 * (1 - 0.4 * c), 0.01));
}

TEST_CASE("Radiance's other header lines change nothing, but for XYZE and COLORCORR") {
  const Workspace here;
  const auto green = [&](const std::string& header) {
    here.write("a.hdr", header + "\n\n-Y 1 +X 1\n\x7A\x80\x8B\x81");
    return here.load_flat("a.hdr").texel(0, 0)[1];
  };
  CHECK(green("#?RADIANCE\n#?RADIANCE\n# EXPOSURE=9\nGAMMA=2.2\nPRIMARIES=0 0 0 0 0 0 0 "
              "0\nFORMAT=32-bit_rle_rgbe") == 1);
  CHECK(green("#?RGBE\nPRIMARIES= 0.6400 0.3300 0.2900 0.6000 0.1500 0.0600 0.3333 0.3333") == 1);
  CHECK(green("#?RADIANCE\nCOLORCORR= 1 4 1") == 0.25);
  // These three are the white of D65.
  CHECK_THAT(green("#?RADIANCE\nFORMAT=32-bit_rle_xyze"), near(1, 0.01));
  CHECK_THAT(here.load_flat("a.hdr").texel(0, 0)[0], near(1, 0.015));
  save(here / "narrow.hdr", as_texture(Shape::flat, noise(7, 2)));
  CHECK(here.read("narrow.hdr").size() ==
        here.read("narrow.hdr").find("+X 7\n") + 5 + std::size_t{4} * 14);
}

TEST_CASE("a vertical cross is told by its seams, and a flag settles one that has none") {
  const Workspace here;
  const Image cube = paint(Shape::cube, 16, [](Vec3 d) { return Vec3{2 + d.x, 2 + d.y, 2 + d.z}; });
  save(here / "turned.exr", as_texture(Shape::cube, cube),
       {.encoding = {.format = TexelFormat::rgba32f}, .layout = Layout::vcross});
  here.must(
      "oiiotool turned.exr --cut 16x16+16+48 --rotate180 turned.exr --paste +16+48 -o upright.exr");
  for (const auto& [name, layout] :
       {std::pair("turned.exr", Layout::vcross), {"upright.exr", Layout::vcross_upright}}) {
    Listener listener;
    const LoadedTexture loaded = load_texture({here / name}, {}, listener.context());
    CHECK(loaded.layout == layout);
    CHECK(difference(loaded.texture.levels[0], cube) == 0);
    CHECK(listener.warnings.empty());
  }
  save(here / "noise.exr", as_texture(Shape::cube, noise(16, 96)),
       {.layout = Layout::vcross_upright});
  CHECK_THAT(here.run("pbrbake info noise.exr").err, says("--layout vcross-upright"));
  CHECK(
      difference(load_environment({here / "noise.exr"}, {.layout = Layout::vcross_upright}).image(),
                 noise(16, 96)) < 1e-3);
}

TEST_CASE("a panorama may be a few texels off 2:1") {
  const Workspace here;
  for (const auto& [width, height, fits] :
       {std::tuple(512, 253, true), {509, 256, true}, {512, 288, false}}) {
    save(here / "a.hdr", as_texture(Shape::flat, Image(width, height)));
    CHECK((load_texture({here / "a.hdr"}).texture.shape == Shape::panorama) == fits);
  }
}

TEST_CASE("a file is read by its content, whatever its name") {
  const Workspace here;
  here.must(
      "oiiotool --pattern noise:type=uniform:min=0:max=1 16x8 3 -o a.hdr -o a.exr -d uint8 -o "
      "a.png -o a.jpg -o a.tga -o a.tif -o a.bmp -d half --compression dwaa -o b.exr && pbrbake "
      "compress a.png -o a.dds");
  for (const std::string& name : here.files()) {
    for (const std::string other : {"небо 空 (1).HDR", "x.png", "x.tif", "none"}) {
      CAPTURE(name, other);
      here.write(other, here.read(name));
      CHECK(difference(here.load_flat(other), here.load_flat(name)) == 0);
    }
  }
}

TEST_CASE("a PSD's palette is looked up") {
  const Workspace here;
  std::string palette(768, '\0');
  palette[256 + 255] = 51;
  Image indices(1, 1, 1);
  indices.values()[0] = 1;
  here.write("a.psd", psd_file(indices, {}).replace(25, 5, std::string{2, 0, 0, 3, 0} + palette));
  CHECK(here.load_flat("a.psd").texel(0, 0)[1] == 0.2F);
}

TEST_CASE("materials take scaled files and signed normals as they take plain ones") {
  const Workspace here;
  here.must(
      "oiiotool --pattern constant:color=0.5,0.25,0.125 4x4 3 -o albedo.exr --pattern "
      "constant:color=-0.6,0,0.8 4x4 3 -o normal.exr");
  for (const std::string how :
       {"--format rgba8 --range-scale 4 -o a.dds", "--format rgbm --range-scale 2 -o a.png"}) {
    here.must("pbrbake convert albedo.exr " + how +
              " && pbrbake material --map normal=normal.exr --mips dds --format rgba16f -o out "
              "--map albedo=" +
              how.substr(how.size() - 5));
    const Image albedo = here.load_flat(here.must("ls out/* | grep -v normal | tr -d '\\n'"));
    CHECK_THAT(albedo.texel(0, 0)[0], near(0.5, 0.01));
    CHECK_THAT(here.load_flat(here.must("ls out/*normal* | tr -d '\\n'")).texel(0, 0)[0],
               near(0.2, 1e-3));
    here.must("rm -r out");
  }
  CHECK_THAT(load_texture({here / "normal.exr"}, {.usage = Usage::normal})
                 .texture.levels[0]
                 .texel(0, 0)[0],
             near(0.2, 1e-3));
}

TEST_CASE("a map with a panorama's proportions is flat if its name says what it is") {
  const Workspace here;
  here.must(
      "oiiotool --pattern constant:color=0.5,0.5,1 64x32 3 -o old_metal.hdr -d uint8 -o "
      "trim_normal.png -o trim_roughness.png -o sky.png");
  for (const auto& [arguments, shape] :
       {std::pair<std::string, Shape>{"trim_normal.png", Shape::flat},
        {"trim_roughness.png", Shape::flat},
        {"trim_normal.png --usage colour", Shape::cube},
        {"trim_normal.png --layout panorama", Shape::cube},
        {"old_metal.hdr", Shape::cube},
        {"sky.png", Shape::cube}}) {
    CAPTURE(arguments);
    here.must("pbrbake convert -o a.dds --format rgba16f " + arguments);
    const Texture texture = load_texture({here / "a.dds"}).texture;
    CHECK(texture.shape == shape);
    if (shape == Shape::flat) CHECK_THAT(texture.levels[0].texel(0, 0)[0], near(128.0 / 255, 1e-3));
  }
}

TEST_CASE("wetted and mended copies of scaled files hold the values that those stand for") {
  const Workspace here;
  here.must(
      "mkdir in && oiiotool --pattern constant:color=0.5,0.5,0.5 4x4 3 -o grey.exr --pattern "
      "constant:color=1.5,1.5,1.5 4x4 3 -o white.exr --pattern constant:color=0.1 4x4 1 -d uint8 "
      "-o in/wall_smoothness.png");
  for (const std::string format : {"rgba8", "rgbm"}) {
    CAPTURE(format);
    const std::string stored = " --range-scale 2 -o in/wall_albedo.png --format " + format;
    here.must("pbrbake convert grey.exr" + stored);
    CHECK_THAT(here.run("pbrbake wet in -o wet").err, says("stands in for a scaled png file"));
    CHECK_THAT(here.load_with_oiiotool("wet/wall_albedo.exr").texel(0, 0)[0], near(0.1, 0.003));
    here.must("pbrbake convert white.exr" + stored + " && pbrbake lint in --fix -o fixed");
    // The valid range ends at the code 243.
    CHECK_THAT(here.load_with_oiiotool("fixed/wall_albedo.exr").texel(0, 0)[0], near(0.896, 0.01));
    here.must("rm -r wet fixed");
  }
}

}  // namespace
}  // namespace pbrbake::test
