#include <algorithm>
#include <bit>
#include <random>

#include "support/scenes.h"

namespace pbrbake::test {
namespace {

class Dice {
 public:
  explicit Dice(unsigned seed) : random_(seed) {}

  int below(int count) { return static_cast<int>(random_() % count); }
  double share() { return below(100000) / 1e5; }

  Vec3 colour() {
    const int kind = below(3);
    if (kind == 0) return {1, 1, 1};
    if (kind == 1) return {share(), share(), share()};
    return {1.0 * below(2), 1.0 * below(2), below(2) + 0.001};
  }

 private:
  std::mt19937 random_;
};

enum class Kind { pairs, rings, cap, glow, noise, lattice };
constexpr int kinds = 6;

void add_pairs(Image& image, Dice& dice) {
  for (int count = 1 + dice.below(6); count > 0; --count) {
    const int x = dice.below(image.width());
    const int y = dice.below(image.height());
    const int gap = 1 + static_cast<int>(std::exp(4 * dice.share()));
    store3(to_float4(dice.colour()), image.texel(x, y));
    const int right = std::min(image.width() - 1, x + 1 + dice.below(gap));
    const int down = std::min(image.height() - 1, y + dice.below(gap));
    store3(to_float4(dice.colour()) * 0.27F, image.texel(right, down));
  }
}

/// Lights opposite corners of cells that line up with the tree's nodes.
void add_lattice(Image& image, Vec3 first, Vec3 second, Dice& dice) {
  const int across = 1 << dice.below(5);
  const int down = 1 << dice.below(5);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      if (x % across == across - 1 && y % down == down - 1)
        store3(to_float4(second), image.texel(x, y));
      if (x % across == 0 && y % down == 0) store3(to_float4(first), image.texel(x, y));
    }
  }
}

}  // namespace

Scene random_scene(unsigned seed) {
  Dice dice(seed);
  const auto kind = static_cast<Kind>(seed % kinds);
  const Shape shape = dice.below(3) == 0 ? Shape::cube : Shape::panorama;
  int width = kind == Kind::pairs ? 512 + dice.below(700) : 48 + dice.below(100);
  if (dice.below(2) == 0) width = static_cast<int>(std::bit_floor(static_cast<unsigned>(width)));
  const Vec3 axis = dice.below(2) == 0
                        ? Vec3{0, 1, 0}
                        : normalized({dice.share() - 0.5, dice.share() - 0.5, dice.share() - 0.5});
  const Vec3 bright = dice.colour();
  const double contrast = dice.below(2) == 0 ? dice.share() : 0.001;
  const Vec3 dim = dice.colour() * contrast;
  const double frequency = std::exp(4 * dice.share());
  const double duty = dice.share();

  Image image = paint(shape, shape == Shape::cube ? width / 4 : width, [&](Vec3 d) {
    const double cosine = std::clamp(dot(d, axis), -1.0, 1.0);
    switch (kind) {
      case Kind::rings:
        return std::fmod(std::acos(cosine) * frequency, 1) < duty ? bright : dim;
      case Kind::cap:
        return cosine > duty ? bright : dim;
      case Kind::glow:
        return bright * std::exp(frequency * (cosine - 1)) + dim * 0.001;
      case Kind::noise: {
        const double level = std::exp(8 * dice.share() * dice.share());
        return dice.colour() * level;
      }
      default:
        return Vec3{};
    }
  });
  if (kind == Kind::pairs) add_pairs(image, dice);
  if (kind == Kind::lattice) add_lattice(image, bright, dim, dice);
  return {"random scene " + std::to_string(seed), {shape, std::move(image)}};
}

}  // namespace pbrbake::test
