#include "core/colour.h"
#include "core/maths.h"
#include "core/option_ranges.h"
#include "core/parallel.h"
#include "core/seeded.h"
#include "effects/ripples.h"
#include "pbrbake/rain.h"
#include "shading/model.h"
#include "sphere/levels.h"

namespace pbrbake {
namespace {

/// The share of the texture that drops cover. Discs placed at random run out of room at a little
/// over half.
constexpr double share_in_drops = 0.48;

struct Drop {
  double x;
  double y;
  double radius;
  double phase;
};

/// The shortest form of a step across a texture that repeats.
double wrapped(double step) {
  return step - std::round(step);
}

void check(const RainPattern& pattern, int most) {
  check_range("<size>", pattern.size, rain_pattern_sizes);
  check_range("<count>", pattern.count, {1, 1.0 * most});
}

/// No two overlap. The large ones come first, and one that finds no room shrinks until it does.
std::vector<Drop> scatter(const RainPattern& pattern) {
  Seeded random(pattern.seed);
  std::vector<Drop> drops;
  const double usual = std::sqrt(share_in_drops / (pi * pattern.count));
  for (int i = 0; i < pattern.count; ++i) {
    Drop drop{0, 0, usual * (1.25 - 0.5 * i / pattern.count), random()};
    const auto touches = [&](const Drop& other) {
      return maths::hypot(wrapped(drop.x - other.x), wrapped(drop.y - other.y)) <
             drop.radius + other.radius;
    };
    do {
      drop = {random(), random(), drop.radius * 0.9995, drop.phase};
    } while (std::ranges::any_of(drops, touches));
    drops.push_back(drop);
  }
  return drops;
}

}  // namespace

Texture ripple_texture(const RainPattern& pattern, const Context& context) {
  check(pattern, 1000);
  const std::vector<Drop> drops = scatter(pattern);
  Texture texture{.usage = Usage::data};
  Image& image = texture.levels.emplace_back(pattern.size, pattern.size, 4);
  parallel_texels(context, pattern.size, pattern.size, [&](int x, int y) {
    // Between drops, a texel has the direction and the phase of the nearest, so that filtering
    // mixes in no other.
    double least = INFINITY;
    for (const Drop& drop : drops) {
      const double right = wrapped((x + 0.5) / pattern.size - drop.x);
      const double up = -wrapped((y + 0.5) / pattern.size - drop.y);
      const double away = std::max(std::sqrt(right * right + up * up), 1e-9);
      if (away - drop.radius >= least) continue;
      least = away - drop.radius;
      store3(to_float4({std::max(1 - away / drop.radius, 0.0), (1 + right / away) / 2,
                        (1 + up / away) / 2}),
             image.texel(x, y));
      image.texel(x, y)[3] = static_cast<float>(drop.phase);
    }
  });
  return texture;
}

Float4 ripple_normal(const Sampler& ripples, double u, double v, double seconds, double rain) {
  Float4 normal = {0, 0, 1, 0};
  for (int layer = 0; layer < 4 && layer < 4 * rain; ++layer) {
    const double weight = std::clamp(4 * rain - layer, 0.0, 1.0);
    const Float4 texel =
        ripples.trilinear<double>(u + 0.375 * layer, v + (0.625 + 0.125 * layer) * layer, 0);
    const double time = texel[3] + seconds + 0.3 * layer;
    const double age = time - std::floor(time);
    const double wave = maths::sin(pi * std::clamp(9 * (age - 1 + texel[0]), 0.0, 3.0));
    normal += Float4{2 * texel[1] - 1, 2 * texel[2] - 1} *
              static_cast<float>(weight * 0.35 * texel[0] *
                                 std::clamp(0.2 + 0.8 * weight - age, 0.0, 1.0) * wave);
  }
  return normalized(normal);
}

Texture ripple_normals(const Texture& ripples, double seconds, double rain,
                       const Context& context) {
  check_texture(ripples);
  check_range("<rain>", rain, zero_to_one);
  const Image& source = ripples.levels.front();
  const Sampler sampler(std::vector{source});
  Texture texture{.usage = Usage::normal};
  Image& image = texture.levels.emplace_back(source.width(), source.height());
  parallel_texels(context, image.width(), image.height(), [&](int x, int y) {
    const Float4 normal = ripple_normal(sampler, (x + 0.5) / image.width(),
                                        (y + 0.5) / image.height(), seconds, rain);
    store3(normal / 2 + 0.5F, image.texel(x, y));
  });
  return texture;
}

Texture streak_texture(const RainPattern& pattern) {
  check(pattern, 100000);
  Seeded random(pattern.seed);
  Texture texture{.usage = Usage::data};
  const int size = pattern.size;
  Image& image = texture.levels.emplace_back(size, size, 1);
  const int half_width = std::max(1, size / 512);
  for (int i = 0; i < pattern.count; ++i) {
    const double intensity = (i + 1.0) / pattern.count;
    const auto x = static_cast<int>(random() * size);
    const auto top = static_cast<int>(random() * size);
    const int length = std::max(3, static_cast<int>((0.05 + 0.07 * random()) * size));
    for (int y = 0; y < length; ++y) {
      // A long tail above a short head.
      const double along = (y + 0.5) / length;
      const double shape = std::min({1.0, 2.5 * along, 8 * (1 - along)});
      for (int side = -half_width; side <= half_width; ++side) {
        float& texel = *image.texel((x + side + size) % size, (top + y) % size);
        texel = std::max(
            texel, static_cast<float>(intensity * shape *
                                      maths::exp(-2.0 * side * side / (half_width * half_width))));
      }
    }
  }
  return texture;
}

std::string rain_cylinder(int segments) {
  check_range("<segments>", segments, cylinder_segments);
  std::string text = "o rain\n";
  constexpr std::array heights = {2, 1, -1, -2};
  const int ring = segments + 1;
  for (const int height : heights) {
    const bool tip = std::abs(height) == 2;
    for (int i = 0; i < ring; ++i) {
      const double angle = 2 * pi * (i % segments) / segments;
      // OBJ's v runs up, so a loader that turns it gives 0 at the top.
      text += fmt::format("v {:.6f} {} {:.6f}\nvt {:.6f} {}\n", tip ? 0 : maths::sin(angle), height,
                          tip ? 0 : maths::cos(angle), (i + (tip ? 0.5 : 0)) / segments,
                          (height + 2) / 4.0);
    }
  }
  const auto triangle = [&](int a, int b, int c) {
    text += fmt::format("f {0}/{0} {1}/{1} {2}/{2}\n", a, b, c);
  };
  for (int i = 1; i <= segments; ++i) {
    triangle(i, ring + i + 1, ring + i);
    triangle(ring + i, ring + i + 1, 2 * ring + i);
    triangle(ring + i + 1, 2 * ring + i + 1, 2 * ring + i);
    triangle(2 * ring + i, 2 * ring + i + 1, 3 * ring + i);
  }
  return text;
}

}  // namespace pbrbake
