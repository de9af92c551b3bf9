#include "support/builds.h"

namespace pbrbake::test {
namespace {

TEST_CASE("a depfile names all that was read, and Make and Ninja rebuild by it") {
  skip_on_other_systems("this system's Make");
  for (const std::string tool : {"make", "ninja"}) {
    const Workspace here;
    const auto paint_map = [&](const std::string& name, unsigned seed) {
      here.must("sleep 0.05");
      save(here / ("my art #1/$" + name), as_data(noise(8, 8, 3, seed)));
    };
    paint_map("m_albedo.png", 1);
    paint_map("m_roughness.png", 2);
    here.write("pbrbake.toml", "");
    const std::string command = "pbrbake preview my*/ --size 16 -o out/a.png --depfile out/a.d";
    here.write("Makefile", fmt::format("out/a.png:\n\t{}\n-include out/a.d\n", command));
    here.write(
        "build.ninja",
        fmt::format("rule bake\n  command = {}\n  depfile = out/a.d\nbuild out/a.png: bake\n",
                    command));
    const auto bakes = [&] { return here.must(tool + " 2>&1").find("wrote") != std::string::npos; };
    CAPTURE(tool);
    CHECK(bakes());
    CHECK(!bakes());
    paint_map("m_roughness.png", 3);
    CHECK(bakes());
    paint_map("m_metallic.png", 4);
    CHECK(bakes());
    here.must("sleep 0.05 && touch pbrbake.toml");
    CHECK(bakes());
    here.must("rm my*/*metallic.png");
    CHECK(bakes());
    CHECK(!bakes());
  }
}

TEST_CASE("Make and Ninja take % and brackets in a depfile for parts of names") {
  skip_under_qemu();
  for (const std::string tool : {"make", "ninja"}) {
    for (const std::string& folder : sized<std::vector<std::string>>(
             {"100%", "art(old)", "a (b) c", "(x) 5% (y)"}, {"(x) 5% (y)"})) {
      for (const bool odd_target : {false, true}) {
        CAPTURE(tool, folder, odd_target);
        const Workspace here;
        const auto paint_map = [&](const std::string& role, unsigned seed) {
          here.must("sleep 0.02");
          save(here / fmt::format("in/{}/m(1)%20_{}.png", folder, role),
               as_data(noise(8, 8, 3, seed)));
        };
        paint_map("albedo", 1);
        paint_map("roughness", 2);
        const std::string target = odd_target ? "out/5%(a).png" : "out/a.png";
        const std::string command =
            fmt::format("pbrbake preview in/*/ --size 16 -o '{}' --depfile out/a.d", target);
        here.write("Makefile", fmt::format("{}:\n\t{}\n-include out/a.d\n",
                                           odd_target ? "out/5\\%(a).png" : target, command));
        here.write("build.ninja",
                   fmt::format("rule bake\n  command = {}\n  depfile = out/a.d\n{}build {}: bake\n",
                               command, odd_target ? "  deps = gcc\n" : "", target));
        const auto bakes = [&] {
          const std::string call = fmt::format("{} '{}' 2>&1", tool, target);
          return here.must(call).find("wrote") != std::string::npos;
        };
        CHECK(bakes());
        CHECK(!bakes());
        paint_map("albedo", 3);
        CHECK(bakes());
        paint_map("metallic", 4);
        CHECK(bakes());
        here.must("rm in/*/*roughness.png");
        CHECK(bakes());
        CHECK(!bakes());
      }
    }
  }
}

TEST_CASE("a depfile never replaces an input or an output, and a failed command writes none") {
  const Level here(1, "");
  const std::string before = here.read("probes/p0.exr");
  CHECK(here.run("pbrbake convert probes/p0.exr -o a.dds --depfile probes/p0.exr").status == 2);
  CHECK(here.run("pbrbake convert probes/p0.exr -o a.dds --depfile a.dds").status == 2);
  CHECK((here.read("probes/p0.exr") == before));
  CHECK(here.run("pbrbake convert gone.exr -o a.dds --depfile a.d").status == 2);
  CHECK(!std::filesystem::exists(here / "a.d"));
  here.must("pbrbake convert probes/p0.exr -o a.dds --depfile a.d");
  CHECK(here.read("a.d") == "a.dds: \\\n  probes/p0.exr\nprobes/p0.exr:\n");
}

}  // namespace
}  // namespace pbrbake::test
