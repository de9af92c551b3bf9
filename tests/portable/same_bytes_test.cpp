// hashes.txt has a line for each command, with the hash of all that it writes. After a change that
// is meant to alter a result, run this test with PBRBAKE_REWRITE_HASHES=1.

#include <fmt/core.h>

#include "io/encoded.h"
#include "platform/dispatch.h"
#include "support/catch.h"
#include "support/examples.h"
#include "support/materials.h"

namespace pbrbake::test {
namespace {

/// From 0 to 255, by whole numbers alone.
double scatter(int x, int y) {
  return ((x * 73856093U ^ y * 19349663U) * 2654435761U) >> 24;
}

/// No input depends on how this machine rounds.
struct Inputs : Studio {
  Inputs() {
    must(
        R"(cp "$SOURCE"/tests/compatibility/1/* "$SOURCE"/tests/cases/sparse-uvs.gltf . && sed -i s/ktx2/ktx/ level.toml)");
    std::string sky = "PF\n256 128\n-1.0\n";
    for (int y = 0; y < 128; ++y) {
      for (int x = 0; x < 256; ++x) {
        const bool sun = x / 2 == 40 && y / 2 == 45;
        for (int c = 0; c < 3; ++c)
          sky += raw_bytes(static_cast<float>(sun ? 9000 : (scatter(x / 8 + c, y / 8) + y) / 256));
      }
    }
    write("sky.pfm", sky);
    paint(
        "m/a_albedo.png", [](int x, int y) { return Codes{scatter(x / 3, y), 3.0 * x, 2.0 * y}; },
        64);
    paint(
        "m/a_normal.png",
        [](int x, int y) { return Codes{96 + scatter(x, y) / 4, 96 + scatter(y, x) / 4, 250}; },
        64);
    paint("m/a_roughness.png", [](int x, int y) { return Codes{scatter(x / 2, y / 2)}; }, 64);
    paint("m/a_metallic.png", [](int x, int) { return Codes{x > 40 ? 255.0 : 0.0}; }, 64);
    paint("m/a_height.png", [](int x, int y) { return Codes{2.0 * (x + y)}; }, 64);
    paint("grass.png", [](int x, int y) {
      return Codes{90, 90, 90, std::abs(x - 10) + std::abs(y - 9) < 7 ? 255.0 : 0.0};
    });
    save(*this / "photo.png", as_texture(Shape::flat, chart_photograph({.tiles = true})));
    write("guides.obj", "v 0 0 0\nv 1 -1 0\nv 1 -3 2\nv 4 0 1\nv 5 -2 1\nl 1 2 3\nl 4 5");
    write("small.toml",
          "[[job]]\nrun = 'prefilter'\ninputs = ['*.pfm']\noutput = 'out/{stem}.dds'\nsize = 16");
  }

  /// The deflate libraries pack the same texels into other bytes.
  [[nodiscard]] std::string content_of(const std::string& name) const {
    if (!name.ends_with(".png") && !name.ends_with(".exr") && !name.ends_with(".env"))
      return read(name);
    const LoadOptions options =
        name.ends_with(".env") ? LoadOptions{} : LoadOptions{Layout::flat, Transfer::linear};
    std::string texels;
    for (const Image& level : load_texture({*this / name}, options).texture.levels) {
      for (const float value : level.values()) texels += raw_bytes(value);
    }
    return texels;
  }

  /// Of its standard output, and of the names and contents of what it writes. It is FNV-1a.
  [[nodiscard]] std::string hash_of_run(const std::string& command) const {
    const Outcome outcome = run("rm -rf out && mkdir out && " + command + " 2>said");
    INFO(read("said"));
    REQUIRE(outcome.status < 2);
    std::string all = outcome.out;
    for (const std::string& name : lines_of(must("find out -type f | LC_ALL=C sort")))
      all += name + content_of(name);
    REQUIRE_FALSE(all.empty());
    std::uint64_t hash = 0xCBF29CE484222325;
    for (const unsigned char byte : all) hash = (hash ^ byte) * 0x100000001B3;
    return fmt::format("{:016x}", hash);
  }
};

TEST_CASE("every command gives the same bytes on every system") {
#ifdef __x86_64__
  if (simd_target() < SimdTarget::avx2) skip("this CPU has no fused multiply-add");
#endif
  const Inputs here;
  const std::string table = R"("$SOURCE"/tests/portable/hashes.txt)";
  const bool rewrite = std::getenv("PBRBAKE_REWRITE_HASHES") != nullptr;
  std::string lines;
  for (const std::string& line : lines_of(here.must("cat " + table))) {
    const std::string command = line.substr(line.find("  ") + 2);
    CAPTURE(command);
    // Under QEMU, a program cannot start another, and a build does.
    if (system_under_test() == "aarch64" && command.starts_with("pbrbake build")) continue;
    const std::string found = here.hash_of_run(command) + "  " + command;
    if (!rewrite) CHECK(found == line);
    lines += found + '\n';
  }
  if (!rewrite) return;
  here.write("hashes.txt", lines);
  here.must("cp hashes.txt " + table);
  skip("the table was written again, so nothing was checked");
}

}  // namespace
}  // namespace pbrbake::test
