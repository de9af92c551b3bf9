#include "sphere/edges.h"

#include "pbrbake/compare.h"
#include "pbrbake/prefilter.h"
#include "support/catch.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

TEST_CASE(
    "a pull carries an edge's change inwards, and an average draws texels to the edge's value") {
  // In the middle row of +X, from its edge with +Z, which is 1 throughout.
  for (const auto& [edge, expected] : std::initializer_list<std::pair<Edge, std::array<double, 5>>>{
           {Edge::linear_pull, {5, 7, 9, 11, 13}},
           {Edge::hermite_pull, {5, 6.625, 9, 11.375, 13}},
           {Edge::linear_average, {5, 6.25, 8, 10.25, 13}},
           {Edge::hermite_average, {5, 5.78125, 8, 10.90625, 13}}}) {
    Image faces(16, 96, 1);
    std::ranges::fill(faces.values(), 1.0F);
    for (int x = 0; x < 5; ++x) *faces.texel(x, 8) = 9.0F + static_cast<float>(x);
    join_faces(faces, edge, 4);
    for (int x = 0; x < 5; ++x) CHECK_THAT(*faces.texel(x, 8), near(expected.at(x), 1e-5));
    CHECK(*faces.texel(15, 4 * 16 + 8) == 5);
  }
}

TEST_CASE("Bent turns each texel away from its face's axis") {
  // A cosine lobe scales this light about its mean, by (n + 1)/(n + 2), so a texel tells its
  // direction.
  const Environment source(Shape::cube,
                           paint(Shape::cube, 64, [](Vec3 d) { return d + Vec3{1, 1, 1}; }));
  const MipChain chain = prefilter(
      source, {16, 1, {.lobe = Lobe::phong, .power_drop = PowerDrop{98, 1}, .edge = Edge::bent}});
  const double delta =
      std::acos(dot(cube_direction(4, 1, 1), cube_direction(4, 15 / 16.0, 15 / 16.0)));
  for (const auto& [x, y] : {std::pair(0, 0), {15, 6}, {4, 9}, {8, 8}}) {
    const double plain =
        std::acos(cube_direction(4, (2 * x + 1) / 16.0 - 1, (2 * y + 1) / 16.0 - 1).z);
    const double turn =
        delta * (1 - 3 / 12.0) * std::max(std::abs(2 * x / 15.0 - 1), std::abs(2 * y / 15.0 - 1));
    const float* texel = chain.levels[0].texel(4, x, y);
    CHECK_THAT(std::atan2(std::hypot(texel[0] - 1, texel[1] - 1), texel[2] - 1),
               near(plain + turn, 1e-3));
  }
}

TEST_CASE("with Bent, the fast filter is as close to the exact one as without") {
  skip_under_qemu();
  const Environment source(Shape::panorama, one_sun(Shape::panorama, 96, {1, 0.9, 0.8}, 1));
  for (const Lobe lobe : {Lobe::blinn_brdf, Lobe::ggx}) {
    PrefilterOptions options{32, 0, {.lobe = lobe, .edge = Edge::bent}};
    const Texture fast = to_texture(prefilter(source, options));
    options.exact = true;
    for (const LevelError& error : compare(fast, to_texture(prefilter(source, options))).levels) {
      CHECK(error.rms < 0.002);
      CHECK(error.worst < 0.02);
    }
  }
}

}  // namespace
}  // namespace pbrbake::test
