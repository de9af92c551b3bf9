#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

using enum TexelFormat;

const Recipe babylon{.lobe = Lobe::ggx, .ramp = Ramp::babylon};

Environment sky() {
  return {Shape::panorama,
          paint(Shape::panorama, 64, [](Vec3 d) { return Vec3{9 + d.x, 5 + d.y, 3 + d.z}; })};
}

TEST_CASE("a bake reads back as radiance, with its record, from every container and format") {
  const Workspace here;
  const Texture chain = to_texture(prefilter(sky(), {.size = 16, .recipe = {.gloss_scale = 9}}));
  const std::vector<std::pair<TexelFormat, double>> tolerances = {
      {rgba32f, 0},   {rgba16f, 1.0 / 2048}, {r11g11b10f, 1.0 / 64},
      {rgb9e5, 0.01}, {rgbm, 0.01},          {bc6h, 0.1},
      {bc1, 0.2}};
  for (const auto& [format, tolerance] : tolerances) {
    const Texture from_dds = here.round_trip(chain, {format}).texture;
    for (const std::string name : {"a.dds", "a.ktx", "a.ktx2"}) {
      CAPTURE(name, name_of(format));
      const LoadedTexture loaded = here.round_trip(chain, {format}, name);
      CHECK(loaded.format == name_of(format));
      CHECK(loaded.texture.recipe.value_or(Recipe{}).gloss_scale == 9);
      REQUIRE(loaded.texture.levels.size() == 5);
      for (int i = 0; i < 5; ++i) {
        CHECK(difference(loaded.texture.levels[i], chain.levels[i], 0) <= tolerance);
        CHECK(difference(loaded.texture.levels[i], from_dds.levels[i]) == 0);
      }
    }
  }
}

TEST_CASE("a picture keeps its usage, and stays flat whatever its proportions") {
  const Workspace here;
  for (const std::string name : {"a.dds", "a.ktx", "a.ktx2"}) {
    for (const Usage usage : {Usage::colour, Usage::data, Usage::normal}) {
      CAPTURE(name, name_of(usage));
      const Texture source{.levels = {picture(16, 8)}, .usage = usage};
      const Texture loaded = here.round_trip(source, {rgba8}, name).texture;
      CHECK(loaded.shape == Shape::flat);
      CHECK(loaded.usage == usage);
      CHECK(difference(loaded.levels[0], source.levels[0]) < 0.6 / 255);
    }
  }
}

TEST_CASE("a DDS file has the legacy header where that can say its format") {
  const Workspace here;
  const std::vector<std::pair<TexelFormat, std::string>> codes = {
      {bc1, "DXT1"},  {bc3, "DXT5"},    {bc4, "ATI1"},       {bc5, "ATI2"},
      {bc6h, "DX10"}, {rgb9e5, "DX10"}, {r11g11b10f, "DX10"}};
  for (const auto& [format, code] : codes) {
    save(here / "a.dds", as_texture(Shape::flat, noise(4, 4)), {.encoding = {format}});
    CHECK(here.read("a.dds").substr(84, 4) == code);
  }
  save(here / "a.dds", as_texture(Shape::flat, noise(4, 4)), {.encoding = {bc1}, .dx10 = true});
  CHECK(here.read("a.dds")[128] == 72);  // DXGI_FORMAT_BC1_UNORM_SRGB
  save(here / "a.dds", prefilter(sky(), {}), {.encoding = {bc1}});
  CHECK(here.read("a.dds").size() == 128 + 65616);
}

TEST_CASE("zstd makes a KTX2 file smaller and changes no texel") {
  const Workspace here;
  const MipChain chain = prefilter(sky(), {.size = 32});
  save(here / "packed.ktx2", chain);
  save(here / "plain.ktx2", chain, {.zstd_level = 0});
  CHECK(here.read("packed.ktx2").size() < here.read("plain.ktx2").size());
  CHECK(difference(load_environment({here / "packed.ktx2"}).image(),
                   load_environment({here / "plain.ktx2"}).image()) == 0);
}

TEST_CASE("levels and harmonics read back from .env and .ktx") {
  const Workspace here;
  const MipChain chain = prefilter(sky(), {.size = 8, .recipe = babylon});
  const Harmonics harmonics = irradiance_harmonics({Shape::panorama, noise(4, 2)}, {});
  for (const std::string name : {"a.env", "a.ktx"}) {
    const LoadedTexture loaded =
        load_texture(save(here / name, chain, {.harmonics = harmonics}).files);
    for (int i = 0; i < 4; ++i)
      CHECK(difference(loaded.texture.levels.at(i), chain.levels[i].image(), 0) < 0.01);
    const Harmonics found = loaded.harmonics.value_or(Harmonics{});
    for (int i = 0; i < 9; ++i)
      CHECK_THAT(found.coefficients.at(i)[1], near(harmonics.coefficients[i][1], 1e-6));
  }
  CHECK_THAT(error_of([&] { return save(here / "b.env", chain); }), says("harmonics"));
  CHECK_THAT(error_of([&] {
               return save(here / "b.env", prefilter(sky(), {.size = 8, .levels = 2}),
                           {.harmonics = harmonics});
             }),
             says("down to 1x1"));
}

TEST_CASE("a container that is cut off anywhere is refused by name") {
  const Workspace here;
  const MipChain chain = prefilter(sky(), {.size = 4, .recipe = babylon});
  for (const std::string name : {"a.dds", "a.ktx", "a.ktx2", "a.env"}) {
    SaveOptions options{.harmonics = irradiance_harmonics(sky(), {})};
    if (name != "a.env") options.encoding.format = bc6h;
    save(here / name, chain, options);
    const std::string whole = here.read(name);
    for (std::size_t size = whole.size() - 1; size > 24; size -= 13) {
      CAPTURE(name, size);
      here.write(name, whole.substr(0, size));
      CHECK_THAT(error_of([&] { return load_texture({here / name}); }), says(name));
    }
  }
}

}  // namespace
}  // namespace pbrbake::test
