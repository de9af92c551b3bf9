#include <fmt/core.h>

#include "support/catch.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

TEST_CASE(
    "the example bakes its street with one manifest, and each technique changes the picture") {
  const Workspace here;
  const Outcome first = here.run("rainy-street -o a.png --width 400 --each-off");
  CHECK(first.err.empty());
  REQUIRE(first.status == 0);
  for (const char* job : {"capture", "prefilter", "lightmap", "wet", "rain ripples", "field",
                          "bokeh", "hair", "grade"})
    CHECK_THAT(first.out, says(fmt::format("built: {} ", job)));
  CHECK(std::stoi(first.out.substr(first.out.find("a.png: ") + 7)) < 20);

  const Image all = here.load_flat("a.png");
  const auto pixels_changed = [&](const std::string& technique, float by) {
    const Image without = here.load_flat(fmt::format("a_no-{}.png", technique));
    int changed = 0;
    for (std::size_t i = 0; i < all.values().size(); i += all.channels())
      changed += std::abs(all.values()[i] - without.values()[i]) > by ? 1 : 0;
    return changed;
  };
  for (const char* technique :
       {"bokeh", "rain-blur", "skin", "hair", "msaa", "tessellation", "moving-shadows",
        "still-shadows", "bilateral", "highlight", "billboards", "probes", "lightmap", "wet",
        "ripples", "rain", "grading"}) {
    CAPTURE(technique);
    CHECK(pixels_changed(technique, 0.01F) > 3);
  }
  // Without the edge test, every sample is shaded.
  CHECK(pixels_changed("edge-test", 0.02F) < 40);

  // The cyan sign on the left and the pink one on the right both show in the road.
  const float* left = all.texel(100, 184);
  const float* right = all.texel(273, 175);
  CHECK((left[2] > 0.3F && left[2] > 2 * left[0]));
  CHECK((right[0] > 0.3F && right[0] > 2 * right[1]));

  CHECK_THAT(here.must("rainy-street -o b.png --width 400 --off hair && cmp b.png a_no-hair.png"),
             !says("built"));
  CHECK_THAT(here.run("rainy-street -o b.png --off fog").err, says("bokeh"));
}

}  // namespace
}  // namespace pbrbake::test
