#include "core/colour_space.h"
#include "io/picture_tags.h"
#include "io/raster.h"
#include "support/cases.h"
#include "support/skip.h"

namespace pbrbake::test {
namespace {

/// The middle of a face of a sky's first level, from +X on.
Float4 middle_of_face(const Cases& here, const std::string& arguments, int face) {
  here.must("pbrbake prefilter --size 8 --levels 1 --out-layout hstrip -o p.exr " + arguments);
  return load_rgba(here.load_flat("p.exr"), 8 * face + 4, 4);
}

void check_light(Float4 found, Vec3 expected) {
  for (const auto& [c, value] : {std::pair(0, expected.x), {1, expected.y}, {2, expected.z}})
    CHECK_THAT(found[c], near(value, 0.002 + 0.005 * value));
}

/// A sky of one colour, as a PNG with these chunks.
void write_tagged_sky(const Workspace& here, const std::string& name, float code,
                      PictureTags tags) {
  Image sky(16, 8);
  std::ranges::fill(sky.values(), code);
  const Encoded file = encode_raster(
      to_raster(sky, false,
                {.depth = Raster::Depth::words, .container = "png", .tags = std::move(tags)}, {}));
  here.write(name, as_text(file.parts().front()));
}

TEST_CASE("a sky follows its profile, its code points, its colour ID and its KTX primaries") {
  const Cases here;
  check_light(middle_of_face(here, "linear-profile.tif", 2), {0.18, 0.18, 0.18});
  // As Little CMS's own program gives.
  check_light(middle_of_face(here, "display-p3.jpg", 2), {0.679, 0.109, 0.014});
  check_light(middle_of_face(here, "pq.png", 2), Vec3{1, 1, 1} * (4000.0 / 203));
  check_light(middle_of_face(here, "pq.png", 3), Vec3{1, 1, 1} * (40.0 / 203));
  check_light(middle_of_face(here, "acescg.exr", 2), {0.720, 0.162, 0.078});
  check_light(middle_of_face(here, "bt2020.ktx2", 2), {0.706, 0.164, 0.083});
  check_light(middle_of_face(here, "display-p3.jpg --transfer srgb", 2), {0.578, 0.127, 0.032});
}

TEST_CASE(
    "a profile is followed in every container that has one, and by every command that makes "
    "light") {
  const Cases here;
  for (const std::string name : {"a.png", "PNG48:b.png", "a.tif", "a.psd", "a.webp"}) {
    CAPTURE(name);
    here.must("convert display-p3.jpg -define webp:lossless=true " + name);
    check_light(middle_of_face(here, name.substr(name.find(':') + 1), 2), {0.679, 0.109, 0.014});
  }
  here.must(
      "pbrbake convert display-p3.jpg --layout flat -o flat.exr && pbrbake convert flat.exr -o "
      "srgb.png --format rgba16");
  check_light(load_rgba(here.load_flat("flat.exr"), 1, 1), {0.679, 0.109, 0.014});
  const Float4 painted = middle_of_face(here, "srgb.png --sky", 2);
  check_light(middle_of_face(here, "display-p3.jpg --sky", 2),
              {painted[0], painted[1], painted[2]});
}

TEST_CASE("HLG, video's range and PNG's gamma give the light that their standards say") {
  const Cases here;
  const auto light_of = [&](float code, const std::string& chunk, const std::string& data) {
    write_tagged_sky(here, "a.png", code, {.chunks = {{chunk, data}}});
    return load_environment({here / "a.png"}).image().values()[0];
  };
  // ITU-R BT.2408 puts white at 75 % of HLG's signal, and at 58 % of PQ's.
  CHECK_THAT(light_of(0.75F, "cICP", {9, 18, 0, 1}), near(1, 0.003));
  CHECK_THAT(light_of(0.5807F, "cICP", {9, 16, 0, 1}), near(1, 0.003));
  CHECK_THAT(light_of(235 * 256 / 65535.0F, "cICP", {1, 8, 0, 0}), near(1, 1e-4));
  CHECK_THAT(light_of(0.5F, "gAMA", {0, 1, '\x86', '\xA0'}), near(0.5, 1e-4));
  CHECK_THAT(light_of(0.5F, "gAMA", {0, 0, '\xB1', '\x8F'}), near(0.21404, 1e-4));
}

TEST_CASE("a colour space that cannot be followed is refused, unless --transfer says what it is") {
  const Cases here;
  write_tagged_sky(here, "log.png", 0.5F, {.chunks = {{"cICP", {1, 9, 0, 1}}}});
  write_tagged_sky(here, "damaged.png", 0.5F,
                   {.profile = std::string(16, 'x') + "RGB  and no more"});
  here.must("oiiotool acescg.exr --attrib colorInteropID ocio:acescct_ap1_scene -o log.exr");
  for (const std::string name : {"log.png", "damaged.png", "log.exr"}) {
    CHECK_THAT(here.run("pbrbake irradiance -o a.json " + name).err,
               says("error: cannot read " + name) && says("--transfer"));
    here.must("pbrbake irradiance -o a.json --transfer linear " + name);
  }
}

TEST_CASE("Little CMS is loaded only for a profile, and that of sRGB changes no byte") {
  skip_on_other_systems("LD_DEBUG");
  const Cases here;
  here.must(R"py(/usr/bin/python3 -c 'from ctypes import *
lcms = CDLL("liblcms2.so.2")
lcms.cmsCreate_sRGBProfile.restype = c_void_p
lcms.cmsSaveProfileToFile(c_void_p(lcms.cmsCreate_sRGBProfile()), b"srgb.icc")')py");
  here.must(
      "convert display-p3.jpg -strip plain.png && convert plain.png -profile srgb.icc tagged.png");
  const std::string bake = "LD_DEBUG=files pbrbake prefilter --size 8 2>&1 ";
  CHECK_THAT(here.must(bake + "plain.png -o plain.dds"), !says("lcms"));
  CHECK_THAT(here.must(bake + "tagged.png -o tagged.dds"), says("lcms"));
  CHECK(here.read("plain.dds") == here.read("tagged.dds"));
}

TEST_CASE("every orientation is turned upright as ImageMagick turns it") {
  const Cases here;
  CHECK_THAT(middle_of_face(here, "turned.jpg", 2)[0], near(1, 0.01));
  CHECK_THAT(middle_of_face(here, "turned.jpg", 3)[0], near(0, 0.01));
  for (const std::string way : {"TopRight", "BottomRight", "BottomLeft", "LeftTop", "RightTop",
                                "RightBottom", "LeftBottom"}) {
    CAPTURE(way);
    here.must(
        "convert -size 7x5 -seed 1 plasma: -depth 8 -orient " + way +
        " a.tif && convert a.tif -auto-orient -strip up.png && pbrbake convert a.tif -o ours.png");
    CHECK(here.run("pbrbake compare ours.png up.png --max-worst 0").status == 0);
  }
}

TEST_CASE(
    "a material's maps are taken as engines take them, lint says so, and copies keep their tags") {
  const Cases here;
  here.must(
      "mkdir m && convert display-p3.jpg m/a_albedo.png && convert display-p3.jpg -strip "
      "plain.png");
  here.fill("m/a_roughness.png", {255});
  here.must("pbrbake compress m/a_albedo.png -o a.dds && pbrbake compress plain.png -o b.dds");
  CHECK(here.read("a.dds") == here.read("b.dds"));
  CHECK(here.faults_of({{"m"}}) == "warning profile-not-srgb");
  here.must(
      "pbrbake wet m -o wet && pbrbake convert display-p3.jpg --layout flat -o copy.png && pbrbake "
      "convert copy.png --layout flat -o copy.jpg && convert display-p3.jpg own.icc");
  CHECK(here.codes("copy.png") == here.codes("plain.png"));
  for (const std::string copy : {"wet/a_albedo.png", "copy.png", "copy.jpg"})
    CHECK(here.run("convert " + copy + " kept.icc && cmp kept.icc own.icc").status == 0);

  here.must(
      "mkdir t && cp turned.jpg t/b_albedo.jpg && cp m/a_roughness.png t/b_roughness.png && "
      "pbrbake wet t -o turned");
  CHECK(here.must("identify -format '%[orientation]' turned/b_albedo.jpg") ==
        here.must("identify -format '%[orientation]' turned.jpg"));
  CHECK(here.faults_of({{"t"}}).find("profile") == std::string::npos);
}

}  // namespace
}  // namespace pbrbake::test
