// What the table of jobs gives to every command.

#include "support/builds.h"
#include "support/examples.h"

namespace pbrbake::test {
namespace {

std::ptrdiff_t times_in(const std::string& text, std::string_view part) {
  return std::ranges::count_if(lines_of(text), [&](const std::string& line) {
    return line.find(part) != std::string::npos;
  });
}

TEST_CASE(
    "many inputs give the bytes of one call for each, in every command that takes one input") {
  skip_under_qemu();
  const Examples here;
  here.must(
      "cp sky.hdr sky2.hdr && cp room.obj room2.obj && cp level.toml level2.toml && cp wall.png "
      "wall2.png && "
      "cp photo.png photo2.png && cp painted.png painted2.png && cp far.cube far2.cube && cp -r "
      "hull hull2");
  for (const auto& [command, stem, from, to] : std::initializer_list<std::array<std::string, 4>>{
           {"prefilter --size 4", "sky", ".hdr", ".dds"},
           {"prefilter --size 4 --preset bevy", "sky", ".hdr", ".ktx2"},
           {"irradiance", "sky", ".hdr", ".json"},
           {"irradiance --size 2", "sky", ".hdr", ".dds"},
           {"convert --size 8", "sky", ".hdr", ".hdr"},
           {"convert --format bc6h", "sky", ".hdr", ".dds"},
           {"compress", "wall", ".png", ".dds"},
           {"compress --zstd 9", "wall", ".png", ".ktx2"},
           {"sky --format bc6h", "painted", ".png", ".dds"},
           {"sky", "painted", ".png", ".exr"},
           {"calibrate", "photo", ".png", ".png"},
           {"grade", "far", ".cube", ".dds"},
           {"preview --size 16", "hull", "", ".png"},
           {"probe mix --at 0,1,0", "level", ".toml", ".dds"},
           {"probe map", "level", ".toml", ".png"},
           {"field --size 8", "room", ".obj", ".dds"},
           {"rain depth --size 8", "room", ".obj", ".dds"},
           {"rain outline", "wall", ".png", ".json"}}) {
    here.must(fmt::format(
        "rm -rf one many named && pbrbake {0} {1}{2} -o one/{1}{3} && pbrbake {0} {1}2{2} -o "
        "one/{1}2{3} && "
        "pbrbake {0} {1}{2} {1}2{2} -o many/ && pbrbake {0} {1}{2} {1}2{2} -o 'named/{{stem}}{3}'",
        command, stem, from, to));
    CAPTURE(command);
    CHECK(here.run("diff -r one many && diff -r one named").status == 0);
  }
}

TEST_CASE("one bad input does not stop the others") {
  const Level here(3, "");
  here.write("probes/p1.exr", "broken");
  const Outcome outcome = here.run("pbrbake prefilter probes/*.exr -o out/ --size 4 --json");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, says("cannot read probes/p1.exr") && says("1 of 3 inputs failed"));
  CHECK(here.must("ls out") == "p0.dds\np2.dds\n");
  const auto json = nlohmann::json::parse(outcome.out);
  CHECK(json["failed"] == 1);
  CHECK(json["files"] == nlohmann::json{"out/p0.dds", "out/p2.dds"});
  CHECK(json["results"][1]["status"] == 2);
  CHECK(json["results"][2]["levels"].size() == 3);
}

TEST_CASE("two inputs for one output, or an output that is an input, are refused before any work") {
  const Level here(2, "");
  here.probe("probes/hall/p1.exr", 5);
  here.probe("probes/p1_b.exr", 6);
  const std::string before = here.sums(".");
  for (const auto& [arguments, cause] : std::initializer_list<std::array<std::string, 2>>{
           {"convert probes/p?.exr probes/hall/p1.exr -o out/",
            "would both be written to out/p1.exr"},
           {"convert probes/*.exr -o 'probes/{stem}_b.exr'",
            "probes/p1_b.exr: it is also an input"},
           {"convert probes/p?.exr -o probes", "it is also an input"},
           {"convert a.dds a_m1.exr -o 'o/{stem}.exr'", "may also be a level of o/a_m*"},
           {"convert a.dds o/a_m1.exr -o 'o/{dir}/{stem}.exr'", "may also be a level of o/a_m*"},
           {"compress probes/p?.exr -o a.dds", "Put {stem} in its name"},
           {"info probes/p?.exr --sheet a.png", "would both be written to a.png"},
           {"convert probes/p?.exr -o '{stem}.gif'", "its extension must be"}}) {
    const Outcome outcome = here.run("pbrbake " + arguments);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, says(cause));
  }
  CHECK(here.sums(".") == before);
  here.must("pbrbake convert probes/p1.exr probes/hall/p1.exr -o 'out/{dir}/' --depfile out.d");
  CHECK(here.must("find out -type f | sort") == "out/hall/p1.exr\nout/p1.exr\n");
  CHECK_THAT(here.read("out.d"), says("out/hall/p1.exr:") && says("probes/hall/p1.exr"));
}

TEST_CASE(
    "six faces are one cube unless the output is named after each, and info takes any files") {
  const Level here(6, "");
  here.must(
      "pbrbake convert probes/p0.exr -o f.png --out-layout faces && pbrbake convert f_*.png -o "
      "cube.dds && pbrbake convert f_*.png -o each/");
  CHECK(here.must("ls each | wc -l") == "6\n");
  CHECK(times_in(here.must("pbrbake info f_*.png"), "16 px cube") == 1);
  CHECK(times_in(here.must("pbrbake info probes/*"), "64x32 panorama") == 6);
  const auto two = nlohmann::json::parse(here.must("pbrbake info cube.dds f_px.png --json"));
  CHECK((two["results"][0]["shape"] == "cube" && two["results"][1]["shape"] == "flat"));
}

TEST_CASE("values may have any letter case, and either spelling of an option works") {
  const Examples here;
  for (const auto& [plain, other] : std::initializer_list<std::array<std::string, 2>>{
           {"prefilter sky.hdr --size 4 --clip --format bc1 --lobe ggx --max-texels 1M -o @/a.dds",
            "Prefilter sky.hdr --size 4 --clip --format DXT1 --lobe GGX --max-texels 1m -o "
            "@/a.dds"},
           {"irradiance sky.hdr --window none -o @/a.json",
            "irradiance sky.hdr --window None -o @/a.json"},
           {"irradiance level.toml --format rgba32f -o @/a.dds",
            "irradiance level.toml --precision full -o @/a.dds"},
           {"field room.obj --size 8 --precision full -o @/a.dds",
            "field room.obj --size 8 --format FULL -o @/a.dds"},
           {"wet hull --level 0.5 -o @", "wet hull --wetness 0.5 -o @"},
           {"preview hull --size 16 --wetness 1 --env dusk -o @/a.png",
            "preview hull --size 16 --level 1 --env Dusk -o @/a.png"},
           {"convert sky.dds --levels 1 -o @/a.dds", "convert sky.dds --no-mips -o @/a.dds"},
           {"compress wall.png --no-mips -o @/a.dds", "compress wall.png --levels 1 -o @/a.dds"},
           {"lint hull --report sarif -o @/a", "lint hull --format SARIF -o @/a"}}) {
    const auto into = [](std::string command, const char* folder) {
      return command.replace(command.find('@'), 1, folder);
    };
    CAPTURE(other);
    CHECK(here.run(fmt::format("rm -rf x y && pbrbake {} && pbrbake {} && diff -r x y",
                               into(plain, "x"), into(other, "y")))
              .status == 0);
  }
  CHECK(here.must("pbrbake lint --explain Albedo-Too-Dark") ==
        here.must("pbrbake lint --explain albedo-too-dark"));
}

TEST_CASE("a slip in a command, a flag, a key or a value gets a suggestion") {
  const Level here(1, "");
  for (const auto& [arguments, meant] : std::initializer_list<std::array<std::string, 2>>{
           {"prefiltr a.hdr", "prefilter"},
           {"probe mx level.toml", "probe mix"},
           {"ripples -o a.png", "rain ripples"},
           {"prefilter a.hdr --ouput a.dds", "--output"},
           {"prefilter a.hdr -o a.dds --szie=8", "--size"},
           {"rain depth a.obj -o a.dds --thread 1", "--threads"},
           {"prefilter a.hdr -o a.dds --lobe gxx", "ggx"},
           {"lint --explain albedo-to-dark", "albedo-too-dark"},
           {"lint --map albdo=a.png", "albedo"},
           {"preview --env studoi -o a.png", "studio"}}) {
    CHECK_THAT(here.run("pbrbake " + arguments).err, says("Did you mean '" + meant + "'?"));
  }
  CHECK_THAT(here.run("pbrbake prefilter a.hdr -o a.dds --banana").err,
             says("--banana") && !says("Did you"));
  for (const auto& [line, meant] :
       std::initializer_list<std::array<std::string, 2>>{{"gloss_scale = 8", "gloss-scale"},
                                                         {"preset = 'unty'", "unity"},
                                                         {"[[job]]\nrun = 'lnit'", "lint"}}) {
    here.manifest(std::string(probes_job) + line);
    CHECK_THAT(here.run("pbrbake build bake.toml").err, says("Did you mean '" + meant + "'?"));
  }
}

TEST_CASE("warnings that differ in their figures are said as one, with each file's figure") {
  const Workspace here;
  for (const double value : {2, 4}) {
    save(here / fmt::format("{}.exr", value),
         as_texture(Shape::panorama,
                    paint(Shape::panorama, 8, [=](Vec3) { return Vec3{value, value, value}; })));
  }
  const std::string said = here.run("pbrbake convert 2.exr 4.exr -o '{stem}.png' --clip").err;
  CHECK(times_in(said, "light is lost") == 1);
  CHECK_THAT(said, says("2 times") && says("2.png: 50 %") && says("4.png: 75 %"));
}

TEST_CASE("a warning about several files is said once, with their number") {
  const Level here(0, "\n[[job]]\nrun = 'compress'\ninputs = '*.png'\noutput = 'built/'");
  for (int i = 0; i < 7; ++i)
    save(here / fmt::format("{}.png", i), Texture{.levels = {noise(6, 6)}});
  for (const std::string command : {"compress *.png -o out/", "build bake.toml"}) {
    const Outcome outcome = here.run("pbrbake " + command + " --json");
    CHECK(times_in(outcome.err, "not a multiple of 4") == 1);
    CHECK_THAT(outcome.err, says("7 files ("));
    CHECK(nlohmann::json::parse(outcome.out)["warnings"].size() == 7);
  }
}

TEST_CASE(
    "JPEG and TGA outputs hold what PNG does, as OpenImageIO reads them, and keep their record") {
  const Level here(1, "");
  for (const std::string extension : {"png", "jpg", "tga"}) {
    here.must(
        fmt::format("pbrbake prefilter probes/p0.exr -o a.{0} --size 8 --levels 1 --lobe phong "
                    "--range-scale 2 --edge linear-pull && "
                    "pbrbake preview --env dusk --size 16 -o ball.{0}",
                    extension));
    const LoadedTexture loaded = load_texture({here / ("a." + extension)});
    CHECK(loaded.range_scale == 2);
    CHECK(loaded.texture.recipe.value_or(Recipe{}).lobe == Lobe::phong);
    for (const std::string name : {"a", "ball"}) {
      CAPTURE(name, extension);
      CHECK(here.run(fmt::format("idiff -fail {0} -warn {0} {1}.png {1}.{2}",
                                 extension == "jpg" ? 0.02 : 0, name, extension))
                .status == 0);
    }
  }
  for (const int channels : {2, 4}) {
    save(here / "cut.png", Texture{.levels = {noise(8, 8, channels)}});
    CHECK_THAT(here.run("pbrbake convert cut.png -o cut.jpg").err, says("drops the alpha"));
    CHECK(here.run("pbrbake convert cut.png -o cut.tga -q").err.empty());
    CHECK(
        std::ranges::equal(here.load_flat("cut.tga").values(), here.load_flat("cut.png").values()));
    CHECK(here.run("pbrbake compare cut.jpg cut.png --max-rms 15 --alpha none").status == 0);
  }
}

}  // namespace
}  // namespace pbrbake::test
