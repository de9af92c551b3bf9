#include <fmt/format.h>

#include "support/catch.h"
#include "support/engines.h"
#include "support/quads.h"

namespace pbrbake::test {
namespace {

void set_budget(const Studio& here, std::string_view keys, std::string_view paths = "props") {
  here.write("pbrbake.toml", fmt::format("[[budgets]]\npaths = ['{}']\n{}", paths, keys));
}

TEST_CASE("a budget limits the size of every picture in its paths, map or not") {
  const Studio here;
  here.fill("props/a_albedo.png", {128}, 64);
  here.fill("props/icons/coin.png", {128}, 48);
  here.fill("heroes/a_albedo.png", {129}, 96);
  here.write("heroes/pbrbake.toml", "[severities]\nsolid-colour = 'off'");
  const auto broken = [&](std::string_view keys) {
    set_budget(here, fmt::format("{}\n[severities]\nsolid-colour = 'off'", keys));
    return here.faults();
  };
  CHECK(broken("max_size = 64").empty());
  CHECK(broken("max_size = 63") == "error size-over-budget");
  CHECK(broken("max_size = 47") == "error size-over-budget, error size-over-budget");
  CHECK(broken("power_of_two = true") == "error size-not-power-of-two");
  CHECK(broken("power_of_two = true\n[[waivers]]\npaths = 'icons'\nreason = 'Interface'").empty());
  here.write("props/icons/pbrbake.toml", "preset = 'unity'");
  CHECK(broken("power_of_two = true") == "error size-not-power-of-two");
  set_budget(here, "max_size = 8", "prosp");
  CHECK_THAT(here.run("pbrbake lint .").err, says("a budget matches no file"));
}

TEST_CASE("a budget for memory counts all pictures in its paths, as the engine holds them") {
  const Studio here;
  // With mips, 16 texels a side are 341 texels, and 8 are 85.
  here.fill("props/a_albedo.png", {128}, 16);
  here.fill("props/deep/b_albedo.png", {128}, 16);
  here.fill("other/c_albedo.png", {128}, 16);
  const auto check_bytes = [&](int bytes) {
    set_budget(here, fmt::format("max_memory = '{} B'", bytes));
    CHECK(here.faults_of({.paths = {"props/a_albedo.png"}}).empty());
    set_budget(here, fmt::format("max_memory = '{}b'", bytes - 1));
    CHECK(here.faults_of({.paths = {"props/a_albedo.png"}}) == "error memory-over-budget");
    CHECK(here.faults_of({.paths = {"other"}}).empty());
  };
  check_bytes(2 * 4 * 341);
  here.write("props/deep/b_albedo.png.meta",
             unity_meta("b",
                        "maxTextureSize: 2048\n  platformSettings:\n  - buildTarget: "
                        "DefaultTexturePlatform\n    maxTextureSize: 8"));
  check_bytes(4 * 341 + 85);
  // BC1 has 8 bytes for each of 16, 4, 1, 1 and 1 blocks.
  here.must("pbrbake compress other/c_albedo.png -o props/c.dds --format bc1");
  check_bytes(4 * 341 + 85 + 8 * 23);
}

TEST_CASE("a budget limits a model's texel density, and the pictures within it") {
  Quads model({{2, 0, 0, 128}});
  set_budget(model, "texel_density = [64, 64]", "*.gltf");
  CHECK(model.faults().empty());
  for (const char* range : {"texel_density = [65, 100]", "texel_density = [0, 63]"}) {
    set_budget(model, range, "*.gltf");
    CHECK(model.faults() == "error density-out-of-budget");
  }
  model.gltf["images"][0]["uri"] = "data:image/png;base64," + to_base64(model.read("tiles.png"));
  model.save();
  set_budget(model, "max_size = 128", "*.gltf");
  CHECK(finding_of(model.lint(), "size-over-budget").part == "image 0");
}

TEST_CASE("a baseline accepts a broken budget until it is broken further") {
  const Studio here;
  here.fill("props/a_albedo.png", {128}, 16);
  set_budget(here, "max_size = 8");
  here.must(
      "pbrbake lint props --write-baseline old.json && pbrbake lint props --baseline old.json");
  here.fill("props/a_albedo.png", {128}, 24);
  CHECK(here.faults({.baseline = "old.json"}) == "error size-over-budget");
}

TEST_CASE("a budget that is unclear is refused, with its line") {
  const Studio here;
  here.fill("props/a_albedo.png", {128});
  for (const auto& [keys, cause] :
       {std::pair{"max_memory = 64", "toml:3: max_memory needs a number and a unit"},
        {"max_memory = '64 M'", "The units are"},
        {"texel_density = 512", "the least and the most"},
        {"texel_density = [512, 256]", "the least first"},
        {"max_sise = 3", "max_size"},
        {"", "a budget needs"}}) {
    set_budget(here, keys);
    CHECK_THAT(here.run("pbrbake lint props").err, says(cause));
  }
}

}  // namespace
}  // namespace pbrbake::test
