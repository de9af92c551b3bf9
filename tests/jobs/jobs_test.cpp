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
  same("prefilter sky.hdr -o a.dds --size 8 --lobe ggx --mirror",
       PrefilterJob{.inputs = {in("sky.hdr")},
                    .output = out("a.dds"),
                    .size = 8,
                    .lobe = Lobe::ggx,
                    .adjustment = {.mirror = true}});
  same("irradiance sky.hdr -o a.json --window 6",
       IrradianceJob{.inputs = {in("sky.hdr")}, .output = out("a.json"), .window = 6});
  same("convert sky.hdr -o a.ktx --size 4", ConvertJob{{in("sky.hdr")}, out("a.ktx"), 4});
  same("compress wall.png -o a.dds", CompressJob{{in("wall.png")}, out("a.dds")});
  same("lint " + in("hull").string() + " -o a.txt",
       LintJob{.sources = hull, .output = out("a.txt")});
}

TEST_CASE("a typed job has a typed result, and is checked by its table") {
  const Level here(1, "");
  const auto [saved, cube] = run(ConvertJob{{here / "probes/p0.exr"}, here / "a.dds", 4});
  CHECK((saved.format == "rgba16f" && cube.shape == Shape::cube && cube.levels.at(0).width() == 4));
  CHECK_THROWS_WITH(run(ConvertJob{.output = here / "a.dds"}), says("inputs is required"));
  CHECK_THROWS_WITH(run(ConvertJob{{here / "probes/p0.exr"}, here / "a.fbx"}),
                    says("extension must be"));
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
