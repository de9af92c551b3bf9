// What `compress`, `assemble` and `convert` decide for themselves.

#include <nlohmann/json.hpp>

#include "core/colour.h"
#include "io/encoded.h"
#include "support/catch.h"
#include "support/rooms.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

struct Maps : Stage {
  /// A picture that says no more of itself than its name does.
  void png(const std::string& name, const Image& image) const {
    save(*this / name, as_texture(Shape::flat, image));
  }
  /// Left and right, in turns.
  void stripes(const std::string& name, Float4 left, Float4 right) const {
    Image image(8, 8, 4);
    for (int i = 0; i < 64; ++i)
      store_rgba(i % 2 == 0 ? left : right, image.texel(i % 8, i / 8), 4);
    for (int i = 0; i < 64; ++i) {
      for (float& value : std::span(image.texel(i % 8, i / 8), 3))
        value = static_cast<float>(srgb_decode(value));
    }
    png(name, image);
  }
  [[nodiscard]] nlohmann::json json(const std::string& words) const {
    return nlohmann::json::parse(must("pbrbake " + words + " --json"));
  }
  [[nodiscard]] Float4 mip_of(const std::string& words) const {
    must("pbrbake compress -o mips.dds --format rgba32f " + words);
    return load_rgba(load_texture({*this / "mips.dds"}).texture.levels.at(1), 0, 0);
  }
};

TEST_CASE("flipping green spares a map that is named as colour or as data") {
  const Maps here;
  const Float4 texel = {0.5F, 0.8F, 0.9F, 1};
  for (const std::string name : {"a_albedo.png", "a_orm.png"}) {
    here.stripes(name, texel, texel);
    CHECK(here.mip_of(name + " --flip-green")[1] == here.mip_of(name)[1]);
    CHECK_THAT(here.mip_of(name + " --flip-green --usage data")[1], near(0.2, 0.01));
    CHECK_THAT(here.run("pbrbake convert -o a.png --flip-green " + name).err,
               says("keeps its green"));
  }
}

TEST_CASE("the mips of an octahedral map keep its light") {
  const Maps here;
  here.cube("sun", one_sun(Shape::cube, 16, {1, 2, 3}, 500));
  here.must(
      "pbrbake convert sun.dds -o a.exr --out-layout octahedral --format rgba32f && pbrbake "
      "compress a.exr -o a.dds --format rgba32f");
  CHECK_THAT(here.run("pbrbake compress a.exr -o b.dds --size 8").err,
             says("would change its light"));
  here.must("pbrbake assemble a.exr a.exr -o both.dds --format rgba32f");
  CHECK(*load_texture({here / "both.dds"}, {.layer = "1"}).texture.levels.back().texel(0, 0) ==
        *load_texture({here / "a.dds"}, {Layout::flat}).texture.levels.back().texel(0, 0));
  const nlohmann::json levels = here.json("info a.dds")["levels"];
  REQUIRE(levels.size() > 3);
  for (const nlohmann::json& level : levels) {
    CHECK_THAT(level["mean"][0].get<double>(),
               near_ratio(here.json("info sun.dds")["levels"][0]["mean"][0], 0.01));
  }
}

TEST_CASE("info gives the light of a prefiltered octahedral map by solid angle") {
  const Maps here;
  // Texels are smallest at the axes, so a plain mean would count this sun more than twice.
  here.cube("sun", one_sun(Shape::cube, 16, {0, 1, 0}, 5000));
  here.must(
      "pbrbake prefilter sun.dds -o a.dds --out-layout octahedral --size 64 --lobe ggx --format "
      "rgba32f");
  const nlohmann::json levels = here.json("info a.dds")["levels"];
  REQUIRE(levels.size() == 7);
  CHECK(levels[0]["width"] == 64);
  for (const int level : {0, 2, 6}) {
    CHECK_THAT(levels[level]["mean"][0].get<double>(),
               near_ratio(here.json("info sun.dds")["levels"][0]["mean"][0], 0.02));
  }
}

TEST_CASE("the light that an octahedral map loses is counted by solid angle") {
  const Maps here;
  // The four texels around +Y are bright, and they are the smallest of the map.
  Image map(16, 16, 3);
  std::ranges::fill(map.values(), 1000.0F);
  for (const int y : {7, 8}) std::fill_n(map.texel(7, y), 6, 200000.0F);
  save(here / "map.dds", as_texture(Shape::flat, map),
       {.encoding = {.format = TexelFormat::rgba32f}, .layout = Layout::octahedral});
  // A texel at (u, v) covers du dv / |(u, 1 - |u| - |v|, v)|^3 steradians.
  double bright = 0;
  constexpr double step = 0.125 / 100;
  for (int j = 0; j < 100; ++j) {
    for (int i = 0; i < 100; ++i) {
      const double u = (i + 0.5) * step;
      const double v = (j + 0.5) * step;
      bright += 4 * step * step / std::pow(std::hypot(u, 1 - u - v, v), 3);
    }
  }
  const double lost = bright * (200000 - 65504) / (bright * 199000 + 4 * pi * 1000);
  const nlohmann::json saved = here.json("compress map.dds -o a.dds --format rgba16f --clip");
  CHECK_THAT(saved["levels"][0]["light_lost"].get<double>(), near_ratio(lost, 0.002));
}

TEST_CASE("a target picks each map's format by its role, and no target picks as ever") {
  skip_on_other_systems("astcenc");
  const Maps here;
  here.png("a_albedo.png", noise(8, 8));
  here.png("leaf.png", noise(8, 8, 4));
  here.png("a_roughness.png", noise(8, 8, 1));
  here.png("a_orm.png", noise(8, 8));
  here.stripes("a_normal.png", Float4{0.5F, 0.5F, 1, 1}, Float4{0.5F, 0.5F, 1, 1});
  here.must("sample-sky sky.hdr 16");
  for (const auto& [file, formats] : {std::pair("a_albedo.png", "bc1 bc7 astc6x6 "),
                                      {"leaf.png", "bc3 bc7 astc4x4 "},
                                      {"a_roughness.png", "bc4 bc4 astc6x6 "},
                                      {"a_orm.png", "bc1 bc7 astc5x5 "},
                                      {"a_normal.png", "bc5 bc5 astc4x4 "},
                                      {"sky.hdr", "bc6h bc6h astc4x4-hdr "}}) {
    std::string found;
    for (const char* flag : {"", "--target desktop", "--target mobile"}) {
      found += here.json(fmt::format("compress {} -o out/ {}", file, flag))["results"][0]["format"]
                   .get<std::string>() +
               ' ';
    }
    CHECK(found == formats);
  }
  CHECK(here.must("ls out/leaf.*") == "out/leaf.dds\nout/leaf.ktx2\n");
  CHECK_THAT(here.run("pbrbake compress leaf.png -o a.dds --target mobile").err,
             says("write .ktx or .ktx2"));
  here.must("pbrbake material a_albedo.png a_normal.png --mips ktx2 --target desktop -o game");
  CHECK(here.json("info game/a_albedo.ktx2")["format"] == "bc7");
}

TEST_CASE(
    "alpha is taken as opacity in a cut-out, and not where the name or a flag says otherwise") {
  const Maps here;
  for (const char* name : {"leaf.png", "a_specularGlossiness.png"})
    here.stripes(name, Float4{1, 0, 0, 1}, Float4{0, 1, 0, 0});
  here.stripes("glossy.png", Float4{1, 0, 0, 1}, Float4{0, 1, 0, 0.2F});
  CHECK(here.mip_of("leaf.png")[1] == 0);
  for (const char* words : {"leaf.png --separate-alpha", "a_specularGlossiness.png", "glossy.png"})
    CHECK(here.mip_of(words)[1] == 0.5F);
  CHECK_THAT(here.mip_of("glossy.png --weigh-by-alpha")[1], near(0.2 / 1.2, 1e-6));
}

TEST_CASE("normals are swizzled after their mips are made") {
  const Maps here;
  // Both lean up, and they cancel in x.
  here.stripes("a.png", Float4{0.2F, 0.74F, 0.82F, 1}, Float4{0.8F, 0.74F, 0.82F, 1});
  const Float4 mip = here.mip_of("a.png --flip-green --swizzle 1g0r");
  CHECK_THAT(mip[1], near(0.5 - 0.5 * 0.6, 0.005));
  CHECK_THAT(mip[3], near(0.5, 0.005));
}

TEST_CASE("negative values go through signed BC6H, and other formats warn that they lose them") {
  const Maps here;
  std::string pfm = "PF\n4 4\n-1\n";
  for (int i = 0; i < 16; ++i) pfm += raw_bytes(std::array{-2.0F, 0.5F, 3.0F});
  here.write("a.pfm", pfm);
  CHECK(here.json("compress a.pfm -o a.dds --format bc6h-signed")["warnings"].empty());
  CHECK(here.json("info a.dds")["levels"][2]["min"][0] == -2);
  here.must(
      "pbrbake compare a.dds a.pfm --max-worst 0.1 && pbrbake convert a.dds -o a.exr --no-mips");
  CHECK(load_texture({here / "a.exr"}, {.keep_negative = true}).texture.levels[0].values()[0] ==
        -2);
  for (const char* words :
       {"compress a.dds -o b.dds --format bc6h", "convert a.dds -o b.png --clip"})
    CHECK_THAT(here.run(std::string("pbrbake ") + words).err, says("negative texels set to 0"));
}

TEST_CASE("compress takes six faces, and convert makes a cube of any size") {
  const Maps here;
  here.cube("a", noise(8, 48));
  here.must(
      "pbrbake convert a.dds -o f.exr --out-layout faces --format rgba32f && "
      "pbrbake compress f_*.exr -o b.dds --format rgba32f --no-mips && pbrbake compare b.dds a.dds "
      "--max-worst 0");
  CHECK(here.json("compress f_*.exr -o b.dds --max-size 4")["levels"].size() == 3);
  CHECK(here.json("convert a.dds -o c.dds --size 100")["levels"][0]["width"] == 100);
}

TEST_CASE("pictures go into an array or a volume, and come out again, also in a build") {
  const Maps here;
  for (const unsigned i : {0, 1, 2}) here.png(fmt::format("in{}.png", i), noise(8, 4, 3, i));
  for (const auto& [flag, key] : {std::pair("", "layers"), {"--volume", "depth"}}) {
    CHECK(here.json(fmt::format("assemble in?.png -o a.dds --format rgba8 {}", flag))[key] == 3);
    CHECK(here.json("info a.dds --sheet sheet.png")[key] == 3);
    here.must("pbrbake compare a.dds in2.png --layer 2 --max-worst 2");
    here.must(
        "pbrbake convert a.dds -o out.png --no-mips && pbrbake compare out_layer1.png in1.png "
        "--max-worst 0");
  }
  here.write("bake.toml",
             "[[job]]\nrun = 'assemble'\ninputs = ['in*.png']\noutput = 'b.dds'\nformat = 'rgba8'\n"
             "[[job]]\nrun = 'convert'\ninputs = ['b.dds']\noutput = 'c.png'\nlevels = 1\n");
  here.must(
      "pbrbake build bake.toml && rm c_layer2.png && pbrbake build bake.toml && "
      "pbrbake compare c_layer2.png in2.png --max-worst 0");
}

TEST_CASE(
    "the flags for pictures keep one flat in convert, and a filter without work is reported") {
  const Maps here;
  here.png("wide.png", noise(32, 16));
  for (const char* flags :
       {"--max-size 16", "--flip-rows", "--size 16 --filter lanczos", "--flip-green"})
    CHECK(here.json(std::string("convert wide.png -o a.dds ") + flags)["shape"] == "flat");
  CHECK(here.json("convert wide.png -o a.dds --max-size 4 --layout panorama")["shape"] == "cube");
  CHECK(here.json("compress wide.png -o a.dds --flip-green")["format"] == "bc5");
  CHECK_THAT(here.run("pbrbake compress a.dds -o b.dds --filter kaiser").err,
             says("--filter changes nothing"));
  CHECK(here.json("compress a.dds -o b.dds --size 128")["levels"].size() == 8);
  here.must("sample-sky sky.hdr 16");
  CHECK(here.json("compress sky.hdr -o a.dds --target desktop --range-scale 8")["format"] == "bc7");
}

TEST_CASE("a field stays a volume when it is converted, and gives its slices") {
  const Maps here;
  const Image slices = noise(4, 12, 1);
  save(here / "field.dds", Volume{slices, {.slices = 3}}, VolumePrecision::full);
  CHECK(here.json("convert field.dds -o a.ktx")["depth"] == 3);
  CHECK(here.json("convert field.dds -o a.exr")["levels"][0]["height"] == 12);
  CHECK(here.json("info field.dds --layer 2")["grid"]["origin"][2] == 2);
  CHECK(load_texture({here / "field.dds"}, {.layer = "2"}).texture.levels[0].values()[0] ==
        *slices.texel(0, 8));
}

TEST_CASE("a scene's probes go into one cube array, in order and at the size of the largest") {
  const Maps here;
  here.plain_cube("hall", {1, 2, 3}, 4);
  here.plain_cube("yard", {4, 5, 6}, 8);
  here.scene(probe_text("hall", {}, "shape = 'sphere', inner = 1, outer = 2") +
             probe_text("yard", {9, 0, 0}, "shape = 'sphere', inner = 1, outer = 2"));
  const nlohmann::json result = here.json("probe array level.toml -o all.dds");
  CHECK(result["probes"] == nlohmann::json{"hall", "yard"});
  CHECK(result["levels"][0]["width"] == 8);
  CHECK_THAT(here.json("info all.dds --layer 0")["levels"][0]["mean"][2].get<double>(),
             near(3, 1e-4));
  here.must(
      "pbrbake convert all.dds --layer 1 -o one.dds && pbrbake compare one.dds yard.dds "
      "--max-worst 0");
}

}  // namespace
}  // namespace pbrbake::test
