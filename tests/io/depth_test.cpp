#include <nlohmann/json.hpp>

#include "support/cases.h"
#include "support/rooms.h"
#include "support/scenes.h"
#include "support/skip.h"

namespace pbrbake::test {
namespace {

nlohmann::json info_of(const Workspace& here, const std::string& name) {
  return nlohmann::json::parse(here.must("pbrbake info --json " + name));
}

TEST_CASE("convert keeps all 16 bits in every container that can hold them") {
  const Cases here;
  here.must(
      "convert -size 7x9 -seed 2 plasma: -depth 16 -strip PNG48:deep.png && convert deep.png "
      "-colorspace gray -strip odd_height.png");
  for (const std::string source : {"slope_height.png", "odd_height.png", "deep.png"}) {
    for (const std::string between : {"a.png", "a.dds", "a.ktx", "a.ktx2", "a.exr"}) {
      CAPTURE(source, between);
      here.must(fmt::format("pbrbake convert {} -o {} && pbrbake convert {} -o back.png", source,
                            between, between));
      const Image back = here.load_with_oiiotool("back.png");
      CHECK(difference(map_texels<3>(back), map_texels<3>(here.load_with_oiiotool(source))) == 0);
    }
  }
  CHECK_THAT(here.must("pbrbake convert slope_height.png -o a.dds 2>&1"), says("r16"));
  CHECK(here.load_with_oiiotool("slope_height.png").values()[0] == 30000 / 65535.0F);
  CHECK_THAT(
      here.must("pbrbake convert slope_height.png -o a.png --format rgba8 && identify a.png"),
      says("8-bit"));
}

TEST_CASE("colour in rgba16 is linear for a GPU, and sRGB in a PNG") {
  const Workspace here;
  Image grey(2, 2);
  std::ranges::fill(grey.values(), 0.25F);
  const Texture texture = as_texture(Shape::flat, grey);
  for (const std::string name : {"a.dds", "a.ktx", "a.ktx2", "a.png"}) {
    const Texture back = here.round_trip(texture, {TexelFormat::rgba16}, name).texture;
    CHECK_THAT(back.levels[0].values()[0], near(0.25, 2e-5));
    CHECK(back.usage == Usage::colour);
  }
  CHECK_THAT(here.load_with_oiiotool("a.png").values()[0], near(0.537099, 2e-5));
  CHECK(encode(texture, {TexelFormat::r16}).levels[0][1] == 0x40);
}

TEST_CASE("signed integers keep their sign") {
  const Workspace here;
  here.must(
      "oiiotool --pattern fill:left=-1:right=1 8x8 1 -d int16 -o a_height.tif && "
      "pbrbake convert a_height.tif -o a.dds && pbrbake convert a.dds -o a.exr");
  CHECK(here.load_with_oiiotool("a.exr").values()[0] == -1);
}

TEST_CASE("maps in floats get the formats of maps, although they overshoot a little") {
  const Workspace here;
  here.must(
      "oiiotool --pattern fill:left=0.4,0.5,1.02:right=0.6,0.5,0.98 8x8 3 -d half -o a_normal.exr "
      "--pattern fill:left=-0.05:right=1.05 8x8 1 -d half -o a_metallic.exr "
      "--pattern fill:left=0:right=1 8x8 1 -d half -o thickness.exr "
      "--pattern fill:left=0:right=9 8x8 3 -d half -o old_metal.exr");
  for (const auto& [name, format] : {std::pair("a_normal", "bc5"),
                                     {"a_metallic", "bc4"},
                                     {"thickness", "bc4"},
                                     {"old_metal", "bc6h"}})
    CHECK_THAT(here.must(fmt::format("pbrbake compress {}.exr -o a.dds 2>&1", name)), says(format));
  CHECK_THAT(here.must("pbrbake convert a_metallic.exr -o a.png 2>&1"), says("clamped"));
}

TEST_CASE("convert keeps floats and their sign, or refuses") {
  const Cases here;
  for (const std::string name : {"o.exr", "o.dds", "o.ktx2", "h.exr --format rgba16f"}) {
    CHECK_THAT(here.must("pbrbake convert signed_displacement.exr -o " + name + " 2>&1"),
               !says("warning"));
    const Image image =
        load_texture({here / name.substr(0, name.find(' '))}, {.keep_negative = true})
            .texture.levels[0];
    for (const int x : {0, 5, 15}) CHECK_THAT(*image.texel(x, 0), near(x / 15.0 - 0.5, 3e-4));
  }
  CHECK_THAT(here.run("pbrbake convert signed_displacement.exr -o o.png").err,
             says("error") && says("negative"));
  CHECK_THAT(here.must("pbrbake convert signed_displacement.exr -o o.png --clip 2>&1"),
             says("negative texels set to 0"));
  CHECK_THAT(here.must("pbrbake compress signed_displacement.exr -o o.dds 2>&1"),
             says("bc6h-signed") && !says("warning"));
  here.must(
      "oiiotool --pattern fill:left=1000:right=1001 4096x1 1 -d float -o depth.exr && pbrbake "
      "convert depth.exr -o far.exr");
  CHECK(difference(here.load_with_oiiotool("far.exr"), here.load_with_oiiotool("depth.exr")) == 0);
}

TEST_CASE("a distance field keeps its inside and its grid through convert") {
  const Workspace here;
  here.write("box.obj", obj_text(box_mesh({}, {1, 2, 1})));
  here.must("pbrbake field box.obj -o f.dds --size 8");
  for (const std::string between : {"a.ktx2", "a.ktx", "a.exr"}) {
    CAPTURE(between);
    CHECK_THAT(
        here.must(fmt::format(
            "pbrbake convert f.dds -o {0} 2>&1 && pbrbake convert {0} -o back.dds", between)),
        !says("warning"));
    const nlohmann::json back = info_of(here, "back.dds");
    CHECK(back["grid"] == info_of(here, "f.dds")["grid"]);
    CHECK(back["levels"] == info_of(here, "f.dds")["levels"]);
    CHECK(back["levels"][0]["min"][0] < 0);
  }
}

TEST_CASE("proportions alone make no cross and no strip") {
  const Workspace here;
  for (const std::string picture :
       {"-size 128x96 plasma:", "-size 96x128 plasma: -evaluate multiply 0.03",
        "-size 128x96 xc:grey", "-size 128x96 xc:white -fill red -draw 'circle 56,48 56,30'",
        "-size 192x32 plasma:", "-size 32x192 gradient:", "-size 32x192 gradient: -rotate 90",
        "-size 192x32 xc: +noise Random"}) {
    CAPTURE(picture);
    here.must("convert -seed 3 " + picture + " -depth 8 -strip PNG24:a.png");
    CHECK_THAT(here.must("pbrbake convert a.png -o b.png 2>&1"), !says("warning"));
    CHECK(difference(here.load_with_oiiotool("b.png"), here.load_with_oiiotool("a.png")) == 0);
    CHECK(info_of(here, "a.png")["shape"] == "flat");
    CHECK_THAT(here.must("pbrbake convert a.png -o b.dds --size 48 2>&1"), says("picture"));
  }
  here.must("sample-sky sky.hdr 128");
  for (const std::string layout : {"hcross", "vcross", "hstrip", "vstrip"}) {
    here.must("pbrbake convert sky.hdr -o a.png --clip --out-layout " + layout +
              " && convert a.png -quality 80 a.jpg");
    CHECK(info_of(here, "a.jpg")["layout"] == layout);
    CHECK(info_of(here, "a.jpg")["guessed"] == nlohmann::json{"layout", "usage"});
  }
}

TEST_CASE("BMP's unused byte is no alpha, and a TIFF's white zero is white at every depth") {
  const Cases here;
  CHECK_THAT(here.must("pbrbake compress unused-byte.bmp -o o.dds 2>&1"), says("bc1"));
  CHECK(here.converted("unused-byte.bmp") == Rgba{200, 100, 50, 255});
  CHECK_THAT(info_of(here, "white-is-zero_height.tif")["levels"][0]["mean"][0], near(0.75, 1e-4));
  for (const std::string type : {"uint8", "uint16", "float"}) {
    here.must(
        "oiiotool --pattern constant:color=0.2,0.4 5x5 2 --chnames Y,A --attrib "
        "oiio:UnassociatedAlpha 1 -d " +
        type + " -o a.tif && tiffset -s 262 0 a.tif");
    check_texel(here.load_flat("a.tif"), 1, 1, {0.8, 0.8, 0.8, 0.4});
  }
}

TEST_CASE("compress gives light in floats BC6H, and keeps the z of normals that point inwards") {
  const Cases here;
  const auto format_of = [&](const std::string& arguments) {
    return nlohmann::json::parse(
        here.must("pbrbake compress --json -o o.ktx2 " + arguments))["format"];
  };
  CHECK(format_of("night_lightmap.exr") == "bc6h");
  CHECK(here.run("pbrbake compress night_lightmap.exr -o o.dds --no-mips && pbrbake compare o.dds "
                 "night_lightmap.exr --max-rms 1.5")
            .status == 0);
  CHECK(format_of("night_lightmap.exr --target mobile") == "astc4x4-hdr");
  here.must("cp night_lightmap.exr wall_albedo.exr");
  CHECK(format_of("wall_albedo.exr") == "bc1");
  for (const std::string target : {"", " --target desktop", " --target mobile"}) {
    CHECK(format_of("statue_world_space_normals.png" + target) != "bc5");
    CHECK_THAT(2 * here.load_flat("o.ktx2").texel(0, 16)[2] - 1, near(-0.99, 0.05));
  }
  CHECK_THAT(
      here.must("pbrbake compress statue_world_space_normals.png -o o.dds --format bc5 2>&1"),
      says("drops the blue"));
}

TEST_CASE("no job opens its picture twice") {
  skip_on_other_systems("strace");
  const Cases here;
  here.must(
      "sample-sky in.hdr 64 && pbrbake prefilter in.hdr -o in.exr --size 8 --levels 1 --out-layout "
      "octahedral && "
      "pbrbake convert in.hdr -o in.dds && pbrbake convert in.hdr -o cross.hdr --out-layout hcross "
      "&& cp cross.hdr other.hdr && "
      "pbrbake compress slope_height.png -o wall_albedo.dds --usage colour && convert -size 9x9 "
      "xc:red red.png");
  for (const auto& [command, file] : std::to_array<std::pair<std::string, std::string>>(
           {{"compress red.png -o a.dds --format bc5", "red.png"},
            {"convert in.exr -o a.exr", "in.exr"},
            {"info in.exr", "in.exr"},
            {"compare cross.hdr other.hdr", "cross.hdr"},
            {"compare wall_albedo.dds slope_height.png", "slope_height.png"},
            {"preview in.dds -o a.png --size 16", "in.dds"},
            {"preview in.hdr -o a.png --size 16", "in.hdr"},
            {"preview wall_albedo.dds -o a.png --size 16", "wall_albedo.dds"},
            {"prefilter in.hdr -o a.dds --size 8", "in.hdr"}})) {
    CAPTURE(command);
    CHECK(here.must(fmt::format(
              "strace -f -e openat -o calls pbrbake {} > /dev/null; grep -c '\"{}\"' calls",
              command, file)) == "1\n");
  }
}

TEST_CASE("each kind of TIFF and BMP reads as ImageMagick reads it") {
  const Cases here;
  here.must("convert -size 37x29 -seed 2 plasma: -depth 16 -strip PNG48:in.png");
  for (const char* kind :
       {"-depth 1 -type bilevel tif", "-depth 4 -type palette tif", "-depth 12 tif",
        "-define tiff:endian=msb tif", "-depth 32 tif",
        "-depth 64 -define quantum:format=floating-point tif", "-depth 8 -colorspace cmyk tif",
        "-interlace plane -define tiff:tile-geometry=16x16 -compress lzw tif",
        "-type grayscale -compress zip tiff64", "bmp", "bmp3",
        "-colors 16 -type palette -compress none bmp3",
        "-colors 16 -type palette -compress none bmp2"}) {
    CAPTURE(kind);
    here.must(
        fmt::format("convert in.png {}:a.img && convert a.img -colorspace srgb PNG48:theirs.png && "
                    "pbrbake convert a.img --usage data --format rgba16 -o ours.png",
                    kind));
    CHECK(difference(map_texels<3>(here.load_with_oiiotool("ours.png")),
                     map_texels<3>(here.load_with_oiiotool("theirs.png"))) < 1.5 / 255);
  }
  // ImageMagick writes 24 bits as OpenImageIO reads them, but cannot read them itself.
  here.must(
      "convert in.png -depth 24 a.tif && pbrbake convert a.tif --usage data --format rgba16 -o "
      "ours.png");
  CHECK(difference(here.load_with_oiiotool("ours.png"), here.load_with_oiiotool("in.png")) <
        1.5 / 65535);
  here.must(
      "convert in.png bmp3:up.bmp && convert in.png -flip bmp3:down.bmp && printf "
      "'\\343\\377\\377\\377' | dd of=down.bmp bs=1 seek=22 conv=notrunc 2>/dev/null");
  CHECK(difference(here.load_flat("down.bmp"), here.load_flat("up.bmp")) == 0);
  here.must("convert in.png -compress none a.tif && tiffset -s 259 34712 a.tif");
  CHECK_THAT(here.run("pbrbake info a.tif").err, says("the compression") && !says("damaged"));
}

}  // namespace
}  // namespace pbrbake::test
