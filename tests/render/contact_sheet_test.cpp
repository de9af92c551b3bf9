#include "pbrbake/compare.h"
#include "support/catch.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

TEST_CASE("a contact sheet shows every level at one exposure that a sun does not sway") {
  Texture texture = as_texture(Shape::cube, one_sun(Shape::cube, 8, {0, 1, 0}, 40));
  texture.levels.push_back(paint(Shape::cube, 4, [](Vec3) { return Vec3{160, 160, 160}; }));
  const Image sheet = contact_sheet(texture).levels.at(0);
  // The median is shown as 0.25/1.25, and four times the median as 1/2.
  CHECK_THAT(sheet.texel(sheet.width() / 4, sheet.height() / 2)[0], near(0.2, 1e-6));
  CHECK_THAT(sheet.texel(3 * sheet.width() / 4, sheet.height() / 2)[0], near(0.5, 1e-6));
  CHECK(*std::max_element(sheet.values().begin(), sheet.values().end()) > 0.99);
}

TEST_CASE("an error sheet is black for no error and red for a tenth") {
  Image errors(2, 1);
  errors.texel(1, 0)[2] = 0.1F;
  const Image sheet = error_sheet(as_texture(Shape::flat, errors)).levels.at(0);
  CHECK(max3(load4(sheet.texel(sheet.width() / 4, sheet.height() / 2))) == 0);
  const float* red = sheet.texel(3 * sheet.width() / 4, sheet.height() / 2);
  CHECK(red[0] > 0.8);
  CHECK(red[1] + red[2] < 0.01);
}

}  // namespace
}  // namespace pbrbake::test
