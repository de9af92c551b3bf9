#include "support/builds.h"
#include "support/materials.h"
#include "support/rooms.h"

namespace pbrbake::test {
namespace {

const std::string array_jobs = both_jobs + R"(
[[job]]
run = "assemble"
inputs = ["baked/*.dds"]
output = "all.dds"
)";

int layers_in(const Level& here) {
  return load_texture({here / "all.dds"}, {.whole_stack = true}).texture.layers;
}

TEST_CASE("a build replaces neither an artist's file nor an edited output, unless it is told to") {
  const Level here(1,
                   std::string(probes_job) +
                       "[[job]]\nrun = 'convert'\ninputs = 'tex/*.tga'\noutput = 'tex/{stem}.png'");
  save(here / "tex/wall.tga", Texture{.levels = {noise(8, 8)}});
  // It still has pbrbake's record.
  here.must("pbrbake convert tex/wall.tga -o tex/wall.png && mogrify -negate tex/wall.png");
  const std::string painted = here.read("tex/wall.png");
  CHECK_THAT(here.run("pbrbake build bake.toml --dry-run").err,
             says("tex/wall.png") && says("would fail"));
  for (const std::string flags : {"", "--force"}) {
    CHECK_THAT(here.build(flags, 2).dump(),
               says("cannot write tex/wall.png") && says("--overwrite"));
  }
  CHECK((here.read("tex/wall.png") == painted));
  CHECK(here.rebuilt("--overwrite") == "tex/wall.png");
  CHECK((here.read("tex/wall.png") != painted));

  here.must("printf x | dd of=baked/p0.dds bs=1 seek=200 conv=notrunc");
  const std::string patched = here.read("baked/p0.dds");
  CHECK(here.build("--cache fresh", 2)["failed"] == 1);
  here.probe("probes/p0.exr", 5);
  CHECK(here.build("", 2)["failed"] == 1);
  CHECK((here.read("baked/p0.dds") == patched));
}

TEST_CASE("without the cache, the bake of a renamed probe is still not matched") {
  const Level here(2, std::string(probes_job) +
                          "[[job]]\nrun = 'assemble'\ninputs = 'baked/*.dds'\noutput = 'all.ktx2'");
  CHECK(here.build()["failed"] == 0);
  here.must("rm -r .pbrbake-cache && mv probes/p1.exr probes/hall.exr");
  CHECK_THAT(here.must("pbrbake build bake.toml 2>&1"),
             says("baked/p1.dds: no pattern matches it"));
  CHECK(load_texture({here / "all.ktx2"}, {.whole_stack = true}).texture.layers == 2);
}

TEST_CASE("a fresh checkout builds over committed text, also with Windows' line endings") {
  const Level here(1, R"(
    [[job]]
    run = "prefilter"
    inputs = "probes/p0.exr"
    output = "a.dds"
    size = 4
    lights-file = "a.gltf"
    [[job]]
    run = "preview"
    inputs = "probes/p0.exr"
    output = "a.html"
    [[job]]
    run = "rain cylinder"
    output = "a.obj")");
  CHECK(here.build()["failed"] == 0);
  here.must(R"(rm -r .pbrbake-cache && sed -i 's/$/\r/' a.gltf a.html a.obj)");
  here.probe("probes/p0.exr", 9);
  CHECK(here.build()["failed"] == 0);
}

TEST_CASE("a fresh checkout builds over its committed bakes, even if they are stale or locked") {
  const Level here(2, both_jobs + R"(
    [[job]]
    run = "convert"
    inputs = "probes/p0.exr"
    output = "small.png"
    [[job]]
    run = "irradiance"
    inputs = "probes/p0.exr"
    output = "light.json"
    [[job]]
    run = "prefilter"
    inputs = "probes/p0.exr"
    output = "levels/a.exr"
    size = 8)");
  const int tasks = here.build()["built"];
  const std::string before = here.read("small.png");
  here.probe("probes/p0.exr", 7);
  here.must("rm -r .pbrbake-cache && chmod a-w baked/p1.dds");
  CHECK(here.build()["built"] == tasks);
  CHECK((here.read("small.png") != before));
  here.probe("probes/p1.exr", 8);
  CHECK_THAT(here.build("--overwrite", 2).dump(), says("baked/p1.dds: it is read-only"));
}

TEST_CASE("the outputs of a task that is gone are removed, and are never matched") {
  const Level here(3, array_jobs);
  static_cast<void>(here.build());
  here.must("mv probes/p0.exr probes/hall.exr && rm probes/p1.exr && echo edited >> baked/p1.dds");
  const std::string sums = here.sums();
  CHECK_THAT(here.run("pbrbake build bake.toml --dry-run").err, says("would remove baked/p0.dds"));
  CHECK(here.sums() == sums);
  CHECK_THAT(here.run("pbrbake build bake.toml").err,
             says("removed baked/p0.dds") && says("removed packed/p1.ktx2") &&
                 says("baked/p1.dds: no task writes it any more, but it was edited"));
  CHECK(here.must("echo baked/* packed/*") ==
        "baked/hall.dds baked/p1.dds baked/p2.dds packed/hall.ktx2 packed/p2.ktx2\n");
  CHECK(layers_in(here) == 2);
  CHECK(here.rebuilt().empty());
}

TEST_CASE("shards, other manifests, a mistyped pattern and an unmounted folder cost no outputs") {
  std::string jobs = array_jobs;
  const Level here(2, jobs.replace(jobs.find("probes/*"), 8, "probes/**/*"));
  here.probe("probes/disk/far.exr", 4);
  here.write("other.toml", "[[job]]\nrun = 'brdf-table'\nsize = 4\noutput = 'packed/table.dds'");
  here.must(
      "pbrbake build other.toml && for i in 1 2 3; do pbrbake build bake.toml --shard $i/3; done");
  const std::string sums = here.sums();
  CHECK(here.rebuilt().empty());
  for (const std::string mishap : {"mv probes away", "mv probes/disk away && mkdir probes/disk",
                                   "sed -i s/probes/porbes/ bake.toml"}) {
    CAPTURE(mishap);
    here.must("cp -r probes kept && " + mishap);
    CHECK(here.build("", 2)["removed"].empty());
    CHECK(here.sums() == sums);
    CHECK(layers_in(here) == 3);
    here.must("rm -rf probes away && mv kept probes");
    here.manifest(jobs);
  }
  here.must("rm -r probes/disk");
  CHECK(here.build()["removed"].size() == 2);
}

TEST_CASE("a task's old levels, probes and overlays are removed before the next job looks") {
  const Level here(1, "");
  const auto jobs = [&](int levels) {
    here.manifest(fmt::format(R"(
      [[job]]
      run = "prefilter"
      inputs = "probes/p0.exr"
      output = "out/sky.jpg"
      size = 8
      levels = {}
      [[job]]
      run = "capture"
      inputs = "box.obj"
      scene = "level.toml"
      sky = "probes/p0.exr"
      size = 2
      output = "out/{{probe}}.dds"
      [[job]]
      run = "convert"
      inputs = "out/*.dds"
      output = "more/{{stem}}.ktx"
      [[job]]
      run = "lint"
      inputs = "art"
      overlays = "marks")",
                              levels));
  };
  const auto step = [&](int levels, const std::string& probe, float albedo, int status) {
    jobs(levels);
    here.write("level.toml",
               probe_text(probe, {0, 3, 0}, "shape = 'sphere', inner = 1, outer = 2"));
    Image image = noise(8, 8);
    for (float& value : image.values()) value *= albedo;
    if (albedo > 0.1F) std::ranges::fill(image.values(), albedo);
    save(here / "art/a_albedo.png", Texture{.levels = {image}});
    static_cast<void>(here.build("", status));
    return here.must("find out more marks -type f | sort | xargs");
  };
  here.write("box.obj", obj_text(box_mesh({}, {1, 1, 1})));
  CHECK(step(3, "hall", 0.002F, 1) ==
        "marks/a_albedo.overlay.png more/hall.ktx out/hall.dds out/sky_m0.jpg out/sky_m1.jpg "
        "out/sky_m2.jpg\n");
  CHECK(step(2, "yard", 0.3F, 0) == "more/yard.ktx out/sky_m0.jpg out/sky_m1.jpg out/yard.dds\n");
}

TEST_CASE("an interrupted build shows the warnings of its finished tasks, or the next one does") {
  skip_on_other_systems("signals");
  const Level here(
      0,
      "\n[[job]]\nrun = 'compress'\ninputs = 'odd.png'\noutput = 'odd.dds'\n[[job]]\nrun = "
      "'prefilter'\ninputs = 'sky.exr'\noutput = 'slow.dds'\nexact = true\nsize = 512");
  save(here / "odd.png", Texture{.levels = {noise(6, 6)}});
  here.probe("sky.exr", 1);
  const auto stopped = [&](const std::string& signal) {
    return here
        .run(
            "rm -rf odd.dds .pbrbake-cache; pbrbake build bake.toml --threads 1 & until [ -e "
            "odd.dds ]; "
            "do sleep 0.01; done; sleep 0.3; kill -" +
            signal + " $!; wait")
        .err;
  };
  const std::string warning = "not a multiple of 4";
  CHECK_THAT(stopped("TERM"), says(warning));
  CHECK_THAT(stopped("KILL"), !says(warning));
  here.must("sed -i 's/exact = true//; s/512/4/' bake.toml");
  CHECK_THAT(here.run("pbrbake build bake.toml").err, says(warning) && says("1 up to date"));
  CHECK_THAT(here.run("pbrbake build bake.toml").err, !says(warning));
}

}  // namespace
}  // namespace pbrbake::test
