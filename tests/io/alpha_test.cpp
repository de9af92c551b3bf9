#include "support/cases.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

Texture with_alpha(const Workspace& here, const std::string& name) {
  return load_texture({here / name}, {.keep_alpha = true}).texture;
}

TEST_CASE("a picture with transparency is flat, whatever layout its proportions have") {
  const Cases here;
  CHECK(here.converted("sprite.png") == Rgba{200, 80, 40, 0});
  for (const std::string size : {"64x32", "64x48", "48x64", "96x16", "16x96"}) {
    CAPTURE(size);
    here.must("convert -size " + size + " xc:none -fill red -draw 'circle 8,8 8,2' PNG32:a.png");
    CHECK_THAT(here.must("pbrbake convert a.png -o a.dds 2>&1"), !says("warning"));
    const Texture texture = with_alpha(here, "a.dds");
    CHECK(texture.shape == Shape::flat);
    check_texel(texture.levels[0], 8, 8, {1, 0, 0, 1});
    CHECK(texture.levels[0].texel(15, 15)[3] == 0);
  }
}

TEST_CASE("an opaque RGBA panorama, and a cross with clear corners, are environments") {
  const Workspace here;
  here.must(
      "convert -size 64x32 xc:red PNG32:panorama.png && convert -size 64x48 xc:none -fill red "
      "-draw 'rectangle 0,16 63,31' -draw 'rectangle 16,0 31,47' PNG32:cross.png");
  for (const std::string name : {"panorama.png", "cross.png"}) {
    Listener listener;
    const Texture texture = load_texture({here / name}, {}, listener.context()).texture;
    CHECK(texture.shape == (name == "cross.png" ? Shape::cube : Shape::panorama));
    CHECK(texture.levels[0].channels() == 3);
    CHECK(listener.warnings.empty());
  }
}

TEST_CASE("a cube keeps its alpha through every layout and container that has one") {
  const Cases here;
  const auto check_faces = [&](const std::string& name, int size) {
    CAPTURE(name);
    const Texture cube = with_alpha(here, name);
    REQUIRE(cube.shape == Shape::cube);
    for (int face = 0; face < 6; ++face) {
      CHECK_THAT(load_rgba(cube.levels[0], 1, face * size + 1)[3],
                 near((face + 1) * 40 / 255.0, 2e-3));
    }
  };
  here.must("pbrbake convert cube-alpha.dds -o a.dds --format rgba8");
  check_faces("a.dds", 4);
  CHECK_THAT(here.must("pbrbake compress cube-alpha.dds -o a.ktx2 2>&1"), says("bc3"));
  check_faces("a.ktx2", 4);
  here.must("pbrbake convert cube-alpha.dds -o a.ktx --size 8");
  check_faces("a.ktx", 8);
  for (const std::string name : {"a.png", "a.tga", "a.exr"}) {
    for (const std::string layout : {"hcross", "vcross", "vstrip"}) {
      here.must(fmt::format("pbrbake convert cube-alpha.dds -o {} --out-layout {}", name, layout));
      check_faces(name, 4);
    }
  }
  here.must(
      "pbrbake convert cube-alpha.dds -o f.exr --out-layout faces && pbrbake convert f_*.exr -o "
      "b.dds");
  check_faces("b.dds", 4);
  CHECK(difference(with_alpha(here, "b.dds").levels[0], with_alpha(here, "a.dds").levels[0]) <
        2e-3);
  here.must(
      "pbrbake convert cube-alpha.dds -o p.png --out-layout panorama --size 64 && pbrbake convert "
      "p.png -o c.dds --size 8");
  CHECK_THAT(with_alpha(here, "c.dds").levels[0].texel(4, 20)[3], near(120 / 255.0, 2e-3));
}

TEST_CASE("every command that drops alpha says so") {
  const Cases here;
  for (const std::string command :
       {"prefilter cube-alpha.dds -o a.dds --size 4", "prefilter sprite.png -o a.dds --size 4",
        "irradiance sprite.png -o a.json", "convert sprite.png -o a.hdr",
        "convert sprite.png -o a.jpg", "convert cube-alpha.dds -o a.dds --format bc6h",
        "compress cube-alpha.dds -o a.dds --format bc1",
        "convert cube-alpha.dds -o a.png --format rgbm"}) {
    CAPTURE(command);
    CHECK_THAT(here.must("pbrbake " + command + " 2>&1"), says("warning") && says(" alpha "));
  }
  CHECK_THAT(here.must("pbrbake irradiance sprite.png -o a.json --alpha none 2>&1"),
             !says("warning"));
  // Programs may count on three channels.
  CHECK(load_texture({here / "cube-alpha.dds"}).texture.levels[0].channels() == 3);
}

TEST_CASE("premultiplied DDS and KTX2 are divided: in codes, or in light if the format is sRGB") {
  const Cases here;
  for (const std::string name : {"-dxt2.dds", "-dxt4.dds", "-dx10.dds", ".ktx2"}) {
    CAPTURE(name);
    CHECK(here.converted("premultiplied" + name) == Rgba{205, 100, 40, 102});
    CHECK(here.converted("--alpha straight premultiplied" + name) == Rgba{82, 40, 16, 102});
  }
  here.patch("premultiplied-dx10.dds", "srgb.dds", 128, 29);
  const auto divided = [](double code) {
    return std::round(255 * srgb_encode(srgb_decode(code / 255) / 0.4));
  };
  CHECK(here.converted("srgb.dds") == Rgba{divided(82), divided(40), divided(16), 102});
  here.patch("premultiplied-dx10.dds", "clear.dds", 148 + 3, '\0');
  CHECK(here.converted("clear.dds") == Rgba{82, 40, 16, 0});
  here.patch("premultiplied-dx10.dds", "bright.dds", 148 + 3, '\x10');
  CHECK_THAT(here.must("pbrbake info bright.dds 2>&1"), says("above alpha in 1 texel"));
  here.patch("premultiplied-dx10.dds", "opaque.dds", 144, 3);
  CHECK(here.converted("opaque.dds") == Rgba{82, 40, 16, 255});
}

TEST_CASE("OpenEXR's colour is divided when it is read and multiplied when it is written") {
  const Cases here;
  check_texel(here.load_flat("premultiplied.exr"), 0, 0, {0.5, 0.25, 0.125, 0.5});
  here.must(
      "pbrbake convert premultiplied.exr -o again.exr && pbrbake convert premultiplied.exr --usage "
      "data -o data.dds");
  check_texel(here.load_with_oiiotool("again.exr"), 0, 0, {0.25, 0.125, 0.0625, 0.5});
  check_texel(here.load_flat("again.exr"), 0, 0, {0.5, 0.25, 0.125, 0.5});
  check_texel(here.load_flat("data.dds"), 0, 0, {0.25, 0.125, 0.0625, 0.5});
  CHECK_THAT(here.must("pbrbake convert sprite.png -o sprite.exr 2>&1"),
             says("alpha of 0 is lost"));
  check_texel(here.load_with_oiiotool("sprite.exr"), 0, 0, {0, 0, 0, 0});
  here.must("oiiotool premultiplied.exr -d float -o float.tif");
  check_texel(here.load_flat("float.tif"), 0, 0, {0.5, 0.25, 0.125, 0.5});
}

TEST_CASE("light under an alpha of 0 stays in OpenEXR, and an environment's is taken as stored") {
  const Workspace here;
  here.must(
      "oiiotool --pattern constant:color=3,2,1,0 8x8 4 -o flame.exr && oiiotool --pattern "
      "constant:color=3,2,1,0 32x16 4 --fill:color=3,2,1,0.01 8x8 -o render.exr && oiiotool "
      "--pattern constant:color=0.3,0.2,0.1,0.5 32x16 4 -o haze.exr && pbrbake convert flame.exr "
      "-o a.exr");
  check_texel(here.load_with_oiiotool("a.exr"), 0, 0, {3, 2, 1, 0});
  CHECK_THAT(here.must("pbrbake convert render.exr -o a.dds 2>&1"), says("alpha is dropped"));
  CHECK_THAT(statistics(with_alpha(here, "a.dds")).max[0], near(3, 1e-3));
  check_texel(load_environment({here / "haze.exr"}).image(), 0, 0, {0.3, 0.2, 0.1, 1});
}

TEST_CASE("lint and wet take a premultiplied albedo for the colour that it shows") {
  const Cases here;
  // Stored, these would be too dark.
  here.must(
      "mkdir m && oiiotool --pattern constant:color=0.01,0.01,0.01,0.1 8x8 4 -o m/a_albedo.exr && "
      "convert -size 8x8 xc:'rgba(60,60,60,0.2)' -define webp:lossless=true m/b_albedo.webp");
  CHECK(here.faults_of({.paths = {"m"}}).empty());
  here.fill("m/a_roughness.png", {255}, 8);
  here.must("pbrbake wet m/a_albedo.exr -o wet");
  const float wet = *here.load_flat("wet/a_albedo.exr").texel(0, 0);
  CHECK((wet > 0.01 && wet < 0.09));
  CHECK_THAT(*here.load_with_oiiotool("wet/a_albedo.exr").texel(0, 0), near_ratio(0.1 * wet, 1e-3));
}

TEST_CASE("WebP has straight alpha, as ImageMagick reads it") {
  const Cases here;
  CHECK(here.converted("translucent.webp") == Rgba{200, 80, 40, 102});
  save(here / "in.png", as_data(picture(21, 13)));
  for (const std::string how : {"-quality 80", "-define webp:lossless=true", "-alpha off"}) {
    here.must("convert in.png " + how + " a.webp && convert a.webp back.png");
    CHECK(difference(here.load_flat("a.webp"), here.load_flat("back.png")) < 1e-6);
  }
  here.must(
      "head -c 100 a.webp > cut.webp && convert -size 4x4 xc:red xc:blue -define "
      "webp:lossless=true moving.webp");
  CHECK_THAT(here.run("pbrbake info cut.webp").err, says("cut off"));
  CHECK(here.converted("moving.webp") == Rgba{255, 0, 0, 255});
}

TEST_CASE("a TGA file is opaque if it says so, unless it only states no bits for real alpha") {
  const Cases here;
  CHECK(here.converted("no-alpha-bits.tga") == Rgba{200, 80, 40, 255});
  CHECK(here.converted("no-alpha-extension.tga") == Rgba{200, 80, 40, 255});
  here.patch("no-alpha-bits.tga", "real.tga", 18 + 7, '\x50');
  CHECK(here.converted("real.tga")[3] == 0);
  here.patch("no-alpha-extension.tga", "denied.tga", 18 + 7, '\x50');
  CHECK_THAT(here.must("pbrbake info denied.tga 2>&1"), says("--alpha straight"));
  CHECK(here.converted("denied.tga")[3] == 255);
  CHECK(here.converted("denied.tga --alpha straight")[3] == 0);
  here.must(
      "mkdir m && convert -size 4x4 xc:black PNG32:m/a_albedo.png && cp no-alpha-bits.tga "
      "m/b_albedo.tga");
  CHECK_THAT(here.run("pbrbake lint m 2>&1").out, says("2 materials") && !says("hide every texel"));
}

}  // namespace
}  // namespace pbrbake::test
