#include <sstream>

#include "pbrbake/commands.h"
#include "support/builds.h"

namespace pbrbake::test {
namespace {

TEST_CASE("a build gives the bytes of the commands that it stands for, and sums them by format") {
  const Level here(3, both_jobs);
  const auto result = here.build();
  CHECK(result["built"] == 6);
  here.must(
      "pbrbake prefilter probes/p1.exr -o a.dds --size 16 && pbrbake convert a.dds -o a.ktx2 "
      "--format bc6h");
  CHECK((here.read("baked/p1.dds") == here.read("a.dds")));
  CHECK((here.read("packed/p1.ktx2") == here.read("a.ktx2")));
  CHECK(result["bytes"]["rgba16f"] == 3 * (128 + 6 * 341 * 8));
  const Outcome again = here.run("cd probes && pbrbake build ../bake.toml");
  CHECK_THAT(again.err,
             says("0 built, 6 up to date, 0 failed") && says("49,488 bytes") && says("bc6h"));
}

TEST_CASE("a build goes by content, options and the program") {
  skip_on_other_systems("a program that it can change");
  const Level here(2, both_jobs);
  static_cast<void>(here.build());
  here.must("touch probes/* baked/* bake.toml");
  CHECK(here.rebuilt().empty());
  here.probe("probes/p0.exr", 77);
  CHECK(here.rebuilt() == "baked/p0.dds packed/p0.ktx2");
  // These come back as they were, so what follows from them stays.
  here.must("rm baked/p0.dds");
  CHECK(here.rebuilt() == "baked/p0.dds");
  here.must(
      "sleep 0.1 && pbrbake build bake.toml && cp -p baked/p1.dds old && printf x | dd "
      "of=baked/p1.dds bs=1 seek=200 conv=notrunc && touch -r old baked/p1.dds");
  CHECK(here.rebuilt("--overwrite") == "baked/p1.dds");
  here.manifest(both_jobs + "quality = 'fast'");
  CHECK(here.rebuilt() == "packed/p0.ktx2 packed/p1.ktx2");
  here.probe("probes/new.exr", 9);
  CHECK(here.rebuilt() == "baked/new.dds packed/new.ktx2");
  here.must("for file in .pbrbake-cache/*; do truncate -s 40 $file; done");
  CHECK(here.build()["built"] == 6);
  CHECK(here.build("--force")["built"] == 6);
  here.must(
      "mkdir moved && cp -r bake.toml probes baked packed .pbrbake-cache moved && cp $(command -v "
      "pbrbake) other");
  CHECK_THAT(here.run("./other build moved/bake.toml").err, says("0 built"));
  CHECK_THAT(here.must("echo >> other && ./other build bake.toml --dry-run"),
             says("pbrbake has changed"));
}

TEST_CASE("another spelling of the same options builds nothing again") {
  const Level here(1, std::string(probes_job) + "format = 'bc1'\nrotate = [90, 0]");
  CHECK(here.rebuilt() == "baked/p0.dds");
  here.manifest(
      "\n[[job]]\nrotate = '90.0,0'\nformat = 'DXT1'\nsize = '16'\nrun = 'Prefilter'\ninputs = "
      "'probes/*.exr'\noutput = 'baked/'");
  CHECK(here.rebuilt().empty());
}

TEST_CASE("a dry run says what would run and why, and writes nothing") {
  const Level here(3, both_jobs);
  const auto before = here.files();
  CHECK_THAT(
      here.must("pbrbake build bake.toml --dry-run"),
      says("prefilter probes/p0.exr -> baked/p0.dds: it has not run") && says("packed/p2.ktx2"));
  CHECK(here.files() == before);
  static_cast<void>(here.build());
  here.probe("probes/p0.exr", 77);
  here.must("rm packed/p1.ktx2");
  const std::string sums = here.sums(".");
  CHECK_THAT(here.must("pbrbake build bake.toml --dry-run"),
             says("probes/p0.exr has changed") && says("baked/p0.dds may change") &&
                 says("packed/p1.ktx2 is missing") && !says("p2"));
  CHECK(here.sums(".") == sums);
}

TEST_CASE("one bad input stops only what needs it") {
  const Level here(3, both_jobs);
  here.write("probes/p1.exr", "broken");
  const auto result = here.build("", 2);
  CHECK(result["built"] == 4);
  CHECK(result["failed"] == 1);
  CHECK(result["skipped"] == 1);
  CHECK_THAT(here.run("pbrbake build bake.toml -q").err,
             says("cannot read probes/p1.exr") && says("bake.toml:2"));
  here.probe("probes/p1.exr", 2);
  CHECK(here.rebuilt() == "baked/p1.dds packed/p1.ktx2");
  here.manifest(both_jobs + "[[job]]\nrun = 'sky'\ninputs = 'skies/*.png'\noutput = '{stem}.exr'");
  CHECK_THAT(here.run("pbrbake build bake.toml").err,
             says("nothing matches skies/*.png") && says("6 up to date, 1 failed"));
}

TEST_CASE("a number out of range fails only its own job, and {stem} is the same from any folder") {
  const Level here(1,
                   "\n[[job]]\nrun = 'lint'\ninputs = '.'\noutput = 'r/a{stem}.json'\n[[job]]\nrun "
                   "= 'brdf-table'\noutput = 'a.dds'\nsize = 99999\n[[job]]\nrun = 'rain "
                   "cylinder'\noutput = 'a.obj'");
  CHECK(here.build("", 2)["built"] == 2);
  CHECK(here.must("cd probes; pbrbake build ../bake.toml --force >&2; ls ../r") == "a..json\n");
}

TEST_CASE("a wrong manifest is refused with its line, before any work") {
  const Level here(2, "");
  const std::string convert = "[[job]]\nrun = 'convert'\ninputs = 'probes/*.exr'\n";
  for (const auto& [job, cause] : std::initializer_list<std::pair<std::string, std::string>>{
           {convert + "output = 'x/../baked/{stem}.dds'",
            "baked/p0.dds would be written twice: by the job at bake.toml:2"},
           {convert + "output = '{dir}/one.dds'", "would be written twice"},
           {"[[job]]\nrun = 'lint'\ninputs = 'probes'\nreport = 'text'\noutput = './bake.toml'",
            "would replace its own manifest"},
           {convert + "output = 'one.dds'", "2 inputs would all be written to one output"},
           {"[[job]]\nrun = 'brdf-table'\noutput = 'a_diffuse.ktx2'\n[[job]]\nrun = "
            "'prefilter'\npreset = 'bevy'\ninputs = 'probes/p0.exr'\noutput = 'a.ktx2'",
            "a_diffuse.ktx2 would be written twice"},
           {"[[job]]\nrun = 'wet'\ninputs = 'a'\noutput = 'w'\n[[job]]\nrun = 'material'\ninputs = "
            "'b'\noutput = 'w/'",
            "w/ would be written twice"},
           {"[[job]]\nrun = 'convert'\ninputs = 'a.dds'\noutput = 'b.dds'\n[[job]]\nrun = "
            "'convert'\ninputs = 'b.dds'\noutput = 'a.dds'",
            "each need the other's output"},
           {convert + "output = '{base}.dds'",
            "bake.toml:10: '{base}.dds' has an unknown placeholder"},
           {convert + "output = '{stem}.dds'\nsise = 4", "bake.toml:11: unknown key 'sise'"},
           {convert + "output = '{stem}.dds'\nformat = 'bc9'", "format is 'bc9'"},
           {convert + "output = '{stem}.dds'\nmirror = 1", "true or false"},
           {"[[job]]\nrun = 'brdf-table'", "bake.toml:7: the key 'output' is missing"},
           {"[[job]]\nrun = 'build'", "bake.toml:8: expected one of"}}) {
    here.manifest(std::string(probes_job) + job);
    const Outcome outcome = here.run("pbrbake build bake.toml");
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, says(cause));
    CHECK(here.files() == std::vector<std::string>{"bake.toml", "probes"});
  }
}

TEST_CASE("two outputs that are one through a link are refused") {
  skip_on_other_systems("symbolic links");
  const Level here(1,
                   std::string(probes_job) + "[[job]]\nrun = 'brdf-table'\noutput = 'link/p0.dds'");
  CHECK_THAT(here.run("mkdir baked && ln -s baked link && pbrbake build bake.toml").err,
             says("written twice"));
}

TEST_CASE("a cube's preview does not depend on its neighbours") {
  const Level here(
      1, std::string(probes_job) +
             "[[job]]\nrun = 'preview'\ninputs = 'baked/*.dds'\noutput = '{stem}.png'\nsize = 16");
  CHECK(here.rebuilt() == "baked/p0.dds p0.png");
  here.probe("probes/p1.exr", 9);
  CHECK(here.rebuilt() == "baked/p1.dds p1.png");
  CHECK(here.rebuilt().empty());
}

TEST_CASE("every flag of every command that writes files is a key") {
  const Level here(0, "");
  for (const Command& each : commands()) {
    const std::string_view command = each.name;
    if (command == "build" || command == "power" || command == "f0") continue;
    here.manifest(fmt::format("\n[[job]]\nrun = '{}'\nnonsense = 1", command));
    const std::string keys = here.run("pbrbake build bake.toml").err;
    std::istringstream flags(
        here.must(fmt::format("pbrbake {} --help | grep -oP '^  (-.,)?--\\K[a-z0-9-]+' | grep -vE "
                              "'^(help|threads|max-texels|quiet|json|depfile.*)$'",
                              command)));
    CAPTURE(command);
    REQUIRE(!flags.str().empty());
    for (std::string flag; flags >> flag;)
      CHECK_THAT(keys, says(" " + flag + ",") || says(" " + flag + "."));
  }
}

TEST_CASE("{dir} is empty for a file in none of the pattern's folders") {
  const Level here(1, R"(
    [[job]]
    run = "convert"
    inputs = "probes/**/*.exr"
    output = "flat/{dir}_{stem}.dds"
    [[job]]
    run = "convert"
    inputs = "flat/*.dds"
    output = "{dir}/{stem}.ktx")");
  here.probe("probes/hall/east.exr", 2);
  CHECK(here.rebuilt() == "_p0.ktx flat/_p0.dds flat/hall_east.dds hall_east.ktx");
}

TEST_CASE("patterns go into folders, pass over a job's own outputs, and find jobs in any order") {
  const Level here(1, std::string(packing_job).append(probes_job) + R"(
    [[job]]
    run = "convert"
    inputs = ['maps\**\?.exr', "maps/a.exr"]
    output = "maps/{dir}/{stem}{stem}.exr"
    rotate = [90, 0.5]
    mirror = true
    dx10 = false
    [[job]]
    run = "convert"
    inputs = "maps/*.exr"
    output = "maps/{name}.exr")");
  for (const std::string name : {"maps/a.exr", "maps/x y/z/é.exr", "maps/.hidden/c.exr"})
    here.probe(name, 3);
  CHECK(here.rebuilt() ==
        "baked/p0.dds maps/a.exr.exr maps/aa.exr maps/aa.exr.exr maps/x y/z/éé.exr packed/p0.ktx2");
  CHECK(here.rebuilt().empty());
  here.must("pbrbake convert maps/a.exr -o same.exr --rotate 90,0.5 --mirror");
  CHECK((here.read("maps/aa.exr") == here.read("same.exr")));
}

TEST_CASE(
    "a job can take the side files of a preset, the levels of a chain and the files of a "
    "material") {
  const Level here(1, R"(
    [[job]]
    run = "prefilter"
    inputs = "probes/p0.exr"
    output = "a/sky.ktx2"
    preset = "gltf"
    size = 2
    [[job]]
    run = "convert"
    inputs = "a/*.ktx2"
    output = "b/{stem}.exr"
    [[job]]
    run = "wet"
    inputs = "art"
    output = "wet"
    [[job]]
    run = "compress"
    inputs = ["wet/*.png", "b/*_m*.exr"]
    output = "c/{stem}.dds"
    [[job]]
    run = "convert"
    inputs = "c/m_*.dds"
    output = "d/{stem}.ktx"
    [[job]]
    run = "chart"
    chart = "albedo"
    output = "charts")");
  save(here / "art/m_albedo.png", Texture{.levels = {noise(8, 8)}});
  save(here / "art/m_roughness.png", as_data(noise(8, 8, 1)));
  CHECK(here.rebuilt() ==
        "a/sky.ktx2 b/sky.exr b/sky_diffuse.exr b/sky_sheen.exr b/sky_sheen_brdf.exr "
        "c/m_albedo.dds c/m_roughness.dds c/sky_m0.dds c/sky_m1.dds c/sky_sheen_m0.dds "
        "c/sky_sheen_m1.dds charts/albedo.png d/m_albedo.ktx d/m_roughness.ktx wet/*");
  CHECK(here.rebuilt().empty());
  CHECK(here.rebuilt("--dry-run").empty());
  save(here / "art/m_albedo.png", Texture{.levels = {noise(8, 8, 3, 5)}});
  CHECK(here.rebuilt() == "c/m_albedo.dds d/m_albedo.ktx wet/*");
}

TEST_CASE(
    "a lint job runs again for a new picture or new settings, and fails each time that it finds "
    "errors") {
  const Level here(0, "\n[[job]]\nrun = 'lint'\ninputs = ['art']");
  const auto fill = [&](const std::string& name, double value) {
    save(here / name, Texture{.levels = {paint(Shape::panorama, 8,
                                               [=](Vec3) { return Vec3{value, value, value}; })}});
  };
  fill("art/a_albedo.png", 0.03);
  CHECK(here.rebuilt() == "lint");
  here.write("art/notes.txt", "no picture");
  CHECK(here.rebuilt().empty());
  fill("art/more/b_albedo.png", 0.5);
  CHECK(here.rebuilt() == "lint");
  here.write("pbrbake.toml", "preset = 'unity'");
  for (int run = 0; run < 2; ++run) {
    const Outcome outcome = here.run("pbrbake build bake.toml");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.out, says("albedo-too-dark"));
  }
}

TEST_CASE("shards share the work, keep chains together, and give the bytes of one run") {
  const Level whole(12, both_jobs);
  static_cast<void>(whole.build());
  std::string all;
  for (int shard = 1; shard <= 3; ++shard) {
    // On a machine of its own, a shard has no other's outputs.
    const Level node(12, both_jobs);
    const std::string flag = fmt::format("--shard {}/3", shard);
    const int built = node.build(flag)["built"];
    CHECK((built > 0 && built < 24 && built % 2 == 0));
    all += node.sums();
    node.probe("probes/a.exr", 99);
    CHECK_THAT(node.rebuilt(flag), !says("/p"));
  }
  whole.write("all", all);
  CHECK(whole.must("sort -k 2 all") == whole.sums());
  CHECK_THAT(whole.run("pbrbake build bake.toml --shard 4/3").err, says("--shard is '4/3'"));
}

}  // namespace
}  // namespace pbrbake::test
