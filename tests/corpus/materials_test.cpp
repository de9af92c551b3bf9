#include "support/materials.h"
#include <fmt/core.h>

#include <sstream>

#include "corpus/corpus.h"
#include "pbrbake/calibrate.h"
#include "pbrbake/grading.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

namespace fs = std::filesystem;

TEST_CASE("BoomBox converts into the other workflow that it was published in") {
  const fs::path data = corpus();
  const Studio here;
  here.must("ln -s '" + (data / "pbr/BoomBox").string() +
            "' all && mkdir m s && cp all/*baseColor* all/*Metallic* m && cp all/*diffuse* "
            "all/*specular* s");
  here.must(
      "pbrbake material m --pack specular-alpha -o ms && pbrbake material s --pack orm -o sm");
  const auto mean_miss = [&](const std::string& ours, const std::string& theirs, int channel) {
    const Image a = here.load_flat(ours + ".png");
    const Image b = here.load_flat("all/BoomBox_" + theirs + ".png");
    double sum = 0;
    for (int y = 0; y < a.height(); ++y) {
      for (int x = 0; x < a.width(); ++x)
        sum += std::abs(a.texel(x, y)[channel] - b.texel(x, y)[channel]);
    }
    return 255 * sum / a.width() / a.height();
  };
  CHECK(mean_miss("ms/BoomBox_baseColor", "diffuse", 1) < 0.5);
  CHECK(mean_miss("ms/BoomBox_specularSmoothness", "specularGlossiness", 1) < 0.01);
  CHECK(mean_miss("ms/BoomBox_specularSmoothness", "specularGlossiness", 3) == 0);
  CHECK(mean_miss("sm/BoomBox_diffuse", "baseColor", 1) < 0.25);
  CHECK(mean_miss("sm/BoomBox_ORM", "roughnessMetallic", 2) < 0.5);
}

TEST_CASE("the two whole charts are found, and the one that is cut off is refused") {
  const fs::path data = corpus();
  const Workspace here;
  // With the centre of the white patch.
  for (const auto& [name, x, y] :
       {std::tuple{"below_fishbox.jpg", 1348.0, 1192.0}, {"source1_img.png", 170.0, 166.0}}) {
    const Calibration fit = calibrate(data / "colorchecker" / name, here / "a.png");
    CHECK(std::hypot(fit.patches[18].centre[0] - x, fit.patches[18].centre[1] - y) < 8);
    double gain = 0;
    for (const ChartPatch& patch : fit.patches)
      gain += (patch.error_before - patch.error_after) / 24;
    CHECK(gain > 4);
  }
  CHECK_THAT(
      error_of([&] { return calibrate(data / "colorchecker/source2_img.png", here / "b.png"); }),
      says("cut off"));
  CHECK_THAT(error_of([&] { return calibrate(data / "kodak/kodim01.png", here / "b.png"); }),
             says("no Macbeth chart"));
}

TEST_CASE("real .cube files give what OpenColorIO makes of them") {
  const fs::path data = corpus();
  const Workspace here;
  int count = 0;
  for (const auto& entry : fs::directory_iterator(data / "luts")) {
    if (entry.path().extension() != ".cube") continue;
    CAPTURE(entry.path());
    // OpenColorIO takes no title in Resolve's kind.
    here.must("grep -v ^TITLE '" + entry.path().string() + "' >a.cube");
    const Image strip = load_grading({entry.path()}).layers.at(0);
    for (const auto [red, green, blue] : {std::array{3, 6, 15}, {14, 1, 8}, {0, 11, 2}}) {
      std::istringstream theirs(here.must(
          fmt::format("ociochecklut a.cube {} {} {}", red / 15.0, green / 15.0, blue / 15.0)));
      for (int c = 0; c < 3; ++c) {
        double expected = NAN;
        theirs >> expected;
        CHECK_THAT(strip.texel(16 * blue + red, green)[c],
                   near(expected, 1e-4 * (1 + std::abs(expected))));
      }
    }
    ++count;
  }
  CHECK(count == 7);
}

}  // namespace
}  // namespace pbrbake::test
