#include <nlohmann/json.hpp>

#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

struct WithSky : Workspace {
  WithSky() { must("sample-sky sky.hdr 128"); }
  [[nodiscard]] nlohmann::json json(const std::string& arguments) const {
    return nlohmann::json::parse(must("pbrbake " + arguments + " --json"));
  }
};

TEST_CASE("the default bake is a Blinn chain from 128 px down to 1") {
  const WithSky here;
  const Outcome outcome = here.run("pbrbake prefilter sky.hdr -o new/folder/sky.dds");
  CHECK(outcome.status == 0);
  CHECK(outcome.out.empty());
  CHECK_THAT(outcome.err, says("new/folder/sky.dds") && !says("\x1b"));
  const auto info = here.json("info new/folder/sky.dds");
  CHECK(info["version"] == 1);
  CHECK(info["format"] == "rgba16f");
  CHECK(info["recipe"]["lobe"] == "blinn-brdf");
  REQUIRE(info["levels"].size() == 8);
  CHECK(info["levels"][0]["width"] == 128);
  CHECK(info["levels"][0]["power"] == 2048);
  CHECK(info["levels"][7]["power"] == 2);
}

TEST_CASE("the command bakes what the library does with the same options") {
  const WithSky here;
  const auto check = [&](const std::string& flags, const PrefilterOptions& options) {
    CHECK(here.run("pbrbake prefilter sky.hdr -o a.dds --format rgba32f --quiet " + flags)
              .err.empty());
    save(here / "b.dds", prefilter(load_environment({here / "sky.hdr"}), options),
         {.encoding = {.format = TexelFormat::rgba32f}});
    CHECK((here.read("a.dds") == here.read("b.dds")));
  };
  check("--size 8 --levels 3 --lobe ggx --ramp unity --edge warp --threads 1",
        {.size = 8,
         .levels = 3,
         .recipe = {.lobe = Lobe::ggx, .ramp = Ramp::unity, .edge = Edge::warp}});
  check(
      "--size 8 --gloss-scale 6 --gloss-bias -1 --sharp-base --rotate -30,10,5 --mirror --exposure "
      "-1.5",
      {.size = 8,
       .recipe = {.gloss_scale = 6, .gloss_bias = -1, .sharp_base = true},
       .adjustment = {true, 5, 10, -30, -1.5}});
  check("--size 2 --lobe phong --power 90 --drop 0.5 --exact",
        {.size = 2,
         .recipe = {.lobe = Lobe::phong, .power_drop = PowerDrop{90, 0.5}},
         .exact = true});
}

TEST_CASE("a chain is written as one set of pictures for each level") {
  const WithSky here;
  const auto faces = here.json("prefilter sky.hdr -o a.hdr --size 2 --out-layout faces")["files"];
  CHECK(faces.size() == 12);
  CHECK(faces[7] == "a_m1_nx.hdr");
  here.must("pbrbake prefilter sky.hdr -o b.exr --size 4 --lobe ggx --out-layout panorama");
  const auto level = here.json("info b_m1.exr")["levels"][0];
  CHECK(level["width"] == 8);
  CHECK(level["roughness"] == 0.5);
}

TEST_CASE("convert keeps the layout unless the container or a flag says otherwise") {
  const WithSky here;
  here.must(
      "pbrbake convert sky.hdr -o a.exr --size 50 && pbrbake convert sky.hdr -o b.dds && "
      "pbrbake convert b.dds -o c.hdr && pbrbake convert c.hdr -o d.png --out-layout vstrip --size "
      "5 --clip");
  const auto summary = [&](const std::string& name) {
    const auto info = here.json("info " + name);
    return info.value("layout", "cube") + " " + info["levels"][0]["width"].dump();
  };
  CHECK(summary("a.exr") == "panorama 50");
  CHECK(summary("b.dds") == "cube 32");
  CHECK(summary("c.hdr") == "hcross 32");
  CHECK(summary("d.png") == "vstrip 5");
}

TEST_CASE("compare exits with 1 only past a threshold") {
  const WithSky here;
  save(here / "one.exr",
       as_texture(Shape::cube, paint(Shape::cube, 2, [](Vec3) { return Vec3{1, 1, 1}; })));
  here.must("pbrbake convert one.exr -o two.dds --exposure 1");
  CHECK_THAT(here.json("compare two.dds one.exr")["rms_percent"].get<double>(),
             near(100 / 1.01, 1e-4));
  CHECK(here.run("pbrbake compare two.dds one.exr --max-rms 99.1 --max-worst 99.1").status == 0);
  CHECK(here.run("pbrbake compare two.dds one.exr --max-rms 99").status == 1);
  CHECK(here.run("pbrbake compare two.dds one.exr --max-worst 99 --error-map map.exr").status == 1);
  CHECK_THAT(here.load_flat("map.exr").texel(2, 2)[0], near(1 / 1.01, 1e-3));
  CHECK(here.run("pbrbake compare sky.hdr one.exr").status == 2);
}

TEST_CASE("power and f0 print their conversions") {
  const WithSky here;
  CHECK(here.json("power --blinn 2048")["phong"] == 512);
  CHECK(here.json("power --phong 16")["smoothness"] == 0.5);
  CHECK(here.json("power --smoothness 0.5 --gloss-scale 8 --gloss-bias 0")["blinn"] == 16);
  CHECK(here.json("power --roughness 0.5")["blinn"] == 30);
  CHECK(here.json("power --alpha 1")["smoothness"] == 0);
  CHECK(here.must("pbrbake f0 1.5") == "F0    0.04\nsRGB  56\n");
  CHECK(here.json("f0 1.33,2,2 --outside water")["f0"][0] == 0);
}

TEST_CASE("a mistake gets status 2 and a message and leaves the old output") {
  const WithSky here;
  here.write("a.dds", "old");
  here.write("cut.hdr", here.read("sky.hdr").substr(0, 999));
  save(here / "odd.png", as_texture(Shape::flat, noise(10, 7)));
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"prefilter absent.hdr -o a.dds", "absent.hdr: No such file"},
      {"prefilter cut.hdr -o a.dds", "cut.hdr: the file is cut off"},
      {"prefilter odd.png -o a.dds", "odd.png is 10x7"},
      {"prefilter sky.hdr -o a.dds --layout hcross", "sky.hdr: it is 128x64"},
      {"prefilter sky.hdr -o a.dds --size big", "--size is 'big'"},
      {"prefilter sky.hdr -o a.dds --lobe ward", "blinn-brdf, blinn"},
      {"prefilter sky.hdr -o a.dds --ramp unity", "--lobe ggx"},
      {"prefilter sky.hdr -o a.dds --lobe ggx --power 9", "not for GGX"},
      {"prefilter sky.hdr -o a.dds --power 9 --gloss-bias 1", "not both"},
      {"prefilter sky.hdr -o a.dds --rotate 1,2,3,4", "three angles"},
      {"prefilter sky.hdr -o a.dds --exposure nan", "--exposure"},
      {"prefilter sky.hdr -o a.dds --threads -1", "--threads"},
      {"prefilter sky.hdr -o a.dds --shiny", "--shiny"},
      {"prefilter sky.hdr -o a.dds --out-layout hcross", "is for .exr, .hdr and .png"},
      {"prefilter sky.hdr -o a.png --format rgba32f",
       ".png holds rgba8, rgba16, r16, rgbm or rgbp"},
      {"prefilter sky.hdr -o a.gif", "extension"},
      {"prefilter sky.hdr -o a.dds/b.dds", "cannot write a.dds/b.dds"},
      {"prefilter sky.hdr", "--output"},
      {"convert sky.hdr -o ./sky.hdr", "also an input"},
      {"prefilter sky.hdr -o a.dds --depfile ./a.dds", "also an input or an output"},
      {"prefilter sky.hdr -o a.dds --depfile sky.hdr", "also an input or an output"},
      {"chart albedo -o albedo.png", "must be a folder"},
      {"lint . --fix -o report.html", "is a report's name"},
      {"lint . --explain-files -o report.html", "checks nothing"},
      {"lint . --write-baseline a.json -o ./a.json", "both name"},
      {"power --blinn 4 --phong 1", "one of"},
      {"f0 1,2", "three"},
      {"prefilter sky.hdr -o a.exr --edge warp --out-layout panorama", "no edges"},
      {"bake sky.hdr", "no command 'bake'"}};
  const std::vector<std::string> before = here.files();
  for (const auto& [arguments, message] : mistakes) {
    CAPTURE(arguments);
    const Outcome outcome = here.run("pbrbake " + arguments);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, says("error: ") && says(message));
  }
  CHECK(here.files() == before);
  CHECK(here.read("a.dds") == "old");
}

TEST_CASE("a write that runs out of room leaves the old output and nothing else") {
  skip_on_other_systems("ulimit");
  const WithSky here;
  here.write("a.dds", "old");
  const Outcome outcome = here.run("ulimit -f 16; pbrbake prefilter sky.hdr -o a.dds");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, says("cannot write a.dds"));
  CHECK(here.files() == std::vector<std::string>{"a.dds", "sky.hdr"});
  CHECK(here.read("a.dds") == "old");
}

TEST_CASE("a module is loaded only for a file that needs it") {
  const WithSky here;
  here.must("oiiotool sky.hdr -o a.exr -o a.tif -o a.dpx");
  const ScopedVariable missing("PBRBAKE_OIIO_MODULE", "/no/such/module.so");
  CHECK(here.run("pbrbake info a.exr").status == 0);
  CHECK_THAT(here.run("pbrbake info a.tif").err, says("a.tif") && says("module for TIFF"));
  CHECK_THAT(here.run("pbrbake info a.dpx").err, says("a.dpx") && says("OpenImageIO module"));
  CHECK_THAT(here.must("ldd \"$(command -v pbrbake)\""), says("libc.so") && !says("OpenImageIO"));
}

}  // namespace
}  // namespace pbrbake::test
