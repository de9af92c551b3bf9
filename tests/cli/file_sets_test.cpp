#include "support/builds.h"
#include "support/materials.h"

namespace pbrbake::test {
namespace {

/// Two probes, whose chains go into the same four files.
struct TwoChains : Level {
  TwoChains() : Level(2, "") {
    must(bake(1));
    second = sums("out");
    must(bake(0));
    first = sums("out");
  }
  static std::string bake(int probe) {
    return fmt::format("pbrbake prefilter probes/p{}.exr -o out/a.exr --size 8 -q --threads 1",
                       probe);
  }
  /// strace does `what` at the nth call of a kind.
  static std::string tampering(std::string_view call, std::string_view what, int nth) {
    return fmt::format(
        "ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0 strace -o /dev/null -e "
        "inject='/^{}(at2?)?$:{}:when={}' ",
        call, what, nth);
  }

  std::string first;
  std::string second;
};

TEST_CASE(
    "after Ctrl-C or a failed rename, a set of files is all old or all new, and nothing else is "
    "left") {
  skip_on_other_systems("strace");
  const TwoChains here;
  for (const auto& [call, what, is_new] : {std::tuple("write", "signal=TERM", false),
                                           {"rename", "signal=TERM", true},
                                           {"rename", "error=EIO", false}}) {
    for (const int nth : {1, 3}) {
      CAPTURE(call, what, nth);
      here.must(TwoChains::bake(0));
      CHECK(here.run(TwoChains::tampering(call, what, nth) + TwoChains::bake(1)).status != 0);
      CHECK(here.sums("out") == (is_new ? here.second : here.first));
    }
  }
}

TEST_CASE("two runs that write one set of files take turns") {
  skip_on_other_systems("strace");
  const TwoChains here;
  // The second starts when the first has put one file in its place, and waits before the next.
  here.must("cp out/a_m0.exr old; " + TwoChains::tampering("rename", "delay_enter=400000", 2) +
            TwoChains::bake(1) + " & while cmp -s old out/a_m0.exr; do sleep 0.005; done; " +
            TwoChains::bake(0) + " && wait $!");
  CHECK(here.sums("out") == here.first);
}

TEST_CASE("a read-only output or a depfile that fails leaves all outputs as they were") {
  const TwoChains here;
  // Which levels there are is known only once the input is read.
  here.must("pbrbake prefilter probes/p1.exr -o b.dds --size 8");
  CHECK(here.run("pbrbake convert b.dds -o out/a.exr --depfile out/a_m2.exr").status == 2);
  here.must("chmod a-w out/a_m2.exr");
  CHECK_THAT(here.run(TwoChains::bake(1)).err, says("out/a_m2.exr: it is read-only"));
  CHECK(here.sums("out") == here.first);
}

TEST_CASE("a file that is only named like a level stays, and a bake of one level removes a chain") {
  const TwoChains here;
  here.must(
      "pbrbake convert probes/p0.exr -o gun_m2.exr && pbrbake prefilter probes/p0.exr -o gun.exr "
      "--size 4 --levels 2");
  CHECK(here.must("echo gun*") == "gun_m0.exr gun_m1.exr gun_m2.exr\n");
  here.must(TwoChains::bake(0) + " --levels 1");
  CHECK(here.must("echo out/*") == "out/a.exr\n");
}

TEST_CASE(
    "a shorter chain or array removes the old one's last files, unless someone has saved them "
    "since") {
  const TwoChains here;
  here.must("oiiotool out/a_m3.exr --mulc 2 -o out/a_m3.exr");
  CHECK_THAT(here.run(TwoChains::bake(0) + " --levels 2").err,
             says("a_m2.exr: removed") && says("It stays"));
  CHECK(here.must("echo out/*") == "out/a_m0.exr out/a_m1.exr out/a_m3.exr\n");
  for (const std::string inputs : {"p0 p1 p0", "p0 p1"}) {
    here.must("cd probes && pbrbake assemble $(printf '%s.exr ' " + inputs +
              ") -o ../all.dds --levels 2 && pbrbake convert ../all.dds -o ../layers/a.png");
  }
  CHECK(here.must("ls layers | xargs") ==
        "a_layer0_m0.png a_layer0_m1.png a_layer1_m0.png a_layer1_m1.png\n");
}

TEST_CASE("the overlay of a map that has been mended is removed") {
  const Studio here;
  for (const int code : {3, 120}) {
    here.spot("art/a_albedo.png", {120}, {1.0 * code}, 100);
    static_cast<void>(here.run("pbrbake lint art --overlays marks"));
    CHECK(std::filesystem::exists(here / "marks/a_albedo.overlay.png") == (code == 3));
  }
}

}  // namespace
}  // namespace pbrbake::test
