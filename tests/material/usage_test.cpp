#include "pbrbake/material.h"
#include "support/catch.h"

namespace pbrbake::test {
namespace {

TEST_CASE("a texture's name says what it is") {
  for (const char* name : {"hull_nor_gl_1k.png", "Metal046B_1K-JPG_NormalDX.jpg", "T_Rock_N.tga",
                           "brick-normal-map.png"}) {
    CAPTURE(name);
    CHECK(usage_from_name(name) == Usage::normal);
  }
  for (const char* name : {"Metal_Roughness.jpg", "wood_arm_2k.png", "floorAO.png",
                           "a_metallicRoughness.png", "height.tif"}) {
    CAPTURE(name);
    CHECK(usage_from_name(name) == Usage::data);
  }
  for (const char* name : {"rough_wood_diff_1k.png", "metal.png", "normal/wall.png", "letter n.png",
                           "01.png", "a_SpecularGlossiness.png"}) {
    CAPTURE(name);
    CHECK(usage_from_name(name) == Usage::colour);
  }
}

}  // namespace
}  // namespace pbrbake::test
