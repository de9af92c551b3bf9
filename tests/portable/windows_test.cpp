#include <fmt/core.h>

#include "platform/dispatch.h"
#include "support/catch.h"
#include "support/materials.h"
#include "support/rooms.h"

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
}

TEST_CASE("on Windows, inputs, outputs, projects and builds may lie on a network share") {
  skip_unless_windows();
  const Skies here;
  here.fill("art/wall/a_albedo.png", {0});
  here.write("bake.toml",
             "[[job]]\nrun = 'convert'\ninputs = ['*.hdr']\noutput = 'built/{stem}.dds'\n");
  here.write("local/bake.toml", R"([[job]]
    run = 'convert'
    inputs = ['\\server\art\*.hdr']
    output = '//server/art/far/{stem}.dds')");
  here.must(
      R"(mkdir -p "$WINEPREFIX/dosdevices/unc/server" && ln -sfn "$PWD" "$WINEPREFIX/dosdevices/unc/server/art")");
  const auto elsewhere = [&](const std::string& arguments) {
    return here.run("cd local && pbrbake " + arguments + " 2>&1");
  };
  CHECK_THAT(elsewhere(R"(convert '\\server\art\*.hdr' -o '\\server\art\new\deep\{stem}.dds')").out,
             !says("error"));
  CHECK(here.must("LC_ALL=C ls new/deep") == "B.dds\na.dds\n");
  CHECK_THAT(elsewhere(R"(convert '\\server\art\a.hdr' -o //server/art/new/../a.hdr)").out,
             says("also an input"));
  CHECK_THAT(elsewhere(R"(lint '\\server\art\art')").out,
             says("a_albedo.png: error: albedo-too-dark"));
  CHECK_THAT(elsewhere(R"(lint '\\server\art')").out, says("a_albedo.png: error: albedo-too-dark"));
  for (const auto& [manifest, folder] :
       {std::pair(R"('\\server\art\bake.toml')", "built"), {"bake.toml", "far"}}) {
    CHECK_THAT(elsewhere(fmt::format("build {}", manifest)).out, says("2 built"));
    CHECK_THAT(elsewhere(fmt::format("build {}", manifest)).out, says("2 up to date"));
    CHECK(here.must(fmt::format("LC_ALL=C ls {}", folder)) == "B.dds\na.dds\n");
  }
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

/// Checks that a command writes the same files, to the byte, as on this machine.
void check_as_on_linux(const Skies& here, const std::string& arguments) {
  CAPTURE(arguments);
  const Outcome outcome =
      here.run(fmt::format("rm -rf out linux && $BUILD/bin/pbrbake {0} && mv out linux && pbrbake "
                           "{0} && diff -r out linux",
                           arguments));
  CAPTURE(outcome.out, outcome.err);
  CHECK(outcome.status == 0);
}

TEST_CASE("on Windows, packed files have the same bytes as on Linux") {
  skip_unless_windows();
  const Skies here;
  here.must(
      "$BUILD/bin/pbrbake convert a.hdr -o packed.ktx2 && convert a.hdr a.jpg && convert a.hdr "
      "a.bmp");
  for (const char* arguments : {"convert packed.ktx2 -o out/a.ktx2", "convert a.jpg -o out/a.png",
                                "convert a.bmp -o out/a.jpg", "convert a.hdr -o out/a.exr"})
    check_as_on_linux(here, arguments);
}

TEST_CASE("on Windows, the zip traces and reads TIFF, WebP, any EXR and profiles as Linux does") {
  skip_unless_windows();
  if (std::getenv("PBRBAKE_TEST_ZIP") == nullptr)
    skip("scripts/cross.sh windows --hashes runs this");
  const Skies here;
  here.write("room.obj", obj_text(box_mesh({0, 1, 0}, {0.5, 0.7, 0.6})) +
                             "v -3 0 -3\nv -3 0 3\nv 3 0 3\nv 3 0 -3\nf -4 -3 -2 -1\n");
  here.fill("art/a_albedo.png", {10});
  here.must(
      R"(cp "$SOURCE"/tests/cases/translucent.webp "$SOURCE"/tests/cases/linear-profile.tif "$SOURCE"/tests/cases/display-p3.jpg . &&
    oiiotool a.hdr --compression dwaa --tile 16 16 -o 空.exr && oiiotool a.hdr -d uint8 --compression jpeg -o jpeg.tif &&
    convert art/a_albedo.png -compress lzw art/b_albedo.tif && head -c 200 jpeg.tif > cut.tif)");
  for (const char* arguments :
       {"lightmap room.obj --sky a.hdr --size 64 --samples 16 -o out/lit.glb",
        "capture room.obj --sky a.hdr --at 1,1,1 --size 16 -o out/a.dds",
        "field room.obj --size 24 -o out/a.ktx2", "rain depth room.obj -o out/a.dds",
        "convert translucent.webp -o out/a.png", "convert linear-profile.tif -o out/a.dds",
        "convert display-p3.jpg -o out/a.exr", "convert 空.exr -o out/a.dds",
        "convert jpeg.tif -o out/a.png", "lint art --fix -o out"})
    check_as_on_linux(here, arguments);
  CHECK_THAT(here.run("pbrbake info cut.tif").err, says("cut off"));
  // This error is thrown through the module.
  CHECK_THAT(here.run("pbrbake info jpeg.tif --max-texels 4").err, says("--max-texels"));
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
