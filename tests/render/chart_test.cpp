#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "pbrbake/shading.h"
#include "support/catch.h"
#include "support/materials.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

using Json = nlohmann::json;

Json chart_of(const Workspace& here, const std::string& chart, const std::string& flags = "") {
  here.must(fmt::format("pbrbake chart {} -o charts {}", chart, flags));
  return Json::parse(here.read("charts/" + chart + ".json"));
}

Json entry_of(const Json& chart, const std::string& name) {
  for (const Json& entry : chart["entries"]) {
    if (entry["name"] == name) return entry;
  }
  throw std::runtime_error("no entry " + name);
}

void check_swatch(const Image& picture, const Json& swatch, bool srgb) {
  const std::array<int, 3> code = swatch["srgb"];
  const Json& box = swatch["swatch"];
  const int width = box["width"];
  const int height = box["height"];
  CHECK(std::min(width, height) >= 24);
  int wrong = 0;
  const int left = box["x"];
  const int top = box["y"];
  for (int i = 0; i < 3 * width * height; ++i) {
    const float* texel = picture.texel(left + i / 3 % width, top + i / 3 / width);
    wrong += std::lround(255 * texel[i % 3]) == code.at(i % 3) ? 0 : 1;
  }
  CHECK(wrong == 0);
  CHECK(swatch["hex"] == fmt::format("#{:02X}{:02X}{:02X}", code[0], code[1], code[2]));
  for (int c = 0; c < 3; ++c) {
    const double linear = swatch["linear"][c];
    CHECK_THAT(255 * (srgb ? srgb_from_linear(linear) : linear), near(code.at(c), 0.502));
  }
}

void check_swatches(const Workspace& here, const Json& chart) {
  const std::string name = chart["chart"];
  const Image picture = here.load_with_oiiotool("charts/" + name + ".png");
  for (const Json& entry : chart["entries"]) {
    CAPTURE(entry["name"]);
    check_swatch(picture, entry, name != "smoothness");
    if (entry.contains("under_water")) check_swatch(picture, entry["under_water"], true);
  }
}

TEST_CASE("every swatch is flat and holds exactly its value") {
  const Workspace here;
  for (const std::string name : {"albedo", "specular", "smoothness"}) {
    const Json chart = chart_of(here, name);
    CHECK(chart["entries"].size() > 10);
    check_swatches(here, chart);
  }
}

TEST_CASE("the charts hold the published figures, each with its source") {
  const Workspace here;
  const Json albedo = chart_of(here, "albedo");
  CHECK(entry_of(albedo, "Darkest allowed")["hex"] == "#202020");
  CHECK(entry_of(albedo, "Brightest allowed")["hex"] == "#F3F3F3");
  CHECK(entry_of(albedo, "Charcoal")["linear"][0] == 0.02);
  CHECK(entry_of(albedo, "Fresh snow")["linear"][0] == 0.81);
  const Json specular = chart_of(here, "specular");
  CHECK(entry_of(specular, "Gold")["srgb"] == Json{255, 229, 158});
  CHECK(entry_of(specular, "Default 0.04")["linear"][0] == 0.04);
  CHECK_THAT(entry_of(specular, "Default 0.04")["under_water"]["linear"][0].get<double>(),
             near(std::pow(0.17 / 2.83, 2), 1e-6));
  for (const Json& chart : {albedo, specular}) {
    for (const Json& entry : chart["entries"]) {
      const std::string name = entry["name"];
      CHECK(entry["sources"].empty() == (name.ends_with("allowed") || name.starts_with("Default")));
    }
  }
  const Json smoothness = chart_of(here, "smoothness");
  CHECK(entry_of(smoothness, "0 %")["blinn_power"] == 2);
  CHECK(entry_of(smoothness, "40 %")["blinn_power"] == 32);
  CHECK(entry_of(smoothness, "100 %")["blinn_power"] == 2048);
}

TEST_CASE("a colour that is picked from a chart passes lint unless the chart marks it") {
  const Studio here;
  for (const std::string preset : {"default", "strict", "unity"}) {
    for (const std::string role : {"albedo", "specular"}) {
      const Json chart = chart_of(here, role, "--preset " + preset);
      CHECK(chart["entries"].size() > 10);
      for (const Json& entry : chart["entries"]) {
        const std::array<double, 3> code = entry["srgb"];
        here.fill("m_" + role + ".png", {code[0], code[1], code[2]});
        CAPTURE(preset, entry["name"]);
        const LintResult result = here.lint_of({.maps = {{role, here / ("m_" + role + ".png")}}},
                                               {.preset = from_name<LintPreset>(preset)});
        CHECK((count_findings(result, Severity::error) == 0) == entry["in_range"].get<bool>());
      }
      std::filesystem::remove(here / ("m_" + role + ".png"));
    }
  }
}

TEST_CASE("a studio's table, settings and environment make its own charts") {
  const Workspace here;
  std::string table = R"(sources = { lab = "Our lab" }
    specular = [{ name = "Alloy", ior = 2, extinction = 3, source = "lab" }, { name = "Paint", srgb = 60 }]
    [[albedo]]
    name = "Ochre № 5, with a name that is far too long for the room above any swatch"
    srgb = [200, 150, 40]
  )";
  for (int i = 0; i < 70; ++i) {
    table +=
        fmt::format("[[albedo]]\nname = 'G{0}'\ngroup = 'Set {1}'\nsrgb = {0}\n", 3 * i, i / 20);
  }
  here.write("ours.toml", table);
  here.write("pbrbake.toml", "[thresholds]\nalbedo_min = 45");
  const Json albedo = chart_of(here, "albedo", "--table ours.toml");
  CHECK(albedo["entries"].size() == 73);
  CHECK(albedo["ranges"][0]["min"] == 45);
  CHECK(entry_of(albedo, "G42")["in_range"] == false);
  CHECK(entry_of(albedo, "G45")["in_range"] == true);
  check_swatches(here, albedo);
  CHECK_THAT(here.read("charts/albedo.gpl"),
             says("GIMP Palette\n") && says("\n200 150  40\tOchre № 5"));

  const Json specular = chart_of(here, "specular", "--table ours.toml");
  const Json alloy = entry_of(specular, "Alloy");
  CHECK_THAT(alloy["linear"][0].get<double>(), near(10 / 18.0, 1e-6));
  CHECK_THAT(alloy["under_water"]["linear"][0].get<double>(),
             near((0.67 * 0.67 + 9) / (3.33 * 3.33 + 9), 1e-6));
  CHECK(alloy["sources"] == Json{"Our lab"});
  CHECK(!entry_of(specular, "Paint").contains("under_water"));

  save(here / "green.exr",
       as_texture(Shape::panorama, paint(Shape::panorama, 16, [](Vec3) { return Vec3{0, 1, 0}; })));
  static_cast<void>(chart_of(here, "smoothness", "--env green.exr"));
  const Image picture = here.load_flat("charts/smoothness.png");
  int green = 0;
  for (std::size_t i = 0; i < picture.values().size(); i += 3)
    green += picture.values()[i] == 0 && picture.values()[i + 1] > 0.5F ? 1 : 0;
  CHECK(green > 11 * 100 * 100);
}

TEST_CASE("the roughness chart goes in tenths, and a table can add to the built-in materials") {
  const Workspace here;
  const Json steps = chart_of(here, "roughness", "")["entries"];
  REQUIRE(steps.size() == 11);
  for (int i = 0; i <= 10; ++i) {
    CHECK_THAT(steps[i]["ggx_roughness"].get<double>(), near(i / 10.0, 0.002));
    CHECK_THAT(steps[i]["unity_smoothness"].get<double>(), near(1 - i / 10.0, 0.002));
  }
  here.write("t.toml", "version = 1\nbuilt_in = true\nalbedo = [{ name = 'Ours', srgb = 99 }]");
  CHECK(chart_of(here, "albedo", "--table t.toml")["entries"].size() ==
        chart_of(here, "albedo", "")["entries"].size() + 1);
}

TEST_CASE("a wrong table is refused with its line") {
  const Workspace here;
  for (const auto& [entry, cause] : std::initializer_list<std::pair<std::string, std::string>>{
           {"linear = 0.5", "'name' is missing"},
           {"name = 'a'", "needs linear or srgb"},
           {"name = 'a', linear = 2", "from 0 to 1"},
           {"name = 'a', srgb = 0.5", "use linear"},
           {"name = 'a', srgb = [1, 2]", "list of three"},
           {"name = 'a', srgb = 9, linear = 0.1", "not both"},
           {"name = 'a', ior = 1.5", "unknown key 'ior'"},
           {"name = 'a', srgb = 9, source = 'x'", "no 'x' under [sources]"}}) {
    here.write("t.toml", fmt::format("version = 1\nalbedo = [{{ {} }}]", entry));
    const Outcome outcome = here.run("pbrbake chart all --table t.toml -o charts");
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, says("t.toml:2: ") && says(cause));
  }
  CHECK(here.files() == std::vector<std::string>{"t.toml"});
}

TEST_CASE("the committed charts are current") {
  const Workspace here;
  INFO("To renew them: build/bin/pbrbake chart all -o charts");
  here.must("pbrbake chart all -o new && cp -r \"$SOURCE/charts\" old");
  for (const std::string name : {"albedo", "specular", "roughness", "smoothness"}) {
    const auto both = [&](const std::string& extension) {
      return std::pair(fmt::format("new/{}{}", name, extension),
                       fmt::format("old/{}{}", name, extension));
    };
    for (const auto& [made, kept] : {both(".json"), both(".gpl"), both(".ase")})
      CHECK((here.read(made) == here.read(kept)));
    // Another maths library may round a sphere's pixel the other way.
    CHECK(difference(here.load_flat(both(".png").first), here.load_flat(both(".png").second)) <
          2.5 / 255);
  }
}

}  // namespace
}  // namespace pbrbake::test
