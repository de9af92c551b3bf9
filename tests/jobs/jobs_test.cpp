#include "pbrbake/jobs.h"

#include "support/builds.h"
#include "support/examples.h"

namespace pbrbake::test {
namespace {

TEST_CASE("each typed job writes the bytes of its command") {
  skip_on_other_systems("this build's libraries");
  const Examples here;
  const auto same = [&](const std::string& command, const auto& job) {
    CAPTURE(command);
    here.must("rm -rf x y && mkdir y && cd y && ln -s ../* . && pbrbake " + command +
              " && find . -type l -delete");
    static_cast<void>(run(job));
    CHECK(here.run("diff -r x y").status == 0);
  };
  const auto in = [&](const char* name) { return here / name; };
  const auto out = [&](const char* name) { return here / "x" / name; };
  const MaterialSources hull{.paths = {in("hull")}};
  const auto level = in("level.toml");
  same("prefilter sky.hdr -o a.dds --size 8 --lobe ggx --mirror",
       PrefilterJob{.inputs = {in("sky.hdr")},
                    .output = out("a.dds"),
                    .size = 8,
                    .lobe = Lobe::ggx,
                    .adjustment = {.mirror = true}});
  same("irradiance sky.hdr -o a.json --window 6",
       IrradianceJob{.inputs = {in("sky.hdr")}, .output = out("a.json"), .window = 6});
  same("brdf-table -o a.exr --size 4", BrdfTableJob{out("a.exr"), {.size = 4}});
  same("convert sky.hdr -o a.ktx --size 4", ConvertJob{{in("sky.hdr")}, out("a.ktx"), 4});
  same("compress wall.png -o a.dds", CompressJob{{in("wall.png")}, out("a.dds")});
  same("sky painted.png -o a.exr", SkyJob{{in("painted.png")}, out("a.exr")});
  same("grade far.cube -o a.dds", GradeJob{{in("far.cube")}, out("a.dds")});
  same("info sky.dds --sheet a.png", InfoJob{{in("sky.dds")}, out("a.png")});
  same("compare sky.dds exact.dds --error-map a.png",
       CompareJob{.file = in("sky.dds"), .reference = in("exact.dds"), .error_map = out("a.png")});
  same("lint " + in("hull").string() + " -o a.txt",
       LintJob{.sources = hull, .output = out("a.txt")});
  same("wet hull -o wet --wetness 0.5", WetJob{hull, out("wet"), {.level = 0.5}});
  same("material hull -o m --flip-green", MaterialJob{hull, out("m"), {.flip_green = true}});
  same("preview hull -o a.png --size 16", PreviewJob{hull, out("a.png"), {.size = 16}});
  same("calibrate photo.png -o a.png", CalibrateJob{in("photo.png"), out("a.png")});
  same("chart albedo -o c", ChartJob{Chart::albedo, out("c"), {.settings = in("pbrbake.toml")}});
  same("probe weights level.toml --at 1,1,0 -o a.json",
       ProbeWeightsJob{level, {1, 1, 0}, out("a.json")});
  same("probe mix level.toml --at 1,1,0 -o a.dds", ProbeMixJob{level, {1, 1, 0}, out("a.dds")});
  same("probe reproject level.toml --at 1,1,0 -o a.dds",
       ProbeReprojectJob{level, {1, 1, 0}, "", out("a.dds")});
  same("probe planar level.toml --camera 0,1,0 --look-at 0,0,3 --size 8 -o a.dds",
       ProbePlanarJob{level, {.camera = {0, 1, 0}, .look_at = {0, 0, 3}, .size = 8}, out("a.dds")});
  same("probe map level.toml -o a.png", ProbeMapJob{level, out("a.png")});
  same("occlusion level.toml -o a.png", OcclusionJob{level, out("a.png")});
  same("field room.obj -o a.dds --size 8", FieldJob{in("room.obj"), out("a.dds"), {.size = 8}});
  same("rain ripples -o a.png --normals n.png --frames 2",
       RainRipplesJob{.output = out("a.png"), .normals = out("n.png"), .frames = 2});
  same("rain streaks -o a.png", RainStreaksJob{out("a.png")});
  same("bokeh -o a.png --blades 5", BokehJob{out("a.png"), {.blades = 5}});
  same("hair guides.obj -o a.glb", HairJob{in("guides.obj"), out("a.glb")});
  same("rain cylinder -o a.obj", RainCylinderJob{out("a.obj")});
  same("rain depth room.obj -o a.dds --splashes s.json",
       RainDepthJob{.mesh = in("room.obj"), .output = out("a.dds"), .splashes = out("s.json")});
  same("rain outline wall.png -o a.json", RainOutlineJob{in("wall.png"), out("a.json")});
}

TEST_CASE("a typed job has a typed result, and is checked by its table") {
  CHECK(run(PowerJob{.roughness = 0.5}).blinn == 30);
  CHECK_THAT(run(F0Job{{1.5}}).at(0), near(0.04, 1e-12));
  const Level here(1, "");
  const auto [saved, cube] = run(ConvertJob{{here / "probes/p0.exr"}, here / "a.dds", 4});
  CHECK((saved.format == "rgba16f" && cube.shape == Shape::cube && cube.levels.at(0).width() == 4));
  CHECK_THROWS_WITH(run(ConvertJob{.output = here / "a.dds"}), says("inputs is required"));
  CHECK_THROWS_WITH(run(RainRipplesJob{.output = here / "a.png", .frames = 0}),
                    says("from 1 to 100"));
  CHECK_THROWS_WITH(run(RainCylinderJob{here / "a.fbx"}), says("must be .obj"));
}

TEST_CASE("a call by name takes typed values, and reports instead of throwing") {
  const Report report =
      run(Call{"f0", {}, {{"ior", std::vector{3.0}}, {"outside", 1.0}, {"json", true}}});
  CHECK(nlohmann::json::parse(report.output)["f0"][0] == 0.25);
  const Report wrong = run(Call{"power", {}, {{"blin", 8.0}}});
  CHECK(wrong.status == ExitStatus::error);
  CHECK_THAT(wrong.errors.at(0), says("Did you mean 'blinn'?"));
  CHECK(find_option(find_command("brdf-table"), "size").help.ends_with("from 1 to 4096 [128]"));
}

TEST_CASE("a program can run a build, and stays in its folder") {
  skip_on_other_systems("a worker of this build");
  const Level here(2, both_jobs);
  const std::filesystem::path before = std::filesystem::current_path();
  std::vector<std::string> files;
  const BuildJob job{.manifest = here / "bake.toml", .on_task = [&](const TaskResult& task) {
                       files.push_back(task.files.at(0).path);
                     }};
  const Context context{.worker = lines_of(here.must("command -v pbrbake")).at(0)};
  CHECK(run(job, context).count(TaskStatus::built) == 4);
  std::ranges::sort(files);
  CHECK(files == std::vector<std::string>{"baked/p0.dds", "baked/p1.dds", "packed/p0.ktx2",
                                          "packed/p1.ktx2"});
  CHECK(run(job, context).count(TaskStatus::up_to_date) == 4);
  CHECK(here.rebuilt().empty());
  CHECK(std::filesystem::current_path() == before);
  CHECK_THROWS_WITH(run(job, {.worker = here / "nothing"}), says("cannot start"));
}

}  // namespace
}  // namespace pbrbake::test
