#include "support/catch.h"
#include "support/materials.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

using Texel = std::array<double, 4>;

TEST_CASE("albedo 0.5 with smoothness 0.1 becomes 0.1 with 0.46, in each file's own format") {
  const Studio here;
  here.must(
      "mkdir in && cd in && oiiotool --pattern constant:color=.5,.5,.5,.25 4x4 4 -d float -o "
      "a_albedo.exr "
      "--pattern constant:color=.1 4x4 1 -d uint16 -o a_gloss.png --pattern constant:color=.5,.5,1 "
      "4x4 3 -d uint8 -o a_normal.tga");
  here.must("pbrbake wet in --level 1 -o out");
  CHECK_THAT(here.load_with_oiiotool("out/a_albedo.exr").texel(1, 1)[1], near(0.1, 1e-4));
  CHECK(here.load_with_oiiotool("out/a_albedo.exr").texel(1, 1)[3] == 0.25F);
  CHECK_THAT(*here.load_with_oiiotool("out/a_gloss.png").texel(1, 1), near(0.46, 1e-4));
  CHECK(here.must("cd out && oiiotool --info *") == here.must("cd in && oiiotool --info *"));
  CHECK(here.read("out/a_normal.tga") == here.read("in/a_normal.tga"));
}

TEST_CASE("wetness follows the level, the mask and porosity, in a packed file") {
  const Studio here;
  here.fill("in/a_albedo.png", {200, 100, 50, 77});
  here.fill("in/a_orm.png", {31, 204, 0, 99});
  here.paint("mask.png", [](int x, int) { return Codes{0, x < 2 ? 0.0 : 255.0}; }, 4);
  here.must("pbrbake wet in --level 0.5 --wet-mask mask.png:g -o out");
  // Roughness 0.8 is a porosity of 0.75, so k = 0.4: albedo times 0.7, and roughness times 0.85.
  CHECK(here.codes("out/a_albedo.png", 19) == Texel{170, 84, 41, 77});
  CHECK(here.codes("out/a_orm.png", 19) == Texel{31, 173, 0, 99});
  CHECK(here.codes("out/a_albedo.png", 0) == Texel{200, 100, 50, 77});
  CHECK(here.must("ls out") == "a_albedo.png\na_orm.png\n");
  here.must("pbrbake wet in --porosity mask.png:g -o out");
  CHECK(here.codes("out/a_orm.png", 19)[1] == 122);  // 204 · 0.6
}

TEST_CASE("level 0, metals and smooth surfaces change no byte") {
  const Studio here;
  here.fill("dry/a_roughness.png", {255});
  here.fill("smooth/a_roughness.png", {127});
  here.fill("metal/a_orm.png", {255});
  here.fill("f0/a_specularGlossiness.png", {190, 190, 190, 0});
  for (const std::string folder : {"dry", "smooth", "metal", "f0"}) {
    here.paint(folder + "/a_albedo.png", [](int x, int y) { return Codes{12.0 * x, 12.0 * y}; });
    here.must("oiiotool --no-autopremult " + folder + "/a_albedo.png --ch 0,1,2 -o a.jpg");
    here.must("cp a.jpg " + folder + "/a_albedo_2k.jpg");
  }
  here.must("pbrbake wet dry --level 0 -o out/dry && pbrbake wet smooth metal f0 -o out");
  CHECK(
      here.run("for folder in dry smooth metal f0; do diff -r $folder out/$folder || exit 1; done")
          .status == 0);
}

TEST_CASE("standing water is smooth and flat, and has the F0 of water") {
  const Studio here;
  here.fill("in/a_albedo.png", {200});
  here.fill("in/a_specular.png", {59});
  here.fill("in/a_normal.png", {204, 127.5, 229.5, 0});  // (0.6, 0, 0.8), and no smoothness.
  here.paint("in/a_height.png", [](int x, int) { return Codes{x < 10 ? 0.0 : 255.0}; });
  here.paint("depth.png", [](int, int y) { return Codes{y < 10 ? 0.0 : 255.0}; });
  here.must("pbrbake wet in --level 0 --flood 0.5 --puddles depth.png -o out");
  CHECK(here.codes("out/a_normal.png", 19, 0) == here.codes("in/a_normal.png"));
  CHECK(here.codes("out/a_normal.png", 19, 19) == Texel{128, 128, 255, 255});
  CHECK(here.codes("out/a_specular.png", 19, 19)[0] == 39);
  CHECK(here.codes("out/a_albedo.png", 19, 19)[0] == 95);  // 0.5776 · 0.2
  // Half: (0.3, 0, 0.9) normalised; smoothness 0.2 from wetness, and then half way to 1.
  CHECK(here.codes("out/a_normal.png", 0, 0) == Texel{168, 128, 248, 153});
}

TEST_CASE("lint allows for wetness that a file, a flag or the settings tell of") {
  const Studio here;
  here.fill("in/a_roughness.png", {240});
  for (const std::string extension : {"png", "jpg", "tga", "exr"}) {
    CAPTURE(extension);
    here.must("rm -rf out in/a_albedo.* && oiiotool --pattern constant:color=" +
              std::string(extension == "exr" ? ".02,.02,.02" : ".16,.16,.16") +
              " 8x8 3 -o in/a_albedo." + extension);
    here.must("pbrbake wet in -o out && oiiotool --info out/*");
    CHECK(here.faults_of({.paths = {"out"}}).empty());
  }
  here.fill("edited/a_albedo.png", {12});
  CHECK(here.faults_of({.paths = {"edited"}}) == "error albedo-too-dark");
  CHECK(here.run("pbrbake lint edited --wet").status == 0);
  here.write("pbrbake.toml", "wet = ['edited']");
  CHECK(here.faults_of({.paths = {"edited"}}).empty());
  here.fill("edited/a_albedo.png", {5});
  CHECK(here.faults_of({.paths = {"edited"}}) == "error albedo-too-dark");
}

TEST_CASE("a material that cannot be wetted is named, and nothing is written") {
  const Studio here;
  here.fill("in/a_albedo.png", {200});
  here.fill("in/a_roughness.png", {200});
  here.fill("in/b_albedo.png", {200});
  for (const auto& [arguments, message] :
       {std::pair{"in -o out", "b_albedo.png: it has no smoothness"},
        {"in/a_albedo.png --flood 1 -o out", "needs a height map"},
        {"in --level 2 -o out", "from 0 to 1"},
        {"in/a_albedo.png -o in", "also an input"},
        {"in --puddles no.png -o out", "no.png"}}) {
    const Outcome outcome = here.run(std::string("pbrbake wet ") + arguments);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, says(message));
  }
  CHECK(here.must("find . -type f | wc -l") == "3\n");
}

}  // namespace
}  // namespace pbrbake::test
