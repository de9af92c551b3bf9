#include "support/cases.h"
#include "support/gain_maps.h"

namespace pbrbake::test {
namespace {

Image light_of(const Workspace& here, const std::string& arguments) {
  here.must("pbrbake convert --layout flat --format rgba32f -o light.dds " + arguments);
  return here.load_flat("light.dds");
}

TEST_CASE("a transfer decodes each engine's HDR in four bytes by that engine's formula") {
  const Cases here;
  check_texel(light_of(here, "rgbm.png --transfer rgbm"), 0, 0, {256, 92.16, 10.24, 1});
  check_texel(light_of(here, "rgbm.png --transfer rgbm"), 0, 7, {10.24, 3.686, 0.4096, 1});
  check_texel(light_of(here, "rgbm.png --transfer rgbm --transfer-scale 64"), 0, 0,
              {64, 23.04, 2.56, 1});
  check_texel(light_of(here, "rgbm.png --transfer rgbm-linear"), 0, 0, {16, 9.6, 3.2, 1});
  here.fill("a.png", {153, 153, 153, 130});
  const double c = 0.6;
  const double a = 130 / 255.0;
  for (const auto& [name, value] : {std::pair{"rgbm-gamma", std::pow(5 * c * a, 2.2)},
                                    {"rgbd", std::pow(c, 2.2) / a},
                                    {"rgbd-linear", c / a},
                                    {"rgbe", 153 / 64.0},
                                    {"rgbp", std::pow(c * (8 - 7 * a), 2)}}) {
    CAPTURE(name);
    check_texel(light_of(here, std::string("a.png --transfer ") + name), 0, 0,
                {value, value, value, 1});
  }
  // The floats 1, 2 and 4 are 0x3C0, 0x400 and 0x220.
  here.fill("b.png", {0xC0, 0x03, 0x20, 0x88});
  check_texel(light_of(here, "b.png --transfer r11g11b10f"), 0, 0, {1, 2, 4, 1});
  CHECK_THAT(here.must("pbrbake info rgbm.png --transfer rgbm"), says("panorama"));
  CHECK_THAT(here.must("pbrbake irradiance rgbm.png -o a.json 2>&1"), says("--transfer"));
  CHECK_THAT(here.run("pbrbake info sun.hdr --transfer rgbm").err, says("has floats"));
}

TEST_CASE("a .env file with WebP faces is read") {
  const Cases here;
  const Texture cube = load_texture({here / "webp.env"}).texture;
  REQUIRE(cube.levels.size() == 3);
  const std::array faces = {1.0, 3.0, 5.0, 15.0, 17.0, 51.0};
  for (int face = 0; face < 6; ++face)
    check_texel(cube.levels[1], 0, 2 * face, {faces[face], faces[face], faces[face], 1});
}

TEST_CASE(
    "an Ultra HDR JPEG gives the light of its whole gain, unless --transfer asks for its base") {
  const Cases here;
  const Image image = load_environment({here / "gain-map.jpg"}).image();
  for (int i = 0; i < 4; ++i) {
    CHECK_THAT(*image.texel(8 + 16 * i, 8),
               near_ratio(std::array{1.0, 4.047, 16.23, 64.98}[i], 2e-3));
    CHECK_THAT(*image.texel(8 + 16 * i, 24),
               near_ratio(std::array{0.216, 0.910, 3.688, 14.80}[i], 2e-3));
  }
  CHECK(*light_of(here, "gain-map.jpg --transfer srgb").texel(56, 8) == 1);
}

TEST_CASE("a gain map's numbers are read from XMP in any form, and from ISO 21496-1") {
  const Workspace here;
  const auto check = [&](const std::string& file, Rgba expected) {
    here.write("a.jpg", file);
    Listener listener;
    check_texel(load_texture({here / "a.jpg"}, {}, listener.context()).texture.levels[0], 9, 9,
                expected);
    return listener.warnings;
  };
  const auto grey = [](double value) { return Rgba{value, value, value, 1}; };
  CHECK(check(adobe_gain_map("g:GainMapMax='10'"), grey(4 * 65 / 64.0 - 1 / 64.0)).empty());
  check(
      adobe_gain_map(
          R"(g:GainMapMin="-1" g:GainMapMax="49" g:Gamma="0.5" g:OffsetSDR="0.5" g:OffsetHDR="1")"),
      grey(2));
  check(adobe_gain_map("g:OffsetSDR='0'",
                       "<g:OffsetHDR> 0 </g:OffsetHDR><g:GainMapMax>\n<rdf:Seq><rdf:li>5</rdf:li>\n"
                       "<rdf:li>10</rdf:li><rdf:li>15</rdf:li></rdf:Seq></g:GainMapMax>"),
        {2, 4, 8, 1});
  CHECK(check(adobe_gain_map("g:GainMapMax='10' g:BaseRenditionIsHDR='True'"), grey(1)).empty());

  check(iso_gain_map('\x40', {0, 1, 4, 1, -2, 2, 49, 1, 1, 2, 1, 2, 1, 1}), grey(2));
  check(iso_gain_map('\xC8', {2, 0, 8, 0, 10, 2, 0, 0, 0, 20, 2, 0, 0, 0, 30, 2, 0, 0}),
        {2, 4, 8, 1});
  check(iso_gain_map('\x48', {1, 4, 0, 0, 10, 1, 0, 0}), grey(1));

  const std::string apple = "<d xmlns:A='http://ns.apple.com/HDRGainMap/1.0/'>";
  const std::string index = app_segment(2, std::string("MPF") + '\0');
  check(gain_map_file(index,
                      xmp_segment(apple + "<A:HDRGainMapHeadroom>5</A:HDRGainMapHeadroom></d>")),
        grey(1 + 4 * std::pow(0.2, 1.961)));

  for (const std::string& file :
       {gain_map_file(index, xmp_segment(apple)), adobe_gain_map(""),
        adobe_gain_map("g:GainMapMax='1e9'"), iso_gain_map('\x40', {0, 1}),
        iso_gain_map('\x48', {0, 0, 4, 0, 10, 1, 0, 0}), grey_jpeg(16, 3, 255, iso_segment(""))}) {
    CHECK_THAT(error_of([&] { return check(file, grey(1)); }),
               says("gain map") && says("cannot be used"));
  }
  // A second picture that is no gain map.
  CHECK(check(gain_map_file(index, ""), grey(1)).empty());
}

}  // namespace
}  // namespace pbrbake::test
