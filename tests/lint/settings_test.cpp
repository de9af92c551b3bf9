#include "support/catch.h"
#include "support/materials.h"

namespace pbrbake::test {
namespace {

TEST_CASE("each material goes by the nearest settings above it") {
  const Studio here;
  here.fill("props/deep/a_albedo.png", {40});
  here.fill("caves/b_albedo.png", {40});
  here.write("pbrbake.toml", "version = 1\npreset = 'unity'");
  here.write("caves/pbrbake.toml", "");
  CHECK(finding_of(here.lint(), "albedo-too-dark").material == "a");
  CHECK(here.faults() == "error albedo-too-dark");
  CHECK(here.run("cd props/deep && pbrbake lint a_albedo.png").status == 1);
  CHECK(here.faults({.preset = LintPreset::standard}).empty());
  CHECK(here.faults_of({.settings = "caves/pbrbake.toml"}).empty());
}

TEST_CASE("thresholds, severities and gemstones change the verdict") {
  const Studio here;
  here.fill("a_albedo.png", {20}, 32);
  here.fill("a_specular.png", {110});
  const auto with = [&](std::string_view settings) {
    here.write("pbrbake.toml", settings);
    return here.faults();
  };
  CHECK(with("") == "error specular-between-ranges, warning solid-colour");
  CHECK(with("gemstones = true") == "error albedo-too-dark, warning solid-colour");
  CHECK(with("gemstones = true\n[thresholds]\nalbedo_min = 20") == "warning solid-colour");
  CHECK(with("[severities]\nspecular-between-ranges = 'warning'\nsolid-colour = 'error'") ==
        "warning specular-between-ranges, error solid-colour");
  CHECK(with("[severities]\nspecular-between-ranges = 'off'") == "warning solid-colour");
}

TEST_CASE("a waiver covers its paths and rules only, and keeps its reason") {
  const Studio here;
  here.fill("fx/deep/Soot_albedo.png", {0});
  const auto with = [&](const std::string& paths, const std::string& rules = "") {
    here.write("pbrbake.toml",
               "[[waivers]]\nreason = 'Soot is black'\npaths = '" + paths + "'\n" + rules);
    return here.faults();
  };
  for (const char* paths :
       {"fx", "fx/", "fx/**", "soot_*", "**/Soot_albedo.png", "./fx/*/*.png", "fx\\deep"}) {
    CAPTURE(paths);
    CHECK(with(paths).empty());
  }
  CHECK(finding_of(here.lint(), "albedo-too-dark").reason == "Soot is black");
  for (const char* paths : {"f", "fx/*.png", "/deep", "*.jpg"}) {
    CAPTURE(paths);
    CHECK(with(paths) == "error albedo-too-dark");
  }
  CHECK(with("fx", "rules = ['albedo-too-bright']") == "error albedo-too-dark");
}

TEST_CASE("a mistake in the settings names its line") {
  const Studio here;
  here.fill("a_albedo.png", {128});
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"\n\npresett = 'strict'", ":3: unknown key 'presett'"},
      {"[thresholds]\nalbedo_minimum = 3", ":2: unknown key 'albedo_minimum'"},
      {"[thresholds]\nalbedo_min = 300", ":2: albedo_min must be a number from 0 to 255"},
      {"[thresholds]\nalbedo_min = 250", ":1: albedo_min must be below"},
      {"[severities]\n\ntoo-dark = 'off'", ":3: unknown key 'too-dark'"},
      {"[severities]\nsolid-colour = 'fatal'", ":2: expected one of"},
      {"[[waivers]]\npaths = 'a'", ":1: a waiver needs paths and a reason"},
      {"[[waivers]]\npaths = 'a'\nreason = 'b'\nrules = 'c'", ":4: there is no rule 'c'"},
      {"[patterns]\n'*_x' = 'shine'", ":2: 'shine' is no role"},
      {"version = 2", ":1: this pbrbake reads files of version 1"},
      {"\npreset = strict", ":2: it is not valid TOML"}};
  for (const auto& [settings, message] : mistakes) {
    here.write("pbrbake.toml", settings);
    CHECK_THAT(error_of([&] { return here.lint(); }), says("pbrbake.toml" + message));
  }
}

TEST_CASE("a baseline accepts old faults until they grow, and no new ones") {
  const Studio here;
  here.spot("art/a_albedo.png", {128}, {0}, 40);
  here.spot("art/b_albedo.png", {128}, {0}, 19);
  CHECK_THAT(error_of([&] { return here.lint({.baseline = "old.json"}); }),
             says("--write-baseline"));
  CHECK(here.run("pbrbake lint art --write-baseline old.json").status == 0);
  CHECK(here.run("cd art && pbrbake lint . --baseline ../old.json").status == 0);
  here.write("pbrbake.toml", "baseline = 'old.json'");
  here.spot("art/a_albedo.png", {128}, {0}, 30);
  CHECK(here.faults().empty());
  here.spot("art/a_albedo.png", {128}, {0}, 60);
  CHECK(here.faults() == "error albedo-too-dark");
  here.spot("art/a_albedo.png", {128}, {255}, 40);
  CHECK(here.faults() == "error albedo-too-bright");

  // Writing it for one material keeps the other's entry, until that turns from a warning into an
  // error.
  here.must("pbrbake lint art/a_albedo.png --write-baseline old.json");
  CHECK(here.faults().empty());
  here.spot("art/b_albedo.png", {128}, {0}, 21);
  CHECK(here.faults() == "error albedo-too-dark");

  CHECK_THAT(here.run("pbrbake lint art -o old.json").err, says("also an input"));
  here.write("other.json", "[1]");
  CHECK_THAT(error_of([&] { return here.lint({.write_baseline = "other.json"}); }),
             says("not a baseline"));
  CHECK(here.read("other.json") == "[1]");
}

TEST_CASE("a baseline follows a file that is moved, but not a copy or a darker version") {
  const Studio here;
  here.fill("art/a_albedo.png", {22});
  here.must("pbrbake lint art --write-baseline old.json");
  here.write("pbrbake.toml", "baseline = 'old.json'");
  here.fill("art/a_albedo.png", {20});
  CHECK(here.faults().empty());
  here.fill("art/a_albedo.png", {5});
  CHECK(here.faults() == "error albedo-too-dark");
  here.fill("art/a_albedo.png", {22});
  here.must("mkdir new && cp art/a_albedo.png new/b_albedo.png");
  CHECK(here.faults() == "error albedo-too-dark");
  here.must("rm art/a_albedo.png");
  CHECK(here.faults().empty());
  here.must("cp new/b_albedo.png new/c_albedo.png");
  CHECK(here.faults() == "error albedo-too-dark");
  here.must("pbrbake lint new --write-baseline old.json");
  CHECK_THAT(here.read("old.json"), says("new/b_albedo.png") && !says("art/"));
}

}  // namespace
}  // namespace pbrbake::test
