#include "support/catch.h"
#include "support/materials.h"

namespace pbrbake::test {
namespace {

TEST_CASE("a run that had nothing to check fails, but one of sprites or of code passes") {
  const Studio here;
  here.write("game/T_Rock.uasset", "x");
  here.write("code/main.cpp", "x");
  here.fill("ui/icon.png", {0});
  for (const std::string paths : {"game", "game/T_Rock.uasset", "code", "ui code"}) {
    CAPTURE(paths);
    CHECK(here.run("pbrbake lint " + paths).status == 2);
  }
  for (const std::string paths :
       {"ui", "code/main.cpp game/T_Rock.uasset", "ui/icon.png game/T_Rock.uasset", ". ui"}) {
    CAPTURE(paths);
    CHECK(here.run("pbrbake lint " + paths).status == 0);
  }
  CHECK_THAT(lint_summary(here.lint()),
             says("2 files not checked, 1 of a kind that lint does not"));
  here.write("pbrbake.toml", "exclude = ['*.png']");
  CHECK(here.run("pbrbake lint ui").status == 0);
}

TEST_CASE("requiring checks fails on a picture until it is checked, excluded or waived") {
  const Studio here;
  here.fill("a_albedo.png", {128});
  here.fill("other.png", {128});
  CHECK(here.faults().empty());
  CHECK(here.faults({.require_checked = true}) == "error picture-not-checked");
  CHECK(here.run("pbrbake lint . --require-checked -o report.sarif").status == 1);
  CHECK(here.run("pbrbake lint . --require-checked -o report.html").status == 1);
  CHECK_THAT(here.read("report.html"), says("other.png"));
  CHECK_THAT(here.run("pbrbake lint . --require-checked --report junit").out,
             says("failures=\"1\""));
  for (const char* settings : {"exclude = ['other.png']", "[patterns]\n'oth*' = 'albedo'",
                               "[[waivers]]\npaths = 'other.png'\nreason = 'A table'"}) {
    CAPTURE(settings);
    here.write("pbrbake.toml", settings);
    CHECK(here.faults({.require_checked = true}).empty());
  }
}

TEST_CASE("a waiver that matches nothing is reported by a run that covers its paths") {
  const Studio here;
  here.fill("art/soot_albedo.png", {0});
  here.fill("art/wall_albedo.png", {128});
  const auto warnings = [&](const std::string& waived, const std::string& checked) {
    here.write("pbrbake.toml", "\n[[waivers]]\nreason = 'Black'\npaths = '" + waived + "'");
    Listener listener;
    static_cast<void>(here.lint_of({.paths = {checked}}, {}, listener.context()));
    return listener.warnings;
  };
  CHECK(warnings("art/soot_*", ".").empty());
  CHECK_THAT(warnings("art/sot_*", "art"), says("pbrbake.toml:2"));
  CHECK_THAT(warnings("wall_*", "."), says("matches no finding"));
  CHECK(warnings("wall_*", "art").empty());
  CHECK(warnings("art/soot_*", "art/wall_albedo.png").empty());
}

}  // namespace
}  // namespace pbrbake::test
