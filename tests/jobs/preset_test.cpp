#include "pbrbake/preset.h"

#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

using Files = std::vector<std::string>;

Vec3 light_from(Vec3 direction) {
  return direction + Vec3{2, 2, 2};
}

Environment sky(Shape shape = Shape::panorama) {
  return {shape, paint(shape, 256, light_from)};
}

TEST_CASE("each preset writes what its engine needs") {
  struct Expected {
    Preset preset;
    Files files;
    std::string format;
    int size;
    int levels;
    Ramp ramp;
    /// Takes a direction of the cube to the one in the panorama that it shows.
    Mat3 frame;
  };
  const std::vector<Expected> all = {
      {Preset::remember_me, {"a.dds"}, "bc1", 128, 8, Ramp::linear, {}},
      {Preset::filament,
       {"a_ibl.ktx", "a_skybox.ktx"},
       "r11g11b10f",
       256,
       5,
       Ramp::filament,
       {.x = {-1, 0, 0}}},
      {Preset::gltf,
       {"a.ktx2", "a_brdf.png", "a_diffuse.ktx2", "a_sheen.ktx2", "a_sheen_brdf.ktx2"},
       "rgba16f",
       256,
       5,
       Ramp::linear,
       {.x = {0, 0, 1}, .z = {1, 0, 0}}},
      {Preset::bevy, {"a.ktx2", "a_diffuse.ktx2"}, "rgb9e5", 256, 6, Ramp::linear, {}},
      {Preset::unity,
       {"a.dds", "a_irradiance.json"},
       "bc6h",
       256,
       9,
       Ramp::unity,
       {.x = {0, 0, 1}, .z = {-1, 0, 0}}},
      {Preset::babylon, {"a.env"}, "rgbd", 256, 9, Ramp::babylon, {}},
      {Preset::threejs,
       {"a.ktx2"},
       "rgba16f",
       256,
       6,
       Ramp::filament,
       {.x = {0, 0, -1}, .z = {1, 0, 0}}}};
  for (const Expected& expected : all) {
    CAPTURE(name_of(expected.preset));
    const Workspace here;
    Listener listener;
    bake_preset(expected.preset, sky(), here / expected.files[0], preset_options(expected.preset),
                {}, listener.context());
    CHECK(here.files() == expected.files);
    CHECK_THAT(listener.warnings, !says("may not load") && !says("expects"));
    const LoadedTexture loaded = load_texture({here / expected.files[0]});
    CHECK(loaded.format == expected.format);
    CHECK(std::ssize(loaded.texture.levels) == expected.levels);
    CHECK(loaded.texture.recipe.value_or(Recipe{}).ramp == expected.ramp);
    const auto turned = [&](int size, double contrast) {
      return paint(Shape::cube, size,
                   [&](Vec3 d) { return light_from(expected.frame * d * contrast); });
    };
    CHECK(difference(loaded.texture.levels[0], turned(expected.size, 1)) < 0.05);
    if (std::ranges::count(expected.files, "a_diffuse.ktx2") > 0) {
      CHECK(difference(load_environment({here / "a_diffuse.ktx2"}).image(), turned(32, 2.0 / 3)) <
            0.005);
    }
  }
}

TEST_CASE("the user's turn comes after the engine's, and a cube has no need of the engine's") {
  const Workspace here;
  PrefilterOptions options = preset_options(Preset::gltf);
  options.size = 16;
  const auto bake = [&](const Environment& source, const Adjustment& adjustment) {
    options.adjustment = adjustment;
    bake_preset(Preset::gltf, source, here / "a.ktx2", options);
    return convert(load_texture({here / "a.ktx2"}).texture, {.levels = 1});
  };
  const Texture plain = bake(sky(), {});
  for (const Adjustment& turn : {Adjustment{true, 20, 50, 70, 1}, Adjustment{.roll_degrees = 90},
                                 Adjustment{false, 30, 90, 10}}) {
    CHECK(difference(bake(sky(), turn).levels[0], convert(plain, {.adjustment = turn}).levels[0]) <
          0.02);
  }
  CHECK(difference(bake(sky(Shape::cube), {}).levels[0], paint(Shape::cube, 16, light_from)) <
        0.005);
}

TEST_CASE("a preset replaces none of its files if it cannot write one of them") {
  const Workspace here;
  here.write("a.ktx2", "old");
  here.write("a_diffuse.ktx2", "an input");
  CHECK_THAT(error_of([&] {
               return bake_preset(Preset::bevy, sky(), here / "a.ktx2", {.size = 8},
                                  {.inputs = {here / "a_diffuse.ktx2"}});
             }),
             says("also an input"));
  CHECK(here.read("a.ktx2") == "old");
  CHECK(here.files() == Files{"a.ktx2", "a_diffuse.ktx2"});
}

}  // namespace
}  // namespace pbrbake::test
