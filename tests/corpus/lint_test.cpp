#include <fmt/core.h>

#include "core/text.h"
#include "corpus/corpus.h"
#include "support/engines.h"

namespace pbrbake::test {
namespace {

namespace fs = std::filesystem;

TEST_CASE("published materials break no rule on how a map looks") {
  const fs::path data = corpus();
  const Studio here;
  // BoomBox's plastic is near black, Metal046B is a dirty metal, and so are the hull's few
  // fittings.
  CHECK(here.faults_of({.paths = {data / "pbr/BoomBox"}}) ==
        "error albedo-too-dark, warning metal-has-albedo, error albedo-too-dark");
  CHECK(here.faults_of({.paths = {data / "pbr/ambientcg_Metal046B"}}) == "error metal-too-dark");
  const LintResult paving = here.lint_of({.paths = {data / "pbr/ambientcg_PavingStones002"}});
  CHECK(paving.materials.size() == 1);
  CHECK(paving.findings.empty());
  CHECK(here.faults_of({.paths = {data / "pbr/polyhaven_dutch_ship_medium_hull"}}) ==
        "warning metal-too-dark, warning lossy-normal");
}

TEST_CASE("real projects are judged as their engines show them") {
  const fs::path data = corpus();
  const Studio here;
  const auto of = [&](const std::string& file) {
    LintResult result = here.lint_of({.paths = {data / "projects" / file}});
    REQUIRE(result.unreadable.empty());
    return result;
  };
  const std::string hdrp =
      "unity/com.unity.robotics.warehouse.hdrp/Resources/Materials/HDRPSample/";
  CHECK_THAT(roles_in(of("godot/3d/material_testers/test_materials/rock_metal.jpg")),
             says("normal=rock_metal.jpg"));
  CHECK_THAT(roles_in(of(hdrp + "Wood_Clean_mask.png")), says("smoothness:a=Wood_Clean_mask.png"));
  CHECK_THAT(of(hdrp + "Metal_foil_D.tga").skipped.at(0).reason, says("detail map"));
  CHECK(finding_of(of(hdrp + "Rubber_BC.png"), "albedo-too-dark").severity == Severity::error);
  CHECK(of("godot/2d").materials.empty());
  // It is white until its decal tints it, and its normal map is inverted on import.
  CHECK(of("godot/3d/decals/textures/paintedarrow.png").findings.empty());
  // A sixth of its atlas is black, and unused.
  const LintResult pawn = of(
      "materialx/resources/Materials/Examples/StandardSurface/chess_set/pawn_white_base_color.jpg");
  CHECK(std::ranges::count(pawn.findings, "albedo-too-dark", &Finding::rule) == 0);
  CHECK(finding_of(pawn, "metal-too-dark").severity == Severity::error);
}

TEST_CASE("published materials with their fixed copies over them get no finding") {
  const Studio here;
  here.must("cp -r --no-preserve=mode " + shell_word((corpus() / "pbr").string()) + " art");
  here.write("pbrbake.toml",
             "[severities]\nlossy-normal = 'off'\n[thresholds]\nfix_move_max = 255");
  CHECK(here.faults_of({.paths = {"art"}}, {.fix_folder = "out"}).empty());
  here.must("cp -r out/. art");
  const LintResult fixed = here.lint_of({.paths = {"art"}});
  CHECK(fixed.materials.size() >= 4);
  CHECK(fixed.findings.empty());
}

TEST_CASE("each warning fires on a published material that is spoiled on purpose") {
  const fs::path data = corpus();
  const std::string paving = "ambientcg_PavingStones002/*";
  const std::string hull = "polyhaven_dutch_ship_medium_hull/*";
  const std::string ramp = "--pattern fill:left=.4,.4,.4:right=1,1,1 ";
  // The rule, the files to copy, the one to spoil, and how.
  const std::vector<std::array<std::string, 4>> spoils = {
      {"albedo-contrast", paving + "Color*", "*", "--subc .35 --mulc 2.5 --addc .45"},
      {"albedo-too-many-colours", hull + "diff*", "*",
       "--pattern noise:type=uniform:min=0:max=.5 16x16 3 --resample:interp=0 1024x1024 --add"},
      {"albedo-baked-shadow", paving + "Color*", "*", ramp + "2048x2048 3 --mul"},

      {"albedo-baked-shadow", paving + "K_[AC]*", "*Color*", "*Occlusion* --ch 0,0,0 --mul"},
      {"specular-tinted", "BoomBox/*specular*", "*", "--mulc 1.2,1,.8,1"},
      {"metallic-not-binary", "ambientcg_Metal046B/*Metalness*", "*", "--mulc .7"},
      {"smoothness-flat", paving + "Rough*", "*", "--mulc .02 --addc .5"},
      {"smoothness-clipped", hull + "arm*", "*", "--mulc 1,1.6,1"},
      {"smoothness-too-high-for-normals", hull + "_[an]*jpg", "*arm*", "--mulc 1,.15,1"},
      {"smoothness-size-differs", hull + "_[an]*jpg", "*arm*", "--resize 50%"},
      {"normal-not-unit", hull + "nor*", "*", "--powc 2.2"},
      {"normal-green-flipped", hull + "nor*", "*", "--mulc 1,-1,1 --addc 0,1,0"},
      {"normal-green-flipped", "BoomBox/*normal*", "*", "--mulc 1,-1,1 --addc 0,1,0"},
      {"solid-colour", paving + "Displacement*", "*", "--mulc 0"}};
  for (const auto& [rule, files, spoiled, how] : spoils) {
    CAPTURE(files);
    const Studio here;
    here.must("cp '" + (data / "pbr").string() + "'/" + files + " . && chmod u+w *");
    CHECK_THAT(here.faults(), !says(rule));
    here.must(
        fmt::format("file=$(echo {}) && oiiotool --no-autopremult $file {} -d uint8 -o "
                    "../new.${{file##*.}} && mv ../new.* $file",
                    spoiled, how));
    CHECK_THAT(here.faults(), says("warning " + rule));
  }
}

}  // namespace
}  // namespace pbrbake::test
