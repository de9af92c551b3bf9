#include <cstring>

#include "support/catch.h"
#include "support/engines.h"

namespace pbrbake::test {
namespace {

const Painter brick = [](int x, int y) { return Codes{150.0 + x, 90.0 + y, 60}; };
const Painter slope = [](int x, int y) { return Codes{60.0 + 3 * x + y}; };
const Painter holes = [](int x, int) { return Codes{x < 5 ? 0.0 : 255.0}; };
const Painter mask_map = [](int x, int) { return Codes{0, 240, 0, 80.0 + 3 * x}; };
const Painter detail = [](int x, int) { return Codes{128, 118.0 + x, 128, 138.0 - x}; };

std::string roles_of(const std::vector<std::pair<std::string, Painter>>& files) {
  const Studio here;
  for (const auto& [name, painter] : files) here.paint(name + ".png", painter);
  const LintResult result = here.lint();
  // What --explain-files says is what the run does.
  CHECK(explain_files(find_materials({.paths = {here / "."}})) == explain_files(result));
  return roles_in(result);
}

TEST_CASE("short words for roles are understood") {
  CHECK(roles_of({{"lion", brick}, {"lion_ddn", waves()}}) ==
        "albedo=lion.png normal=lion_ddn.png");
  CHECK(roles_of({{"BoxAL", brick}, {"Box_NR", waves()}, {"Box_MS", mask_map}}) ==
        "albedo=BoxAL.png metallic:r=Box_MS.png smoothness:a=Box_MS.png normal=Box_NR.png");
  CHECK(roles_of({{"a_A", brick}, {"a_mr", mask_map}, {"a_depth", slope}}) ==
        "albedo=a_A.png metallic:b=a_mr.png roughness:g=a_mr.png height=a_depth.png");
  CHECK(roles_of({{"a_B", brick}, {"a_MAODS", mask_map}}) ==
        "albedo=a_B.png metallic:r=a_MAODS.png smoothness:a=a_MAODS.png occlusion:g=a_MAODS.png");
  CHECK(roles_of({{"wall_normalmap", waves()}}) == "normal=wall_normalmap.png");
  CHECK(
      roles_of({{"plan_a", brick}, {"plan_b", brick}, {"about_me", brick}, {"wait_100_ms", brick}})
          .empty());
}

TEST_CASE("the texels settle what a letter stands for") {
  const auto beside_albedo = [](const std::string& name, const Painter& painter) {
    return roles_of({{"a_albedo", brick}, {name, painter}})
        .substr(std::strlen("albedo=a_albedo.png"));
  };
  CHECK(beside_albedo("a_A", holes) == " opacity=a_A.png");
  CHECK(beside_albedo("a_A", slope) == " occlusion=a_A.png");
  CHECK(beside_albedo("a_A", brick).empty());
  CHECK(beside_albedo("a_B", slope) == " height=a_B.png");
  CHECK(beside_albedo("a_D", slope) == " height=a_D.png");
  CHECK(beside_albedo("a_D", brick) == " albedo=a_D.png");
  CHECK(beside_albedo("a_D", detail).empty());
  CHECK(beside_albedo("a_M", mask_map) ==
        " metallic:r=a_M.png smoothness:a=a_M.png occlusion:g=a_M.png");
  CHECK(beside_albedo("a_mask", mask_map) ==
        " metallic:r=a_mask.png smoothness:a=a_mask.png occlusion:g=a_mask.png");
  CHECK(beside_albedo("a_mask", holes) == " opacity=a_mask.png");
  CHECK(beside_albedo("a_bump", waves()) == " normal=a_bump.png");
}

TEST_CASE("materials share the maps of their family") {
  CHECK(roles_of({{"king_black_color", brick},
                  {"king_white_color", brick},
                  {"king_shared_metallic", holes}}) ==
        "albedo=king_black_color.png metallic=king_shared_metallic.png albedo=king_white_color.png "
        "metallic=king_shared_metallic.png");
  CHECK(roles_of({{"marble_red", brick}, {"marble_preview", brick}, {"marble_normal", waves()}}) ==
        "albedo=marble_red.png normal=marble_normal.png");
  CHECK(roles_of({{"rock", brick}, {"rock_01_normal", waves()}}) ==
        "albedo=rock.png normal=rock_01_normal.png");
}

TEST_CASE("a normal map under another name is checked as one, with a warning") {
  const Studio here;
  here.paint("rock_albedo.png", brick);
  here.paint("rock_metal.png", waves());
  CHECK(roles_in(here.lint()) == "albedo=rock_albedo.png normal=rock_metal.png");
  CHECK(here.faults() == "warning role-mismatch");
  here.must("rm rock_albedo.png");
  CHECK(here.faults() == "warning role-mismatch");
}

TEST_CASE("icons and skies are no materials, unless their names are clear") {
  CHECK(roles_of({{"button", brick},
                  {"button_normal", brick},
                  {"ui/frame_color", brick},
                  {"sky_d", brick},
                  {"tab_normal", brick}})
            .empty());
  CHECK(roles_of({{"button_albedo", brick}}) == "albedo=button_albedo.png");
  CHECK(roles_of({{"ramp_d", brick}, {"ramp_n", waves()}}) ==
        "albedo=ramp_d.png normal=ramp_n.png");
}

TEST_CASE("a normal map's alpha is no smoothness if it is a cut-out or a height") {
  const Studio here;
  const auto has_smoothness = [&](const std::function<double(int, int)>& alpha) {
    here.paint(
        "a_normal.png",
        [&](int x, int y) {
          Codes codes = waves()(x, y);
          codes.alpha = alpha(x, y);
          return codes;
        },
        64);
    return roles_in(here.lint()).ends_with("smoothness:a=a_normal.png");
  };
  const auto wear = [](int x, int y) { return 100.0 + (x * 7 + y * y) % 40; };
  const auto height = [](int x, int y) {
    return 128 + 100 * std::sin(x / 5.0) * std::sin(y / 5.0);
  };
  CHECK(has_smoothness(wear));
  CHECK_FALSE(has_smoothness(height));
  CHECK_FALSE(has_smoothness([](int x, int) { return x < 30 ? 0.0 : 255.0; }));
  here.write("pbrbake.toml", "normal_alpha = 'smoothness'");
  CHECK(has_smoothness(height));
  here.write("pbrbake.toml", "normal_alpha = 'none'");
  CHECK_FALSE(has_smoothness(wear));
}

}  // namespace
}  // namespace pbrbake::test
