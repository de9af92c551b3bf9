#include "pbrbake/texture_jobs.h"
#include "support/catch.h"
#include "support/materials.h"

namespace pbrbake::test {
namespace {

TEST_CASE("a large picture is compressed in bands, to the bytes that it gives whole") {
  skip_under_qemu();
  const Studio here;
  here.must(
      "oiiotool --pattern noise:type=uniform:min=0.2:max=0.8 2100x8004 3 -d uint8 "
      "--compression none -o wall.tga");
  const auto check = [&](const std::string& flags, CompressJob job) {
    CAPTURE(flags);
    here.must("pbrbake compress wall.tga -o bands.ktx --quality fast " + flags);
    job.inputs = {here / "wall.tga"};
    job.output = here / "whole.ktx";
    job.save.encoding.quality = Quality::fast;
    static_cast<void>(run(job));
    // Catch would print them.
    const bool same = here.read("bands.ktx") == here.read("whole.ktx");
    CHECK(same);
  };
  check("", {});
  CompressJob normals{.levels = 4};
  normals.load.usage = Usage::normal;
  normals.edits.rearrange.flip_green = true;
  normals.edits.resize.filtering = {.filter = MipFilter::lanczos, .border = Border::wrap};
  normals.save.encoding.format = TexelFormat::bc1;
  check("--usage normal --flip-green --format bc1 --filter lanczos --wrap --levels 4", normals);
}

TEST_CASE("the holes of a large cut-out get the colours that they get whole") {
  skip_under_qemu();
  const Studio here;
  here.must(
      "oiiotool --create 4096x4096 4 --fill:color=0.2,0.7,0.1,1 300x900+500+200 "
      "--fill:color=0.8,0.3,0.1,1 900x50+3000+3000 -d uint8 -o leaf.tga");
  const std::string job = "pbrbake compress leaf.tga --quality fast --levels 3 -o ";
  here.must(job + "bands.ktx && " + job + "whole.ktx --layout flat");
  CHECK(here.run("cmp bands.ktx whole.ktx").status == 0);
}

TEST_CASE("one texel of a large picture is enough to decide its format") {
  skip_under_qemu();
  const Studio here;
  const auto format_with = [&](const std::string& texel, const std::string& flags) {
    here.must("oiiotool --pattern constant:color=0.5,0.5,0.5,1 4096x4096 4 --fill:color=" + texel +
              " 1x1+77+1001 -d uint8 -o a.tga");
    return here.run("pbrbake compress a.tga -o a.dds --levels 1 --usage data " + flags).err;
  };
  CHECK_THAT(format_with("0.5,0.5,0.5,1", ""), says("4096x4096 data map") && says("bc4"));
  CHECK_THAT(format_with("0.5,0.4,0.5,1", ""), says("bc1"));
  CHECK_THAT(format_with("0.5,0.5,0.5,0.9", ""), says("bc3"));
  CHECK_THAT(format_with("0.5,0.5,0.5,0.9", "--format bc1"), says("bc1 drops the alpha channel"));
}

TEST_CASE("layers are encoded one at a time, all in the format that the last one needs") {
  const Studio here;
  here.paint("a.png", [](int x, int y) { return Codes{10.0 * x, 10.0 * y, 90}; });
  here.paint("b.png", [](int x, int y) { return Codes{10.0 * y, 10.0 * x, 30, 100}; });
  const std::string said = here.run("pbrbake assemble a.png a.png b.png -o all.dds").err;
  CHECK_THAT(said, says("3 layers") && says("bc3") && !says("warning"));
  here.must(
      "pbrbake compress a.png -o a.dds --format bc3 --dx10 && pbrbake compress b.png -o b.dds "
      "--dx10");
  const auto blocks = [&](const std::string& name) { return here.read(name).substr(148); };
  CHECK(blocks("all.dds") == blocks("a.dds") + blocks("a.dds") + blocks("b.dds"));
  const std::string dropped = here.run("pbrbake assemble b.png b.png -o all.dds --format bc1").err;
  CHECK_THAT(dropped, says("drops the alpha") && !says("2 times"));
}

}  // namespace
}  // namespace pbrbake::test
