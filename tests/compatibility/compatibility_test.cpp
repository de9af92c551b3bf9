#include <nlohmann/json.hpp>
#include "pbrbake/grading.h"
#include "pbrbake/lint.h"
#include "probe/occlusion.h"
#include "shading/box.h"
#include "support/catch.h"
#include "support/examples.h"

namespace pbrbake::test {
namespace {

using Json = nlohmann::json;

/// The files in the folder 1 are never changed: they stand for what users have stored.
struct Stored : Workspace {
  Stored() { must(R"(cp "$SOURCE"/tests/compatibility/1/* .)"); }
};

TEST_CASE("cubes of format version 1 open with their light, recipe and harmonics") {
  const Stored here;
  for (const std::string name : {"cube.dds", "cube_dx10.dds", "cube.ktx", "cube.ktx2", "cube.env",
                                 "cross.exr", "cross.hdr", "cross.png"}) {
    CAPTURE(name);
    Listener listener;
    const LoadedTexture loaded = load_texture({here / name}, {}, listener.context());
    CHECK(listener.warnings.empty());
    const Recipe recipe = loaded.texture.recipe.value_or(Recipe{});
    CHECK((recipe.lobe == Lobe::phong && recipe.gloss_scale == 8 && recipe.gloss_bias == 2));
    REQUIRE(loaded.texture.levels.size() == (name.starts_with("cube") ? 3 : 1));
    for (int level = 0; level < std::ssize(loaded.texture.levels); ++level) {
      for (int face = 0; face < 6; ++face) {
        CHECK(length(rgb_at(loaded.texture.levels[level], 0, face * (4 >> level)) -
                     Vec3{1.0 + face, 2.0 + level, 3}) < 0.15);
      }
    }
    if (name == "cube.ktx" || name == "cube.env")
      CHECK_THAT(loaded.harmonics.value_or(Harmonics{}).coefficients.at(8)[0], near(9, 1e-5));
  }
}

TEST_CASE("an EXR file of version 1 has straight alpha") {
  const Image image = Stored().load_flat("straight.exr");
  CHECK(length(rgb_at(image, 0, 0) - Vec3{0.5776, 0.0802, 0.0212}) < 1e-3);
  CHECK_THAT(image.texel(0, 0)[3], near(0.4, 1e-3));
}

TEST_CASE("volumes of format version 1 open with their depths and grids") {
  const Stored here;
  for (const std::string name : {"grade.dds", "grade.ktx2", "grade.png"}) {
    const GradingVolume volume = load_grading({here / name});
    REQUIRE(volume.layers.size() == 2);
    CHECK((*volume.layers[0].texel(9, 9) == 0 && *volume.layers[1].texel(9, 9) == 1));
    CHECK((volume.depths.ends == std::vector{10.0} && volume.depths.transition == 2.5));
  }
  for (const std::string name : {"field.dds", "field.ktx2"}) {
    const LoadedTexture loaded = load_texture({here / name});
    const VolumeGrid grid = loaded.grid.value_or(VolumeGrid{});
    CHECK((grid.origin == Position{1, 2, 3} && grid.spacing == 0.5 && grid.slices == 3));
    for (int i = 0; i < 12; ++i)
      CHECK(loaded.texture.levels[0].values()[i] == static_cast<float>(i - 4));
  }
}

TEST_CASE("settings, baselines, manifests, scenes and tables of version 1 mean what they did") {
  const Stored here;
  // Each is darker than the settings allow, and excused in another way.
  Image grey(4, 4);
  std::ranges::fill(grey.values(), 0.25F);
  for (const std::string name : {"old", "soot_a", "ui/a"})
    save(here / ("art/" + name + "_paint.png"), as_data(grey));
  here.must("for kind in png jpg tga; do cp wet.$kind art/${kind}_paint.$kind; done");
  const LintResult result = lint({.paths = {here / "art"}});
  CHECK(result.materials.size() == 5);
  std::string standings;
  for (const Finding& finding : result.findings)
    standings.append(name_of(finding.standing)).append(" ");
  CHECK(standings == "baselined waived ");

  here.must(
      "pbrbake build bake.toml && pbrbake prefilter cube.dds -o same.ktx2 --size 2 --rotate 90 "
      "--mirror && cmp same.ktx2 baked/cube.ktx2");
  const ProbeScene scene(here / "level.toml");
  CHECK(probe_weights(scene, {8.5, 1, 0}).at(0).name == "porch");
  CHECK(occlusion_boxes(scene).at(0).half_size == Position{1, 1, 2});
  here.must("pbrbake chart specular --table table.toml -o .");
  const Json entries = Json::parse(here.read("specular.json"))["entries"];
  CHECK(std::ranges::count_if(entries, [](const Json& entry) {
          return entry["name"] == "Varnish" && entry["srgb"][0] == 56;
        }) > 0);
}

TEST_CASE("the second release's lights, atlases, arrays and manifests mean what they did") {
  const Workspace here;
  here.copy_from_project("tests/compatibility/release-2");
  // Each was made of an even sky, with a sun of four texels.
  for (const std::string name : {"lights.dds", "octahedral.exr", "atlas.exr"}) {
    CAPTURE(name);
    const LoadedTexture loaded = load_texture({here / name});
    CHECK(length(to_vec3(statistics(loaded.texture).max) - Vec3{0.25, 0.5, 0.75}) < 0.01);
    CHECK((loaded.texture.shape == Shape::cube) != loaded.record.value_or(BakeRecord{}).atlas);
    REQUIRE(loaded.lights.size() == 1);
    CHECK_THAT(loaded.lights[0].irradiance[1], near_ratio(4 * 20000 * std::pow(pi / 128, 2), 1e-3));
  }
  CHECK(load_texture({here / "lights.dds"}).texture.recipe.value_or(Recipe{}).lobe ==
        Lobe::charlie);
  for (const std::string name : {"array.dds", "volume.ktx"}) {
    const Texture loaded = load_texture({here / name}, {.whole_stack = true}).texture;
    CHECK((name == "array.dds" ? loaded.layers : loaded.depth) == 2);
    CHECK(length(rgb_at(loaded.levels[0], 0, 0) - Vec3{1, 0, 0}) < 0.02);
    CHECK(length(rgb_at(loaded.levels[0], 0, 4) - Vec3{0, 0, 1}) < 0.02);
  }
  here.must(
      "pbrbake build bake.toml && pbrbake bokeh -o shape.png --blades 5 --curvature 0.5 && cmp "
      "shape.png baked/shape.png");
  CHECK_THAT(here.must("pbrbake info baked/array.dds baked/sky.exr"),
             says("2x2 picture, 2 layers") && says("bc7") && says("layout 3x2"));
}

TEST_CASE("the third release's formats, captures, settings and baselines mean what they did") {
  const Workspace here;
  here.copy_from_project("tests/compatibility/release-3");
  for (const std::string name : {"uastc.ktx2", "rdo.ktx2", "words.dds", "capture.exr"}) {
    CAPTURE(name);
    const LoadedTexture loaded = load_texture({here / name});
    CHECK(length(to_vec3(statistics(loaded.texture).max) - Vec3{0.25, 0.5, 0.75}) < 0.01);
    CHECK(loaded.model_axes == (name == "capture.exr"));
  }
  CHECK(load_texture({here / "uastc.ktx2"}).texture.recipe.value_or(Recipe{}).lobe == Lobe::ggx);
  // The baseline was written before the picture was renamed.
  const LintResult result = lint({.paths = {here / "art"}});
  std::string found;
  for (const Finding& finding : result.findings)
    found.append(finding.rule).append(" ").append(name_of(finding.standing)).append("\n");
  CHECK_THAT(found, says("albedo-too-dark baselined") && says("size-over-budget baselined"));
}

}  // namespace
}  // namespace pbrbake::test
