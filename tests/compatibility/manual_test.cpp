// What the last release's manual shows of the library, as a program would use it.

#include "support/catch.h"
#include "support/examples.h"

// Each header that it names.
#include <pbrbake/bake_material.h>
#include <pbrbake/bokeh.h>
#include <pbrbake/brdf_table.h>
#include <pbrbake/build.h>
#include <pbrbake/calibrate.h>
#include <pbrbake/chart.h>
#include <pbrbake/commands.h>
#include <pbrbake/compare.h>
#include <pbrbake/context.h>
#include <pbrbake/cubemapgen.h>
#include <pbrbake/edit.h>
#include <pbrbake/encode.h>
#include <pbrbake/environment.h>
#include <pbrbake/error.h>
#include <pbrbake/grading.h>
#include <pbrbake/hair.h>
#include <pbrbake/image.h>
#include <pbrbake/io.h>
#include <pbrbake/irradiance.h>
#include <pbrbake/jobs.h>
#include <pbrbake/lights.h>
#include <pbrbake/lint.h>
#include <pbrbake/material.h>
#include <pbrbake/material_jobs.h>
#include <pbrbake/mesh.h>
#include <pbrbake/names.h>
#include <pbrbake/prefilter.h>
#include <pbrbake/preset.h>
#include <pbrbake/preview.h>
#include <pbrbake/probes.h>
#include <pbrbake/program.h>
#include <pbrbake/rain.h>
#include <pbrbake/recipe.h>
#include <pbrbake/scene_jobs.h>
#include <pbrbake/shading.h>
#include <pbrbake/sky.h>
#include <pbrbake/texture.h>
#include <pbrbake/texture_jobs.h>
#include <pbrbake/tracing.h>
#include <pbrbake/version.h>
#include <pbrbake/volume.h>

namespace pbrbake::test {
namespace {

TEST_CASE("the programs of the released manual still run") {
  const Examples here;
  const auto baked = run(PrefilterJob{
      .inputs = {here / "sky.hdr"}, .output = here / "a.dds", .size = 16, .lobe = Lobe::ggx});
  CHECK(baked.saved.light_lost[0] == 0);
  const Environment sky = load_environment({here / "sky.hdr"});
  const PrefilterOptions options{.size = 16, .recipe = {.lobe = Lobe::ggx}};
  save(here / "b.dds", prefilter(sky, options));
  CHECK(here.read("a.dds") == here.read("b.dds"));
}

TEST_CASE("the functions that the released manual names still take their arguments") {
  const Examples here;
  Context context;
  context.on_warning = [](std::string_view /*message*/) {};
  const SkyAndLights split = extract_lights(load_environment({here / "sky.hdr"}), 1, context);
  PrefilterOptions options = preset_options(Preset::bevy);
  options.size = 8;
  CHECK(bake_preset(Preset::bevy, split.sky, here / "a.ktx2", options).files.at(0) ==
        here / "a.ktx2");
  const Texture chain = to_texture(prefilter(split.sky, options));
  CHECK(statistics(convert(chain, {.size = 4})).mean[0] > 0);
  CHECK(!error_sheet(compare(chain, chain).errors).levels.empty());
  CHECK(!contact_sheet(chain).levels.empty());

  const Texture wall = load_texture({here / "wall.png"}).texture;
  const Texture small =
      with_mips(resize(rearrange(wall, {.flip_rows = true}), {.width = 8, .height = 8}));
  CHECK(encode(small, {.format = TexelFormat::bc1}).levels.at(0).size() == 32);
  CHECK(unstack(stack({small, small})).size() == 2);
  CHECK(inverse_tone_map(small.levels[0], {}).width() == 8);
  CHECK(brdf_table({.size = 4}).levels.at(0).width() == 4);
  CHECK(aperture_texture({.size = 8}).levels.at(0).width() == 8);
  CHECK(!strand_texture({}).levels.empty());
  CHECK(distance_field(load_mesh(here / "room.obj"), {.size = 8}).grid.spacing > 0);

  const MaterialSources hull{.paths = {here / "hull"}};
  CHECK(lint(hull).materials.size() == find_materials(hull).materials.size());
  CHECK(!wet_materials(hull, here / "wet", {}).written.empty());
  CHECK(!convert_materials(hull, here / "other", {.flip_green = true}).written.empty());
  CHECK(!write_preview(hull, here / "a.png", {.shape = PreviewShape::cube, .size = 16})
             .written.empty());
  CHECK(write_charts(Chart::albedo, here / "charts", {}).size() == 4);
  CHECK(calibrate(here / "photo.png", here / "albedo.png").patches.size() == 24);
  CHECK_THROWS_AS(run_cubemapgen({}), Error);
  CHECK(!version().empty());
}

}  // namespace
}  // namespace pbrbake::test
