#include <fmt/core.h>

#include "platform/dispatch.h"
#include "support/catch.h"
#include "support/materials.h"

namespace pbrbake::test {
namespace {

void skip_unless_windows() {
  if (system_under_test() != "windows") skip("scripts/cross.sh windows --hashes runs this");
}

struct Skies : Studio {
  Skies() { must("sample-sky a.hdr 64 && cp a.hdr B.HDR"); }
};

TEST_CASE("on Windows, paths may have any letters, backslashes, a drive and any length") {
  skip_unless_windows();
  const Skies here;
  const std::string deep =
      std::string(100, 'd') + '/' + std::string(100, 'e') + '/' + std::string(100, 'f');
  here.must("mkdir -p 'небо 空' && cp a.hdr 'небо 空/é🌄.hdr'");
  const Outcome outcome = here.run(R"(pbrbake convert 'небо 空\é🌄.hdr' -o "Z:$PWD/)" + deep +
                                   R"(/空.dds" --depfile a.d)");
  CHECK_THAT(outcome.err, says("wrote Z:/") && says("空.dds"));
  CHECK(here.read(deep + "/空.dds").starts_with("DDS "));
  CHECK_THAT(here.read("a.d"), says("空/é🌄.hdr") && !says("\\:") && !says("\r"));
  CHECK_THAT(here.run(R"(pbrbake info '\\server\share\a.hdr')").err, says("drive letter"));
}

TEST_CASE("on Windows, wildcards are expanded, and names that differ in case are one") {
  skip_unless_windows();
  const Skies here;
  here.must(
      "mkdir sub && cp a.hdr sub/A.hdr && cp a.hdr c.hdrx && pbrbake convert '*.hdr' -o "
      "'out/{stem}.dds'");
  CHECK(here.must("LC_ALL=C ls out") == "B.dds\na.dds\n");
  CHECK_THAT(here.run(R"(pbrbake convert a.hdr 's*\?.hdr' -o 'two/{stem}.dds')").err,
             says("would both be written"));
  CHECK_THAT(here.run("pbrbake convert a.hdr -o A.HDR").err, says("also an input"));
}

TEST_CASE("on Windows, a manifest may have drives and backslashes, and is built by workers") {
  skip_unless_windows();
  const Skies here;
  std::string folder = (here / "").string();
  std::ranges::replace(folder, '/', '\\');
  here.write("level/bake.toml", "[[job]]\r\nrun = 'convert'\r\ninputs = ['Z:" + folder +
                                    "*.hdr']\r\noutput = 'out\\{stem}.dds'\r\n");
  here.must(R"(pbrbake build 'level\bake.toml')");
  CHECK(here.must("LC_ALL=C ls level/out") == "B.dds\na.dds\n");
  const std::string stamps = here.must("stat -c %y level/out/*");
  here.must(R"(pbrbake build 'level\bake.toml')");
  CHECK(here.must("stat -c %y level/out/*") == stamps);
}

TEST_CASE("on Windows, a file that a viewer holds is replaced once it lets go, or else is kept") {
  skip_unless_windows();
  const Skies here;
  here.write("viewer.cpp", R"(#include <windows.h>
    #include <stdlib.h>
    int main(int, char** words) {
      CreateFileA("held.dds", GENERIC_READ, atoi(words[2]), 0, OPEN_EXISTING, 0, 0);
      CreateDirectoryA("holding", 0);
      for (int left = atoi(words[1]); left > 0 && GetFileAttributesA("done") == ~0u; --left) Sleep(10);
    })");
  here.must("x86_64-w64-mingw32-g++-posix -static viewer.cpp -o viewer.exe");
  // It holds the file for so many hundredths of a second, with these rights for others.
  const auto while_held = [&](const std::string& time_and_rights) {
    here.write("held.dds", "old");
    return here.run("rm -rf holding done; wine viewer.exe " + time_and_rights +
                    " & timeout 30 sh -c 'until [ -e holding ]; do sleep 0.05; done'; "
                    "pbrbake convert a.hdr -o held.dds; touch done; wait");
  };
  for (const char* viewer : {"50 1", "6000 5"}) {
    CHECK_THAT(while_held(viewer).err, says("wrote held.dds"));
    CHECK(here.read("held.dds").starts_with("DDS "));
  }
  CHECK_THAT(while_held("6000 1").err, says("another program holds it open"));
  CHECK(here.read("held.dds") == "old");
  CHECK_THAT(here.must("ls -A"), !says(".tmp"));
}

TEST_CASE("on Windows, every vector target runs and gives this machine's bytes") {
  skip_unless_windows();
  const Skies here;
  for (const std::string_view target : {"baseline", "sse4", "avx2", "avx512"}) {
    if (from_name<SimdTarget>(target) > best_simd_target()) continue;
    for (const std::string flags :
         {"--format bc6h", "--lobe ggx --format bc1", "--exact --size 8"}) {
      CAPTURE(target, flags);
      here.must(
          fmt::format("export PBRBAKE_SIMD={0}; pbrbake prefilter a.hdr -o w.dds {1} && "
                      "$BUILD/bin/pbrbake prefilter a.hdr -o n.dds {1}",
                      target, flags));
      CHECK(here.read("w.dds") == here.read("n.dds"));
    }
  }
}

TEST_CASE("on Windows, what needs a missing library says so") {
  skip_unless_windows();
  const Skies here;
  const auto said = [&](const std::string& arguments) {
    return here.run("pbrbake " + arguments + " 2>&1").out;
  };
  CHECK_THAT(said("--version"), says("with no optional library\n"));
  here.must(
      "$BUILD/bin/pbrbake convert a.hdr -o packed.ktx2 && oiiotool a.hdr -o a.tif && pbrbake rain "
      "cylinder -o a.obj");
  CHECK_THAT(said("info packed.ktx2"), says("needs zstd"));
  CHECK_THAT(said("info a.tif"), says("without OpenImageIO"));
  CHECK_THAT(said("field a.obj -o a.dds"), says("need Embree"));
  CHECK_THAT(said("convert a.hdr -o plain.ktx2"),
             says("warning: plain.ktx2: this pbrbake was built without zstd"));
  here.must("$BUILD/bin/pbrbake compare plain.ktx2 packed.ktx2 --max-worst 0");
}

TEST_CASE("on Windows, the Git hook judges what is staged") {
  skip_unless_windows();
  const Studio here;
  here.fill("art/a_albedo.png", {0});
  here.must("git init -q . && git add -A");
  here.fill("art/a_albedo.png", {100});
  // Git for Windows has copies for links.
  const Outcome outcome = here.run(R"(OSTYPE=msys "$SOURCE"/hooks/pre-commit)");
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.out, says("art/a_albedo.png: error: albedo-too-dark"));
}

}  // namespace
}  // namespace pbrbake::test
