#include "core/colour.h"
#include "corpus/corpus.h"
#include "pbrbake/compare.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

namespace fs = std::filesystem;

Image as_rgba(const Image& image) {
  Image rgba(image.width(), image.height(), 4);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      for (int c = 0; c < 4; ++c) rgba.texel(x, y)[c] = load_rgba(image, x, y)[c];
    }
  }
  return rgba;
}

double rms_between(const Texture& texture, const Texture& reference) {
  return compare(texture, reference).levels[0].rms;
}

TEST_CASE("all of PngSuite has the 16-bit values that ImageMagick finds, whatever its gamma") {
  const fs::path data = corpus();
  const Workspace here;
  int count = 0;
  for (const fs::path& file : fs::directory_iterator(data / "pngsuite")) {
    if (file.extension() != ".png") continue;
    const Image ours = as_rgba(here.load_flat(file));
    const std::string theirs = here.must("convert '" + file.string() +
                                         "' -set colorspace sRGB -depth 16 -endian LSB RGBA:-");
    REQUIRE(theirs.size() == 2 * ours.values().size());
    int wrong = 0;
    for (std::size_t i = 0; i < ours.values().size(); ++i) {
      wrong += std::lround(65535 * ours.values()[i]) !=
                       static_cast<unsigned char>(theirs[2 * i]) +
                           256 * static_cast<unsigned char>(theirs[2 * i + 1])
                   ? 1
                   : 0;
    }
    CAPTURE(file);
    CHECK(wrong == 0);
    ++count;
  }
  CHECK(count > 150);
}

TEST_CASE("OpenEXR's cube and lat-long maps of one scene agree") {
  const fs::path data = corpus();
  const auto small = [&](const char* name, bool mirror) {
    return convert(load_texture({data / "cube-exr" / name}).texture,
                   {.shape = Shape::cube, .size = 64, .adjustment = {mirror}});
  };
  const Texture cube = small("OrientationCube.exr", false);
  CHECK(rms_between(small("OrientationLatLong.exr", false), cube) < 0.05);
  CHECK(rms_between(small("OrientationLatLong.exr", true), cube) > 0.15);
}

TEST_CASE("OpenEXR's picture is the same in RGB, in XYZ and in luminance and chroma") {
  const fs::path data = corpus();
  const auto coarse = [&](const char* name) {
    return as_texture(Shape::flat,
                      with_mips(load_texture({data / "openexr" / name}).texture).levels[3]);
  };
  CHECK(rms_between(coarse("XYZ.exr"), coarse("Rec709.exr")) < 0.003);
  CHECK(rms_between(coarse("Rec709_YC.exr"), coarse("Rec709.exr")) < 0.05);
}

TEST_CASE("OpenEXR's windows, ranges and levels read as OpenImageIO reads them") {
  const fs::path data = corpus();
  const Workspace here;
  int count = 0;
  for (const fs::path& file : fs::directory_iterator(data / "openexr")) {
    const std::string name = file.filename();
    if (file.extension() != ".exr") continue;
    CAPTURE(name);
    const Image ours = load_texture({file}, {.usage = Usage::data}).texture.levels[0];
    CHECK(std::ranges::all_of(ours.values(), [](float value) { return std::isfinite(value); }));
    if (name == "Flowers.exr" || name == "Rec709_YC.exr") continue;  // It cannot read chroma.
    here.must("oiiotool '" + file.string() +
              "' --croptofull --origin +0+0 --fullpixels -o theirs.exr");
    CHECK(difference(
              ours,
              load_texture({here / "theirs.exr"}, {.usage = Usage::data}).texture.levels[0]) == 0);
    ++count;
  }
  CHECK(count >= 27);
}

TEST_CASE("libtiff's files read as ImageMagick reads them, and LogLuv keeps its range") {
  const fs::path data = corpus();
  const Workspace here;
  int count = 0;
  for (const fs::path& file : fs::directory_iterator(data / "oiio/tiff")) {
    if (file.extension() != ".tif" || file.stem() == "off_luv32") continue;
    CAPTURE(file);
    here.must("convert '" + file.string() + "' -colorspace sRGB PNG64:theirs.png");
    Image ours = as_rgba(here.load_flat(file));
    const Image theirs = here.load_flat("theirs.png");
    for (std::size_t i = 0; i < ours.values().size(); ++i) {
      if (theirs.values()[i | 3] == 0 && i % 4 < 3)
        ours.values()[i] = theirs.values()[i];  // It blackens these.
    }
    CHECK(difference(ours, theirs) < 0.005);
    ++count;
  }
  CHECK(count >= 13);
  // libtiff's own bytes are the square roots of the light, up to 1.
  here.must("tiff2rgba '" + (data / "oiio/tiff/off_luv32.tif").string() + "' theirs.tif");
  Image ours = load_texture({data / "oiio/tiff/off_luv32.tif"}).texture.levels[0];
  CHECK(std::ranges::max(ours.values()) > 10);
  for (float& value : ours.values()) value = std::sqrt(std::min(value, 1.0F));
  CHECK(difference(ours, channels_of(here.load_flat("theirs.tif"), 3)) < 0.005);
}

TEST_CASE("BC7 in zstd has its original's cube, and swizzled DXT5 its original's colours") {
  const fs::path data = corpus();
  const auto cube = [&](const char* name) {
    return convert(load_texture({data / "cube-bevy" / name}).texture, {.size = 32, .levels = 1});
  };
  CHECK(rms_between(cube("Ryfjallet_cubemap_bc7.ktx2"), cube("Ryfjallet_cubemap.png")) < 0.03);
  const Workspace here;
  const auto mean = [&](const char* name) {
    return statistics(as_data(here.load_flat(data / "oiio/dds" / name))).mean;
  };
  for (const auto& [name, like] :
       {std::pair("dds_bc7.dds", "dds_rgba8.dds"), {"dds_bc3ycocg.dds", "dds_bc3rxgb.dds"}}) {
    for (int c = 0; c < 3; ++c) CHECK_THAT(mean(name).at(c), near(mean(like).at(c), 0.015));
  }
  for (const std::string name : {"dds_bc3rxgb.dds", "dds_bc3nm.dds"}) {
    const std::string file = data / "oiio/dds" / name;
    CHECK(difference(channels_of(here.load_flat(file), 2),
                     channels_of(here.load_with_oiiotool(file), 2)) < 1.5 / 255);
  }
  for (const fs::path& file : fs::directory_iterator(data / "oiio/dds")) {
    if (file.extension() == ".dds") CHECK(error_of([&] { return load_texture({file}); }).empty());
  }
}

TEST_CASE("a published gain-map JPEG has the light that its whole gain gives") {
  const fs::path data = corpus();
  const Image image =
      load_texture({data / "gainmap/memorial.jpg"}, {.layout = Layout::flat}).texture.levels[0];
  std::array<double, 3> mean{};
  float peak = 0;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      for (int c = 0; c < 3; ++c) {
        mean[c] += image.texel(x, y)[c] / (1.0 * image.width() * image.height());
        peak = std::max(peak, image.texel(x, y)[c]);
      }
    }
  }
  CHECK(mean[0] == Approx(0.362).margin(0.001));
  CHECK(mean[1] == Approx(0.275).margin(0.001));
  CHECK(mean[2] == Approx(0.221).margin(0.001));
  CHECK(peak == Approx(199).margin(0.5));
}

}  // namespace
}  // namespace pbrbake::test
