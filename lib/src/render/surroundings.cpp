#include "render/surroundings.h"

#include "core/maths.h"
#include "core/parallel.h"
#include "shading/model.h"
#include "sphere/cube.h"

namespace pbrbake {
namespace {

constexpr int built_in_face_size = 256;

float smooth_step(float from, float to, float at) {
  const float t = unit((at - from) / (to - from));
  return t * t * (3 - 2 * t);
}

/// A rectangle of light at distance 1, which is a little dimmer towards its edges.
class Softbox {
 public:
  Softbox(Float4 towards, float half_width, float half_height)
      : normal_(normalized(towards)),
        right_(normalized(cross(Float4{0, 1, 0}, normal_))),
        up_(cross(normal_, right_)),
        half_width_(half_width),
        half_height_(half_height) {}

  [[nodiscard]] float operator()(Float4 direction) const {
    const float facing = dot3(direction, normal_);
    if (facing < 0.3F) return 0;
    const float x = std::abs(dot3(direction, right_)) / facing;
    const float y = std::abs(dot3(direction, up_)) / facing;
    return smooth_step(half_width_, half_width_ - 0.03F, x) *
           smooth_step(half_height_, half_height_ - 0.03F, y) * (1 - 0.5F * (x * x + y * y));
  }

 private:
  Float4 normal_;
  Float4 right_;
  Float4 up_;
  float half_width_;
  float half_height_;
};

Float4 studio(Float4 d) {
  static const Softbox key(Float4{-0.75F, 0.62F, -0.6F}, 0.36F, 0.3F);
  static const Softbox strip(Float4{1, 0.15F, 0.25F}, 0.11F, 0.55F);
  static const Softbox back(Float4{-0.25F, 0.9F, 0.75F}, 0.55F, 0.16F);
  const float floor = 0.1F + 0.32F * smooth_step(0, -0.8F, d[1]);
  const float walls = 0.16F + 0.3F * smooth_step(0.8F, 0, d[1]) * (0.6F - 0.4F * d[0]);
  return splat(std::lerp(floor, walls, smooth_step(-0.02F, 0.02F, d[1])) + 14 * key(d) +
               9 * strip(d) + 6 * back(d));
}

struct Sky {
  Float4 zenith;
  Float4 horizon;
  Float4 ground;
  Float4 towards_sun;
  Float4 sun;
  Float4 glow;
};

template <const Sky& sky>
Float4 outdoors(Float4 d) {
  const float around = maths::atan2(d[0], d[2]);
  const float hills = 0.05F + 0.025F * maths::sin(3 * around + 1) +
                      0.014F * maths::sin(8 * around) + 0.006F * maths::sin(19 * around + 2);
  const Float4 off = d - normalized(sky.towards_sun);
  const float angle = std::sqrt(dot3(off, off));
  const Float4 air = mix(sky.zenith, sky.horizon, maths::exp(-4 * std::abs(d[1]))) +
                     sky.glow * (maths::exp(-3 * angle) + 3 * maths::exp(-14 * angle));
  const Float4 land = mix(sky.ground, air, 0.22F * maths::exp(10 * std::min(d[1], 0.0F)));
  return mix(land, air + sky.sun * smooth_step(0.03F, 0.02F, angle),
             smooth_step(-0.005F, 0.005F, d[1] - hills));
}

constexpr Sky daylight = {{0.16F, 0.33F, 0.85F}, {0.85F, 0.95F, 1.1F}, {0.24F, 0.22F, 0.14F},
                          {-0.6F, 0.7F, -0.4F},  {3400, 3100, 2650},   {0.5F, 0.5F, 0.45F}};
constexpr Sky dusk = {{0.13F, 0.22F, 0.4F},   {0.58F, 0.46F, 0.36F}, {0.07F, 0.055F, 0.055F},
                      {-0.9F, 0.16F, -0.25F}, {1100, 480, 140},      {3, 1.45F, 0.4F}};

}  // namespace

std::optional<Environment> built_in_environment(std::string_view name, const Context& context) {
  const auto* const found = std::ranges::find(built_in_environments, name);
  if (found == built_in_environments.end()) return std::nullopt;
  auto* const radiance = std::array{studio, outdoors<daylight>, outdoors<dusk>}.at(
      found - built_in_environments.begin());
  const std::vector<double> centres = texel_centres(built_in_face_size, Edge::none);
  Cubemap cube(built_in_face_size);
  parallel_for(context, face_count * built_in_face_size, [&](int row, int /*worker*/) {
    const int face = row / built_in_face_size;
    const int y = row % built_in_face_size;
    for (int x = 0; x < built_in_face_size; ++x) {
      store3(radiance(to_float4(face_direction(face, centres[x], centres[y]))),
             cube.texel(face, x, y));
    }
  });
  return Environment(std::move(cube));
}

}  // namespace pbrbake
