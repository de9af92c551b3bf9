#include <numeric>

#include "core/vector.h"
#include "pbrbake/bokeh.h"
#include "support/catch.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

/// In units of the corners' distance from the middle.
double open_area(const Aperture& aperture) {
  const Image image = aperture_texture(aperture).levels[0];
  return 4 * std::accumulate(image.values().begin(), image.values().end(), 0.0) /
         (aperture.size * aperture.size);
}

TEST_CASE("an aperture has the area of its polygon and of the arcs on its sides") {
  for (const int blades : {3, 5, 8, 64}) {
    const double polygon = blades / 2.0 * std::sin(2 * pi / blades);
    const double arc = 2 * std::asin(0.4 * std::sin(pi / blades));
    CAPTURE(blades);
    CHECK_THAT(open_area({.blades = blades, .rotation = 17}), near_ratio(polygon, 1e-3));
    CHECK_THAT(open_area({.size = 77, .blades = blades, .curvature = 1}), near_ratio(pi, 1e-3));
    CHECK_THAT(open_area({.blades = blades, .curvature = 0.4}),
               near_ratio(polygon + blades * (arc - std::sin(arc)) / (2 * 0.4 * 0.4), 1e-3));
  }
}

TEST_CASE("an aperture points up, turns anticlockwise, and can have a bright rim") {
  const Image upright = aperture_texture({.blades = 3}).levels[0];
  CHECK((*upright.texel(64, 8) == 1 && *upright.texel(64, 119) == 0));
  const Image turned = aperture_texture({.blades = 3, .rotation = 90}).levels[0];
  CHECK((*turned.texel(8, 64) == 1 && *turned.texel(119, 64) == 0));
  const Image rimmed = aperture_texture({.size = 1024, .curvature = 1, .rim = 3}).levels[0];
  CHECK_THAT(*rimmed.texel(512, 512), near(0.25, 1e-3));
  CHECK_THAT(*rimmed.texel(512, 1), near(1, 0.02));
}

TEST_CASE("bokeh writes mips where the file can hold them, and refuses what is out of range") {
  const Workspace here;
  here.must("pbrbake bokeh -o a.png");
  CHECK(here.files().size() == 1);
  here.must("pbrbake bokeh -o a.dds");
  const Texture loaded = load_texture({here / "a.dds"}).texture;
  REQUIRE(loaded.levels.size() == 8);
  CHECK_THAT(*loaded.levels[7].texel(0, 0), near_ratio(3 * std::sqrt(3) / 8, 2e-3));
  CHECK_THAT(error_of([] { return aperture_texture({.blades = 2}); }), says("--blades is 2"));
  CHECK_THAT(error_of([] { return aperture_texture({.rotation = NAN}); }), says("--rotation"));
}

}  // namespace
}  // namespace pbrbake::test
