#include "support/catch.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

constexpr std::array shapes = {Shape::panorama, Shape::cube};
// Each takes another path: 16 symmetries, 8, mirrored ones, and none.
constexpr auto turns =
    std::to_array<Adjustment>({{},
                               {.yaw_degrees = 33.3},
                               {.mirror = true, .yaw_degrees = 90},
                               {.pitch_degrees = 90},
                               {.roll_degrees = 11, .pitch_degrees = -47, .yaw_degrees = 160}});

Image resampled(Shape from, const Image& image, Shape to, int size, Adjustment turn = {}) {
  return convert(as_texture(from, image), {.shape = to, .size = size, .adjustment = turn})
      .levels[0];
}

Vec3 moved(Vec3 d, const Adjustment& turn) {
  const auto spin = [](double& from, double& towards, double degrees) {
    const double angle = degrees * pi / 180;
    const double old = from;
    from = old * std::cos(angle) - towards * std::sin(angle);
    towards = old * std::sin(angle) + towards * std::cos(angle);
  };
  if (turn.mirror) d.x = -d.x;
  spin(d.x, d.y, turn.roll_degrees);
  spin(d.z, d.y, turn.pitch_degrees);
  spin(d.z, d.x, turn.yaw_degrees);
  return d;
}

/// Brute force: cuts each lit texel into `parts`² and throws each part into the texel it falls in.
Image scattered(Shape from, const Image& image, Shape to, const Image& like, const Adjustment& turn,
                int parts) {
  std::vector<double> sums(like.values().size());
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      for (int part = 0; part < parts * parts && image.texel(x, y)[0] > 0; ++part) {
        const int row = part / parts;
        const double side = 1.0 / parts;
        const double left = x + part % parts * side;
        const double top = y + row * side;
        // A golden-ratio offset keeps the parts from lining up with the new texels.
        const Vec3 d = direction_at(from, image, left + std::fmod(0.5 + row * 0.618034, 1) * side,
                                    top + std::fmod(0.5 + part % parts * 0.618034, 1) * side);
        const auto [i, j] = texel_at(to, like, moved(d, turn));
        const double angle = solid_angle(from, image, left, top, side);
        for (int c = 0; c < 3; ++c)
          sums[3 * (j * like.width() + i) + c] += angle * image.texel(x, y)[c];
      }
    }
  }
  Image result(like.width(), like.height());
  for (int i = 0; i < std::ssize(sums); ++i) {
    const int row = i / 3 / like.width();
    result.values()[i] =
        static_cast<float>(sums[i] / solid_angle(to, like, i / 3 % like.width(), row));
  }
  return result;
}

TEST_CASE("resampling keeps a sun's light at any size and turn") {
  skip_under_qemu();
  for (const Scene& scene : sun_scenes(64)) {
    const Shape from = scene.source.shape();
    const double before = total_light(from, scene.source.image(), 0);
    for (const Shape to : shapes) {
      for (const int size : sized<std::vector<int>>({1, 2, 5, 16, 37, 70}, {1, 2, 5, 16})) {
        for (const Adjustment& turn : turns) {
          CAPTURE(scene.name, name_of(to), size, turn.yaw_degrees, turn.pitch_degrees);
          const Image result = resampled(from, scene.source.image(), to, size, turn);
          CHECK_THAT(total_light(to, result, 0), near_ratio(before, 1e-4));
          CHECK(*std::min_element(result.values().begin(), result.values().end()) >= 0);
        }
      }
    }
  }
}

TEST_CASE("resampling keeps the light of sources of odd and tiny sizes") {
  for (const auto& [width, height] :
       {std::pair{1, 1}, {2, 1}, {7, 5}, {50, 25}, {12, 40}, {1500, 700}}) {
    const Image image = noise(width, height);
    for (const int size : {1, 6, 33}) {
      CAPTURE(width, height, size);
      CHECK_THAT(total_light(Shape::cube, resampled(Shape::panorama, image, Shape::cube, size), 1),
                 near_ratio(total_light(Shape::panorama, image, 1), 1e-6));
    }
  }
}

TEST_CASE("a constant environment is resampled to exactly that constant") {
  const auto constant = [](Vec3) { return Vec3{0.3, 7, 3e38}; };
  for (const Shape from : shapes) {
    for (const Shape to : shapes) {
      for (const Adjustment& turn : turns) {
        CHECK(difference(resampled(from, paint(from, 20, constant), to, 14, turn),
                         paint(to, 14, constant)) == 0);
      }
    }
  }
}

TEST_CASE("each resampled texel is the mean of the source over it") {
  skip_under_qemu();
  for (const Shape from : shapes) {
    const Image image = from == Shape::cube ? noise(4, 24) : noise(16, 8);
    for (const Shape to : shapes) {
      for (const Adjustment& turn : turns) {
        CAPTURE(name_of(from), name_of(to), turn.yaw_degrees, turn.pitch_degrees);
        const Image result = resampled(from, image, to, to == Shape::cube ? 6 : 12, turn);
        CHECK(difference(result, scattered(from, image, to, result, turn, 128), 0.1) < 0.005);
      }
    }
  }
}

TEST_CASE("a sun at a pole or an edge or a corner is shared out by its overlap") {
  for (const Scene& scene : sun_scenes(256)) {
    if (scene.name.find("sky") != std::string::npos) continue;
    const Shape from = scene.source.shape();
    for (const int size : sized<std::vector<int>>({128, 75}, {75})) {
      CAPTURE(scene.name, size);
      const Image result = resampled(from, scene.source.image(), Shape::cube, size);
      const Image expected = scattered(from, scene.source.image(), Shape::cube, result, {}, 1024);
      const float peak = *std::max_element(expected.values().begin(), expected.values().end());
      CHECK(difference(result, expected, peak) < 2e-4);
    }
  }
}

TEST_CASE("converting to the same size changes no value") {
  CHECK(difference(resampled(Shape::cube, noise(9, 54), Shape::cube, 9), noise(9, 54)) == 0);
  const Image panorama = noise(16, 8);
  const Image turned =
      resampled(Shape::panorama, panorama, Shape::panorama, 16, {.yaw_degrees = 90});
  CHECK(turned.texel(7, 2)[0] == panorama.texel(3, 2)[0]);
  CHECK(turned.texel(1, 5)[2] == panorama.texel(13, 5)[2]);
}

TEST_CASE("exposure is in stops and leaves alpha alone") {
  const Image image = noise(3, 3, 4);
  const Image result =
      convert(as_texture(Shape::flat, image), {.adjustment = {.exposure_stops = 2}}).levels[0];
  CHECK(result.texel(1, 1)[2] == 4 * image.texel(1, 1)[2]);
  CHECK(result.texel(1, 1)[3] == image.texel(1, 1)[3]);
}

TEST_CASE("convert refuses what it cannot do") {
  const Texture flat = as_texture(Shape::flat, noise(5, 4));
  const Texture sky = as_texture(Shape::panorama, noise(8, 4));
  CHECK_THAT(error_of([&] { return convert(flat, {.size = 8}); }), says("--layout panorama"));
  CHECK_THAT(error_of([&] { return convert(sky, {.size = 1 << 20}); }), says("limit"));
  CHECK_THAT(error_of([&] { return convert(sky, {.levels = 2}); }), says("--levels"));
  CHECK_THAT(error_of([&] { return convert({}, {}); }), says("no levels"));
}

}  // namespace
}  // namespace pbrbake::test
