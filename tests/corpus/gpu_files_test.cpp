#include "corpus/corpus.h"
#include "pbrbake/compare.h"
#include "support/bc1_peers.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

namespace fs = std::filesystem;

TEST_CASE("BC1 beats libsquish and stb_dxt on the Kodak pictures") {
  const fs::path data = corpus();
  double fast_over_stb = 0;
  double default_over_squish = 0;
  double best_over_squish = 0;
  int count = 0;
  for (const auto& entry : fs::directory_iterator(data / "kodak")) {
    if (entry.path().extension() != ".png") continue;
    const Bc1Contest contest(load_texture({entry.path()}).texture.levels[0]);
    const auto psnr = [&](const Blocks& blocks) {
      return contest.psnr(blocks, Decoder::truncating);
    };
    const double squish = psnr(contest.by_squish());
    fast_over_stb += psnr(contest.by_pbrbake(Quality::fast)) - psnr(contest.by_stb());
    default_over_squish += psnr(contest.by_pbrbake(Quality::standard)) - squish;
    best_over_squish += psnr(contest.by_pbrbake(Quality::best)) - squish;
    ++count;
  }
  CHECK(fast_over_stb > 0);
  CHECK(default_over_squish > 0);
  CHECK(best_over_squish / count >= 0.1);
}

TEST_CASE("others' block-compressed DDS files read as OpenImageIO reads them") {
  const fs::path data = corpus();
  const Workspace here;
  for (const std::string format :
       {"bc1", "bc1_mips", "bc2", "bc3", "bc4", "bc5", "bc6hu", "bc6hu_hdr", "npot_bc3"}) {
    CAPTURE(format);
    const std::string file = data / ("oiio/dds/dds_" + format + ".dds");
    const Image theirs = here.load_with_oiiotool(file);
    const int channels = format == "bc5" ? 2 : theirs.channels();
    CHECK(difference(channels_of(here.load_flat(file), channels), channels_of(theirs, channels)) <
          1.5 / 255);
  }
}

TEST_CASE("a KTX file of cmgen's has the harmonics of its own levels") {
  const fs::path data = corpus();
  const LoadedTexture loaded = load_texture({data / "cube-ktx1-cmgen/pillars_2k_ibl.ktx"});
  REQUIRE(loaded.texture.shape == Shape::cube);
  const Harmonics found = irradiance_harmonics({Shape::cube, loaded.texture.levels[0]}, {});
  CHECK_THAT(loaded.harmonics.value_or(Harmonics{}).coefficients.at(0)[0],
             near_ratio(found.coefficients[0][0], 0.02));
}

TEST_CASE("the filament preset agrees with cmgen on a real room") {
  const fs::path data = corpus();
  const Workspace here;
  fs::copy(data / "hdri/empty_warehouse_01_1k.hdr", here / "room.hdr");
  here.must(
      "cmgen --quiet --format=ktx --deploy=theirs room.hdr && pbrbake prefilter room.hdr -o "
      "ours.ktx --preset filament");
  const LoadedTexture ours = load_texture({here / "ours.ktx"});
  const LoadedTexture theirs = load_texture({here / "theirs/theirs_ibl.ktx"});
  const Comparison comparison = compare(ours.texture, theirs.texture);
  // cmgen blurs each lamp further than the lobe does, which shows most in the sharp levels.
  for (int level = 1; level < 5; ++level) CHECK(comparison.levels.at(level).rms < 0.2 / level);
  const auto found = ours.harmonics.value_or(Harmonics{}).coefficients;
  const auto expected = theirs.harmonics.value_or(Harmonics{}).coefficients;
  for (int i = 0; i < 9; ++i)
    CHECK_THAT(found.at(i)[0], near(expected.at(i)[0], 0.01 * expected[0][0]));
}

}  // namespace
}  // namespace pbrbake::test
