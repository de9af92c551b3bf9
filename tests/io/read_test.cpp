#include <cfloat>

#include "support/catch.h"
#include "support/photoshop.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

using namespace std::string_literals;

template <typename Value>
std::string bytes_of(const std::vector<Value>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)};
}

/// A 2×2 picture whose red is 1, 2, 3, 4 in the order stored.
std::string radiance(const std::string& header, const std::string& size) {
  return "#?RADIANCE\n" + header + "\n" + size + "\n" + "\1\0\0\x88\2\0\0\x88\3\0\0\x88\4\0\0\x88"s;
}

std::vector<float> reds(const Image& image) {
  std::vector<float> values;
  for (std::size_t i = 0; i < image.values().size(); i += image.channels())
    values.push_back(image.values()[i]);
  return values;
}

/// Makes a small picture with OpenImageIO.
void make(const Workspace& here, const std::string& arguments, int channels = 3) {
  here.must("oiiotool --no-autopremult --pattern noise:type=uniform:min=0.1:max=1 24x10 " +
            std::to_string(channels) + " " + arguments);
}

TEST_CASE("files written by OpenImageIO are read as it reads them") {
  const Workspace here;
  const auto check = [&](const std::string& arguments, const std::string& name, int channels,
                         double margin = 1e-6) {
    CAPTURE(arguments, name, channels);
    make(here, arguments + " -o " + name, channels);
    const LoadOptions as_stored{
        .layout = Layout::flat, .transfer = Transfer::linear, .alpha = Alpha::straight};
    CHECK(difference(load_texture({here / name}, as_stored).texture.levels[0],
                     here.load_with_oiiotool(name)) <= margin);
  };
  check("", "a.hdr", 3);
  check("-d uint8", "a.png", 4);
  check("-d uint16", "b.png", 3);
  check("-d uint16", "c.png", 1);
  check("--compression rle", "a.tga", 4);
  check("--compression none", "b.tga", 3);
  check("--attrib jpeg:subsampling 4:4:4", "a.jpg", 3, 0.012);  // Decoders round differently.
  check("-d uint16", "a.tif", 3);
  check("-d half --compression piz", "a.exr", 4);
  check("-d float --compression zip", "b.exr", 3);
  check("-d half --compression dwaa", "c.exr", 3);
  check("-d half --tile 16 16", "d.exr", 3);
  check("-d half --chnames Y", "e.exr", 1);
  check("-d half --attrib openexr:lineOrder decreasingY", "f.exr", 3);
}

TEST_CASE("an EXR's picture is its display window") {
  const Workspace here;
  here.must("oiiotool --pattern constant:color=1,1,1 2x1+1+1 3 --fullsize 4x2+0+0 -o a.exr");
  CHECK(reds(here.load_flat("a.exr")) == std::vector<float>{0, 0, 0, 0, 0, 1, 1, 0});
}

TEST_CASE("integer colour is sRGB unless told otherwise and alpha never is") {
  const Workspace here;
  here.must(
      "oiiotool --no-autopremult --pattern constant:color=0.4,0.4,0.4,0.4 3x3 4 --attrib "
      "oiio:UnassociatedAlpha 1 -d uint8 -o a.png "
      "-d uint16 -o b.png -o c.tif");
  for (const char* name : {"a.png", "b.png", "c.tif"}) {
    const Image image = load_texture({here / name}).texture.levels[0];
    CHECK_THAT(image.texel(0, 0)[0], near(0.132868, 1e-6));
    CHECK_THAT(image.texel(0, 0)[3], near(0.4, 1e-6));
    CHECK_THAT(here.load_flat(name, Transfer::linear).texel(0, 0)[0], near(0.4, 1e-6));
  }
}

TEST_CASE("Radiance files are read in every scan order") {
  const Workspace here;
  const std::vector<std::pair<std::string, std::vector<float>>> orders = {
      {"-Y 2 +X 2", {1, 2, 3, 4}},
      {"+Y 2 +X 2", {3, 4, 1, 2}},
      {"-Y 2 -X 2", {2, 1, 4, 3}},
      {"+X 2 -Y 2", {1, 3, 2, 4}},
      {"-X 2 +Y 2", {4, 2, 3, 1}}};
  for (const auto& [size, expected] : orders) {
    here.write("a.hdr", radiance("", size));
    CHECK(reds(here.load_flat("a.hdr")) == expected);
  }
}

TEST_CASE("Radiance headers may be untidy and exposure and old runs are undone") {
  const Workspace here;
  here.write("a.hdr",
             "\xEF\xBB\xBF" + radiance("# note\r\nEXPOSURE= 4\r\nEXPOSURE=0.5\r\n", "-Y 2 +X 2"));
  CHECK(reds(here.load_flat("a.hdr")) == std::vector<float>{0.5, 1, 1.5, 2});
  here.write("b.hdr", "#?RGBE\n\n-Y 1 +X 4\n\5\0\0\x88\1\1\1\2\7\0\0\x88"s);
  CHECK(reds(here.load_flat("b.hdr")) == std::vector<float>{5, 5, 5, 7});
}

TEST_CASE("PFM rows run upwards in either byte order") {
  const Workspace here;
  here.write("little.pfm", "PF\n1 2\n-1.0\n" + bytes_of<float>({1, 0, 0, 2, 0, 0}));
  here.write("big.pfm", "Pf\r\n1 2\r\n1.0\r\n\x3F\x80\0\0\x40\0\0\0"s);
  CHECK(reds(here.load_flat("little.pfm")) == std::vector<float>{2, 1});
  CHECK(reds(here.load_flat("big.pfm")) == std::vector<float>{2, 1});
}

TEST_CASE("NaN and negative and infinite texels are repaired and counted") {
  const Workspace here;
  here.write("a.pfm",
             "Pf\n7 1\n-1\n" + bytes_of<float>({NAN, -1, -INFINITY, -2, INFINITY, INFINITY, 5}));
  Listener listener;
  const Image image = load_texture({here / "a.pfm"}, {}, listener.context()).texture.levels[0];
  CHECK(reds(image) == std::vector<float>{0, 0, 0, 0, FLT_MAX, FLT_MAX, 5});
  CHECK_THAT(listener.warnings, says("a.pfm: 1 NaN") && says("3 negative") && says("2 infinite"));

  here.must("oiiotool --pattern constant:color=1e9,1,1 1x1 3 -d half -o a.exr");
  CHECK(reds(here.load_flat("a.exr")) == std::vector<float>{65504});
}

TEST_CASE("a file cut off at any length is refused by name") {
  const Workspace here;
  here.must(
      "oiiotool --pattern noise:type=uniform 8x3 3 -o a.hdr -o a.png -o a.jpg -o a.exr -o a.tga "
      "--compression none -o b.tga");
  here.write("a.pfm", "PF\n1 2\n-1.0\n" + bytes_of<float>({1, 2, 3, 4, 5, 6}));
  here.write("a.psd", psd_file(noise(3, 2), {}));
  here.must(
      "oiiotool a.exr -d half --compression piz -o piz.exr --compression dwaa -o dwa.exr --tile 16 "
      "16 -o tiles.exr && convert a.png -strip a.tif && convert a.png -interlace JPEG b.jpg && "
      "convert a.png -strip PNG8:b.png");
  for (const char* name : {"a.dds", "a.ktx", "a.ktx2"})
    save(here / name, as_texture(Shape::cube, noise(2, 12)));
  here.must("pbrbake prefilter a.dds --size 1 -o a.env");
  for (const std::string& name : here.files()) {
    const std::string whole = here.read(name);
    const Image image = load_texture({here / name}).texture.levels[0];
    for (std::size_t length = 0; length < whole.size(); ++length) {
      CAPTURE(name, length);
      here.write("cut" + name, whole.substr(0, length));
      Image loaded;
      const std::string error =
          error_of([&] { loaded = load_texture({here / ("cut" + name)}).texture.levels[0]; });
      // These end in notes that no texel depends on.
      if ((name.ends_with("tga") || name.ends_with("tif")) && difference(loaded, image) == 0)
        continue;
      CHECK_THAT(error, says("cut" + name));
    }
  }
}

TEST_CASE("cut-off files that OpenImageIO would pad are refused") {
  const Workspace here;
  make(here,
       "--resize 200x100 -d uint8 --compression none -o a.tif --compression zip -o b.tif "
       "--compression lzw -o c.tif -d half --compression dwaa -o a.exr");
  save(here / "a.dds", as_texture(Shape::flat, noise(8, 8)));
  here.write("a.dds", here.read("a.dds").replace(84, 4, "DXT1").substr(0, 128 + 4 * 8));
  CHECK(load_texture({here / "a.dds"}).format == "bc1");
  for (const std::string& name : here.files()) {
    CAPTURE(name);
    CHECK(error_of([&] { return load_texture({here / name}); }).empty());
    const std::string whole = here.read(name);
    here.write(name, whole.substr(0, whole.size() * 9 / 10));
    CHECK_THAT(error_of([&] { return load_texture({here / name}); }), says("cut off"));
  }
}

TEST_CASE("a guess or a loss on reading is announced") {
  const Workspace here;
  const auto warnings = [&](const std::string& name, const LoadOptions& options = {}) {
    Listener listener;
    static_cast<void>(load_environment({here / name}, options, listener.context()));
    return listener.warnings;
  };
  save(here / "photo.png", as_texture(Shape::flat, noise(40, 30)));
  CHECK_THAT(error_of([&] { return warnings("photo.png"); }), says("--layout flat"));
  CHECK(warnings("photo.png", {.layout = Layout::hcross}).empty());
  save(here / "cross.png", as_texture(Shape::cube, noise(4, 24)));
  CHECK(warnings("cross.png").empty());
  save(here / "warp.dds", MipChain{{Cubemap(2)}, {.edge = Edge::warp}});
  CHECK_THAT(warnings("warp.dds"), says("warp edges"));
  here.must(
      "oiiotool --pattern constant:color=0,1,0 8x4 3 --attrib:type=float[8] chromaticities "
      "1,0,0,1,0,0,0.33,0.33 -o xyz.exr");
  CHECK_THAT(warnings("xyz.exr"), says("outside Rec. 709 are clipped to it in 32 texels"));
}

TEST_CASE("what is not an image is refused with the cause") {
  const Workspace here;
  const auto refusal = [&](const std::string& content) {
    here.write("bad.hdr", content);
    return error_of([&] { return load_texture({here / "bad.hdr"}); });
  };
  CHECK_THAT(refusal(""), says("bad.hdr") && says("empty"));
  CHECK_THAT(refusal("Dear artist, the sky is attached.\n"),
             says("bad.hdr") && says("not an image"));
  CHECK_THAT(refusal("version https://git-lfs.github.com/spec/v1\n"), says("Git LFS"));
  CHECK_THAT(refusal("#?RADIANCE\n\n-Y 99999 +X 99999\n"), says("limit"));
  CHECK_THAT(refusal("#?RADIANCE\n\n-Y 1 +X 8\n\2\2\0\x08\x89\1\x88\1\x88\1\x88\1"s),
             says("damaged"));
  CHECK_THAT(refusal(radiance("EXPOSURE=1,5\n", "-Y 2 +X 2")), says("EXPOSURE"));
  CHECK_THAT(refusal("PF\n-3 2\n-1\n"), says("impossible size"));
  CHECK_THAT(error_of([&] { return load_texture({here / "absent.hdr"}); }),
             says("absent.hdr") && says("No such file"));
  CHECK_THAT(error_of([&] { return load_texture({here / ""}); }), says("folder"));
}

}  // namespace
}  // namespace pbrbake::test
