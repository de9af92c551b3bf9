#include "pbrbake/commands.h"
#include "pbrbake/jobs.h"
#include "pbrbake/preview.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

Texture sloping_sky() {
  return as_texture(Shape::panorama, paint(Shape::panorama, 64,
                                           [](Vec3 d) { return Vec3{2 + d.x, 2 + d.y, 2 + d.z}; }));
}

Image even_picture(float value, int channels) {
  Image image(8, 8, channels);
  std::ranges::fill(image.values(), value);
  return image;
}

TEST_CASE("a job gives a Texture what it gives its file, and returns what it would write") {
  const Workspace here;
  const Texture sky = sloping_sky();
  save(here / "sky.exr", sky, {{TexelFormat::rgba32f}});
  const auto check_alike = [&](auto job, auto texture_of) {
    job.inputs = {sky};
    const Texture kept = texture_of(run(job));
    job.inputs = {here / "sky.exr"};
    job.output = here / "out.ktx2";
    job.save.encoding.format = job.save.encoding.format.value_or(TexelFormat::rgba32f);
    run(job);
    const Texture written = load_texture({job.output}).texture;
    REQUIRE(kept.levels.size() == written.levels.size());
    CHECK(kept.shape == written.shape);
    CHECK(kept.recipe == written.recipe);
    for (std::size_t level = 0; level < kept.levels.size(); ++level)
      CHECK(difference(kept.levels[level], written.levels[level]) == 0);
  };
  const auto chain = [](const PrefilterResult& result) { return result.chain; };
  const auto content = [](const Baked<Texture>& baked) { return baked.content; };
  check_alike(PrefilterJob{.size = 8}, chain);
  check_alike(PrefilterJob{.preset = Preset::bevy, .size = 16, .save = {{TexelFormat::bc6h}}},
              chain);
  check_alike(PrefilterJob{.size = 8, .save = {{TexelFormat::bc1}}}, chain);
  check_alike(ConvertJob{.size = 8, .save = {{TexelFormat::rgbm}}}, content);
  check_alike(
      CompressJob{.load = {Layout::flat}, .save = {{TexelFormat::bc6h}}},
      [&](const Baked<Texture>& baked) {
        CHECK(baked.saved.encoded.value_or(EncodedTexture{}).levels.at(0).size() == 64 * 32);
        return baked.content;
      });
}

TEST_CASE("jobs without an output write nothing") {
  const Workspace here;
  const Texture sky = sloping_sky();
  const auto harmonics = run(IrradianceJob{.inputs = {sky}});
  CHECK(harmonics.saved.files.empty());
  CHECK_THAT(std::get<Harmonics>(harmonics.content).coefficients[0][0], near(2, 1e-3));
  CHECK(std::get<Texture>(run(IrradianceJob{.inputs = {sky}, .size = 4}).content).shape ==
        Shape::cube);
  CHECK(run(ConvertJob{.inputs = {sky}, .save = {.layout = Layout::hcross}})
            .content.levels[0]
            .height() == 48);
  const auto call = [&](std::string command, std::vector<std::string> inputs,
                        std::vector<Argument> arguments = {}) {
    return run(Call{
        std::move(command), std::move(inputs), std::move(arguments), {Input(sky, "sky")}, true});
  };
  CHECK(call("assemble", {"sky", "sky"}).textures.at("").layers == 2);
  CHECK(call("brdf-table", {}, {{"size", 16.0}}).textures.at("").levels[0].width() == 16);
  CHECK(call("compare", {"sky", "sky"}, {{"max-worst", 0.0}}).status == ExitStatus::success);
  CHECK_THAT(call("info", {"sky"}).output, says("64x32 panorama"));

  // Water takes four fifths of a porous albedo.
  const MaterialSources maps{.maps = {{"albedo", Input(even_picture(0.5F, 3), 32, "a")},
                                      {"roughness", Input(even_picture(1, 1), 8, "r")}}};
  CHECK_THAT(wet_materials(maps, {}, {}).textures.at("albedo").levels[0].values()[0],
             near(0.1, 1e-6));
  CHECK(convert_materials(maps, {}, {.gloss = Gloss::smoothness})
            .textures.at("smoothness")
            .levels[0]
            .values()[0] == 0);
  CHECK(write_preview(maps, {}, {.environments = {sky}, .size = 16})
            .textures.at("")
            .levels[0]
            .width() == 16);
  CHECK(wet_materials(maps, here / "wet", {.level = 0}).failed.empty());
  CHECK(here.must("ls wet") == "a.exr\nr.png\n");
}

TEST_CASE("a call refers to textures by name, and the command line still needs its output") {
  Call call{"prefilter", {"sky"}, {{"size", 4.0}}, {Input(sloping_sky(), "sky")}};
  CHECK_THAT(run(call).errors.at(0), says("--output is required"));
  call.in_memory = true;
  CHECK(run(call).textures.at("").levels.size() == 3);
  call.textures = {Input(even_picture(1, 3), 32, "sky")};
  CHECK_THAT(run(call).errors.at(0), says("sky is 8x8"));
  call.command = "field";
  CHECK_THAT(run(call).errors.at(0), says("no texture"));
}

}  // namespace
}  // namespace pbrbake::test
