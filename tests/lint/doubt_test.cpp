#include "support/catch.h"
#include "support/engines.h"

namespace pbrbake::test {
namespace {

constexpr std::string_view own_shader =
    "-6465566751694194690, guid: f8b0b924ebd7046dbfa85a856e4682c8";

TEST_CASE("a specular map whose texels are no F0 is a level, unless its neighbours say otherwise") {
  for (const auto& [colour, other] : {std::pair{"a_diff.png", "a_spec.png"},
                                      {"a_diffuse.png", "a_specular.png"},
                                      {"T_a_BC.png", "T_a_S.png"}}) {
    for (const double level : {10, 128, 220}) {
      CAPTURE(other, level);
      const Studio here;
      here.fill(colour, {190, 170, 130});
      here.fill(other, {level});
      const LintResult result = here.lint({.fix_folder = "out"});
      CHECK(result.findings.empty());
      CHECK_THAT(result.skipped.at(0).reason, says("specular level"));
      CHECK(result.written.empty());
    }
  }
  const Studio here;
  here.fill("a_diff.png", {128});
  here.fill("a_spec.png", {128});
  here.fill("a_gloss.png", {128});
  CHECK(here.faults() == "error specular-between-ranges");
}

TEST_CASE("a specular level beside an albedo and a roughness map is not fixed as F0") {
  const Studio here;
  here.fill("a_Albedo.png", {128});
  here.fill("a_Roughness.png", {128});
  here.fill("a_Specular.png", {56});
  CHECK_THAT(roles_in(here.lint()), says("specular=a_Specular.png"));
  here.fill("a_Specular.png", {124});
  const LintResult result = here.lint({.fix_folder = "out"});
  CHECK((result.findings.empty() && result.written.empty()));
}

TEST_CASE("a finding on a guess is a warning that says so, and is not fixed") {
  const Studio here;
  here.fill("a_diff.png", {128});
  here.spot("a_spec.png", {56}, {128}, 60);
  CHECK(here.faults({.fix_folder = "out"}) == "warning specular-between-ranges");
  CHECK_THAT(here.lint().findings.at(0).message, says("assumes that a_spec.png is the specular"));
  CHECK_FALSE(exists(here / "out"));
  here.write("pbrbake.toml", "exclude = ['out']\n[patterns]\n'*_spec' = 'specular'");
  CHECK(here.faults() == "error specular-between-ranges");
}

TEST_CASE("a dark albedo is sure only where its specular map cannot make it a metal") {
  const Studio here;
  here.spot("a_diffuse.png", {128}, {0}, 100);
  here.fill("a_spec.png", {56});
  CHECK(here.faults() == "error albedo-too-dark");
  here.fill("a_spec.png", {140});
  CHECK(here.faults() == "warning albedo-too-dark");
}

TEST_CASE("a guess at the metals leaves sure only what holds for any material") {
  const Studio here;
  here.fill("a_albedo.png", {100});
  here.fill("a_M.png", {255});
  here.fill("b_albedo.png", {5});
  here.fill("b_M.png", {0});
  here.fill("c.png", {20, 5, 5});
  here.fill("c_normal.png", {128, 128, 255});
  CHECK(here.faults() == "warning metal-too-dark, error albedo-too-dark, warning albedo-too-dark");
}

TEST_CASE("the slots of an unknown shader are a guess, and a clear name outranks them") {
  const Studio here;
  const auto with = [&](const std::vector<std::array<std::string, 2>>& textures) {
    here.write("m.mat", unity_material(own_shader, textures));
    return here.lint_of({.paths = {"m.mat"}});
  };
  for (const std::string name : {"hull.png", "deck_albedo.png", "deck_metallic.png"}) {
    here.fill(name, name == "deck_metallic.png" ? Codes{255} : Codes{20, 5, 5});
    here.write(name + ".meta", unity_meta(name));
  }
  const Finding guessed = finding_of(with({{"_BaseMap", "hull.png"}}), "albedo-too-dark");
  CHECK(guessed.severity == Severity::warning);
  CHECK_THAT(guessed.message, says("_BaseMap"));
  CHECK(finding_of(with({{"_BaseMap", "hull.png"}, {"_BumpMap", "gone.png"}}), "missing-texture")
            .role == "normal");
  CHECK(with({{"_MainTex", "hull.png"}}).findings.empty());
  CHECK(with({{"_Ramp", "deck_albedo.png"}}).findings.empty());
  // A doubtful name and a slot that agree are sure.
  here.fill("hull_normal.png", {128, 128, 255});
  CHECK(finding_of(with({{"_BaseMap", "hull.png"}}), "albedo-too-dark").severity ==
        Severity::error);
  // The metallic map beside it counts only if the material uses it.
  CHECK(finding_of(with({{"_BaseMap", "deck_albedo.png"}}), "albedo-too-dark").severity ==
        Severity::error);
  CHECK(finding_of(with({{"_BaseMap", "deck_albedo.png"}, {"_Shine", "deck_metallic.png"}}),
                   "metal-too-dark")
            .severity == Severity::error);
}

TEST_CASE("names as exporters write them get their roles") {
  const auto roles = [](const std::vector<std::string>& names) {
    const Studio here;
    for (const std::string& name : names) {
      const bool normals = name.find("Normal") != std::string::npos;
      here.fill(name, normals ? Codes{128, 128, 255} : Codes{90, 60, 0});
    }
    return roles_in(here.lint());
  };
  CHECK(roles({"a_Normal_DirectX.png"}) == "normal-dx=a_Normal_DirectX.png");
  CHECK(roles({"a_BaseColor_A.png", "a_Normal.png"}) ==
        "albedo=a_BaseColor_A.png normal=a_Normal.png");
  CHECK(roles({"Albedo.png", "PBR.png"}) ==
        "albedo=Albedo.png metallic:g=PBR.png roughness:r=PBR.png");
  CHECK(roles({"aAlbedoSpecular.png"}) ==
        "albedo=aAlbedoSpecular.png smoothness:a=aAlbedoSpecular.png");
  CHECK(roles({"image3_5d1e07a9bc1650.png", "0f3a77bc.png"}).empty());
  CHECK(roles({"5d1e07a9_bc.png"}) == "albedo=5d1e07a9_bc.png");
}

TEST_CASE("normals are known on a black ground, and must point out of the surface") {
  const Studio here;
  here.paint("a_bump.png", [](int x, int y) { return x < 40 ? waves()(x, y) : Codes{0}; }, 64);
  CHECK(roles_in(here.lint()) == "normal=a_bump.png");
  CHECK(here.faults().empty());
  here.paint(
      "b_normal.png",
      [](int x, int y) {
        Codes codes = waves()(x, y);
        codes.blue = 255 - codes.blue;
        return codes;
      },
      64);
  here.fill("b_albedo.png", {128});
  CHECK(here.faults() == "warning normal-points-inward");
}

TEST_CASE("gutters that are black and clear are unused, though they reach no edge") {
  const Studio here;
  here.write("m.mat", unity_material(unity_universal, {{"_BaseMap", "a.png"}}));
  here.write("a.png.meta", unity_meta("a.png", "alphaUsage: 0"));
  const auto with = [&](Codes gutter) {
    here.paint(
        "a.png",
        [=](int x, int y) {
          return x % 16 > 12 && x < 60 && y > 3 && y < 60 ? gutter : Codes{128};
        },
        64);
    return here.faults();
  };
  CHECK_THAT(with({0, 0, 0, 0}), !says("albedo-too-dark"));
  CHECK_THAT(with({0, 0, 0, 255}), says("error albedo-too-dark"));
}

}  // namespace
}  // namespace pbrbake::test
