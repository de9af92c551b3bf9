#include "support/catch.h"
#include "support/engines.h"

namespace pbrbake::test {
namespace {

double speckle(int x, int y) {
  return (x * 37 + y * 101 + x * y * 13) % 17 - 8;
}

TEST_CASE("a flat colour is a warning, and the default white is no finding") {
  const Studio here;
  const auto with = [&](const std::string& colour) {
    here.write(
        "a.gltf",
        R"({"asset": {"version": "2.0"}, "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0)" +
            colour + "}}]}");
    return here.faults();
  };
  CHECK(with("").empty());
  CHECK(with(R"(, "baseColorFactor": [0.95, 0.95, 0.95, 1])") == "warning albedo-too-bright");
  CHECK(with(R"(, "baseColorFactor": [0, 0, 0, 1])") == "warning albedo-too-dark");
  here.write("pbrbake.toml", "[severities]\nalbedo-too-dark = 'error'");
  CHECK(here.faults() == "error albedo-too-dark");
}

TEST_CASE("a soft white shape waits for its tint, and a soft black one is a flat colour") {
  const Studio here;
  here.paint("a_albedo.png", [](int x, int) { return Codes{255, 255, 255, 12.0 * x}; });
  CHECK(here.faults().empty());
  here.paint("a_albedo.png", [](int x, int) { return Codes{0, 0, 0, 12.0 * x}; });
  CHECK(here.faults() == "warning albedo-too-dark");
  here.paint("a_albedo.png", [](int x, int) { return Codes{255, 255, 255, x < 9 ? 0.0 : 255.0}; });
  CHECK(here.faults() == "error albedo-too-bright");
}

TEST_CASE("the black ground of an atlas is unused, but black on its islands is a fault") {
  const Studio here;
  const auto with = [&](const std::function<bool(int, int)>& is_black) {
    here.paint(
        "a_albedo.png",
        [&](int x, int y) { return Codes{is_black(x, y) ? 0 : 120 + speckle(x, y)}; }, 128);
    return here.faults();
  };
  const auto radius = [](int x, int y) { return std::hypot(x - 64, y - 64); };
  CHECK(with([&](int x, int y) { return radius(x, y) > 50; }).empty());
  CHECK_THAT(with([&](int x, int y) { return radius(x, y) > 50 || radius(x, y) < 15; }),
             says("error albedo-too-dark"));
  CHECK_THAT(with([](int x, int) { return x < 12; }), says("error albedo-too-dark"));
  here.paint("a_albedo.png", [&](int x, int y) { return Codes{100 - 2 * radius(x, y)}; }, 128);
  CHECK_THAT(here.faults(), says("error albedo-too-dark"));
}

TEST_CASE("print and atlases may have contrast") {
  const std::vector<Painter> painters = {
      [](int x, int y) { return Codes{x % 8 < 3 && y % 16 < 10 ? 40.0 : 230.0}; },
      [](int x, int y) {
        return Codes{std::array{45, 220, 90, 150}[x / 64 + y / 64 * 2] + speckle(x, y)};
      },
      [](int x, int y) {
        return x < 64 ? Codes{240, 220, 40 + speckle(x, y)} : Codes{40, 40, 60 + speckle(x, y)};
      }};
  for (const Painter& painter : painters) {
    const Studio here;
    here.paint("a_albedo.png", painter, 128);
    CHECK(here.faults().empty());
  }
}

TEST_CASE("a project's own way with green is found, and the exceptions are flagged") {
  const Studio here;
  here.write("project.godot", "");
  here.paint("a/a_normal.png", waves(true, 3), 64);
  here.paint("b/b_normal.png", waves(true, 4), 64);
  CHECK(here.faults() == "warning normal-green-flipped, warning normal-green-flipped");
  here.paint("c/c_normal.png", waves(true, 5), 64);
  CHECK(here.faults().empty());
  CHECK(here.faults_of({.paths = {"a/a_normal.png"}}).empty());
  here.paint("d/d_normal.png", waves(false), 64);
  CHECK(here.faults() == "warning normal-green-flipped");
  CHECK(finding_of(here.lint(), "normal-green-flipped").file.filename() == "d_normal.png");
  here.write("pbrbake.toml", "normal_green = 'up'");
  CHECK(here.lint().findings.size() == 3);
}

}  // namespace
}  // namespace pbrbake::test
