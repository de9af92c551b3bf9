#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/vector.h"
#include "pbrbake/texture.h"

/// Environments to test with, and the sphere's geometry written out again from docs/conventions.md
/// so that expected values do not come from the library.
namespace pbrbake::test {

/// The direction at (x, y) in texels. `y` counts down the whole image.
[[nodiscard]] Vec3 direction_at(Shape shape, const Image& image, double x, double y);
[[nodiscard]] Vec3 cube_direction(int face, double u, double v);
/// The texel that a direction falls in.
[[nodiscard]] std::pair<int, int> texel_at(Shape shape, const Image& image, Vec3 direction);
/// Of the square of `side` texels with its corner at (x, y).
[[nodiscard]] double solid_angle(Shape shape, const Image& image, double x, double y,
                                 double side = 1);
/// ∫ L dω
[[nodiscard]] double total_light(Shape shape, const Image& image, int channel);

/// `width` is that of a face or of the panorama. RGB is a function of each texel's centre.
[[nodiscard]] Image paint(Shape shape, int width, const std::function<Vec3(Vec3)>& colour);
/// Seeded values from 0 to 1.
[[nodiscard]] Image noise(int width, int height, int channels = 3, unsigned seed = 1);
/// RGBA from 0 to 1 with what photographs have: gradients, edges between colours, and grain that
/// goes from none at the top to much at the bottom.
[[nodiscard]] Image picture(int width, int height);
/// An orange sun of one texel and a million times the radiance 1, in a grey sky.
[[nodiscard]] Image one_sun(Shape shape, int width, Vec3 direction, double sky);

struct Scene {
  std::string name;
  Environment source;
};
/// Single-texel suns at a pole, a cube edge and a cube corner: on black and in a sky, in
/// panoramas of `width` and in cubes.
[[nodiscard]] std::vector<Scene> sun_scenes(int width);
/// Inputs that are hard on a tree code: coloured stars, close pairs, stripes, huge texels.
[[nodiscard]] std::vector<Scene> awkward_scenes();

/// Lopsided pairs, rings, caps, glows, noise or lattices, of any colour, shape and size.
[[nodiscard]] Scene random_scene(unsigned seed);

[[nodiscard]] Texture as_texture(Shape shape, Image image);
[[nodiscard]] Texture as_data(Image image);
/// The first channels of an image.
[[nodiscard]] Image channels_of(const Image& image, int count);
/// The largest |a − b| / (|b| + floor). Infinite if the sizes differ.
[[nodiscard]] double difference(const Image& a, const Image& b, double floor = 1);

}  // namespace pbrbake::test
