// Each way of picking directions, beside the density that it claims, by Pearson's χ² test.

#include <map>
#include <numeric>
#include <random>
#include <ranges>

#include "project/model_materials.h"
#include "trace/level.h"
#include "trace/path_tracer.h"

namespace pbrbake::test {
namespace {

constexpr int sphere_steps = 16;
constexpr int draws = 100000;

/// The bins have equal solid angles.
int bin_of(Float4 direction) {
  const auto step = [](double share) {
    return std::clamp(static_cast<int>(share * sphere_steps), 0, sphere_steps - 1);
  };
  return step(direction[1] / 2 + 0.5) * sphere_steps +
         step(std::atan2(direction[0], direction[2]) / (2 * pi) + 0.5);
}

/// How many standard deviations χ² lies above its mean. `sample` gives 0 for no direction.
double misfit(const auto& sample, const auto& density) {
  // The last bin is for samples that fail, and for all bins that expect too few.
  std::vector<double> expected(sphere_steps * sphere_steps + 1);
  constexpr int fine = 64 * sphere_steps;
  for (int i = 0; i < fine * fine; ++i) {
    const int row = i / fine;
    const double y = 2 * (row + 0.5) / fine - 1;
    const double angle = 2 * pi * (i % fine + std::fmod(row * 0.618, 1)) / fine;
    const Float4 direction = to_float4(
        {std::sqrt(1 - y * y) * std::sin(angle), y, std::sqrt(1 - y * y) * std::cos(angle)});
    expected[bin_of(direction)] += density(direction) * (4 * pi * draws / fine / fine);
  }
  std::ranges::replace_if(expected, [](double count) { return count < 20; }, 0);
  std::vector<double> found(expected.size());
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp,bugprone-random-generator-seed)
  for (int i = 0; i < draws; ++i) {
    const Float4 direction = sample(RandomPair{fraction_of(static_cast<std::uint32_t>(random())),
                                               fraction_of(static_cast<std::uint32_t>(random()))});
    ++(dot3(direction, direction) > 0 && expected[bin_of(direction)] > 0 ? found[bin_of(direction)]
                                                                         : found.back());
  }
  // The sum over the grid is itself a little off.
  const double rest = draws - std::accumulate(expected.begin(), expected.end(), 0.0);
  double squares = std::pow(found.back() - rest, 2) / (std::abs(rest) + draws / 20.0);
  double freedom = 0;
  for (std::size_t i = 0; i + 1 < expected.size(); ++i) {
    if (expected[i] == 0) continue;
    squares += std::pow(found[i] - expected[i], 2) / expected[i];
    ++freedom;
  }
  REQUIRE(freedom > 3);
  return (squares - freedom) / std::sqrt(2 * freedom);
}

/// It must also tell the density from one that is a fifth off.
void check_density(const auto& sample, const auto& density) {
  CHECK(misfit(sample, density) < 4);
  CHECK(misfit(sample, [&](Float4 direction) { return density(direction) * 1.2F; }) > 8);
}

/// A room with a window in its wall at +X, and two emitters.
struct SampledRoom : TracedLevel {
  SampledRoom() {
    Mesh room = inside_out(box_mesh({}, {2, 1.5, 2}));
    std::erase_if(room.triangles, [&](const auto& corners) {
      return std::ranges::all_of(corners, [&](std::uint32_t i) { return room.vertices[i][0] > 0; });
    });
    add(room);
    for (const double side : {-1.0, 1.0}) {
      add(rectangle({2, side, 0}, {0, 0, 2}, {0, 0.5, 0}));
      add(rectangle({2, 0, 1.3 * side}, {0, 0, 0.7}, {0, 0.5, 0}));
      add(rectangle({side, 1.4, -1}, {0.5, 0, 0}, {0, 0, 0.8}), matte({}, {1, 0.5 + side / 2, 0}));
    }
  }

  [[nodiscard]] LevelGeometry geometry() const {
    Model model = load_model(file(), {});
    std::vector<LevelMaterial> materials = load_level_materials(model, materials_of(model, {}), {});
    return {std::move(model), std::move(materials)};
  }
};

TEST_CASE("directions from a surface and from a point have their densities") {
  const Receiver receiver{{}, GENERATE(Float4{}, Float4{0.6F, 0, -0.8F})};
  check_density([&](RandomPair random) { return receiver.random_direction(random); },
                [&](Float4 direction) { return receiver.weight(direction); });
}

TEST_CASE("samples of a sky have their density") {
  const SkyLight sky(Cubemap(
      paint(Shape::cube, 8, [](Vec3 d) { return Vec3{1, 1, 1} * std::exp(3 * d.x + d.y); })));
  check_density([&](RandomPair random) { return sky.sample(random); },
                [&](Float4 direction) { return sky.at(direction)[3]; });
}

TEST_CASE("samples of emitters and of bright patches have their densities") {
  const LevelGeometry geometry = SampledRoom().geometry();
  const Float4 at{0.2F, 0.3F, -0.4F};
  const auto by_hit = [&](const auto& sampler) {
    return [&](Float4 ray) {
      const auto hit = geometry.trace(at, ray);
      return hit ? sampler.density(*hit, ray) : 0;
    };
  };
  const Emitters emitters(geometry);
  check_density([&](RandomPair random) { return emitters.sample(at, random).direction; },
                by_hit(emitters));
  const BrightPatches patches(geometry, [](const LevelGeometry::Hit& hit, Sequence&) {
    return splat(hit.position[1] < -1.4F && std::abs(hit.position[0]) < 0.6F &&
                         std::abs(hit.position[2]) < 0.6F
                     ? 1
                     : 0.001F);
  });
  REQUIRE_FALSE(patches.empty());
  check_density([&](RandomPair random) { return patches.sample(at, random).direction; },
                by_hit(patches));
}

TEST_CASE("a room's window is found, and its samples have their density") {
  const LevelGeometry geometry = SampledRoom().geometry();
  const Windows windows(geometry);
  const Receiver receiver{Float4{1, -0.7F, 0.3F}, Float4{0, 1, 0}};
  const Windows::View view(windows, receiver);
  REQUIRE_FALSE(view.empty());
  check_density([&](RandomPair random) { return view.sample(random); },
                [&](Float4 direction) { return view.density(direction); });
  int escapes = 0;
  for (int i = 0; i < 256; ++i)
    escapes += geometry.trace(receiver.position, view.sample(Sequence(0, i).next())) ? 0 : 1;
  CHECK(escapes > 200);
}

TEST_CASE("lamps are picked as often as their weights say") {
  const LevelGeometry geometry = SampledRoom().geometry();
  std::vector<Lamp> all;
  all.reserve(8);
  for (int i = 0; i < 8; ++i)
    all.push_back({Lamp::Kind::point, {0.1 * i - 0.35, 1, 0}, {}, Vec3{1, 1, 1} * (1 + i)});
  const Lamps lamps(all, geometry);
  std::array<double, 8> found{};
  std::array<double, 8> chances{};
  for (int i = 0; i < draws; ++i) {
    Sequence sequence(i, 0);
    const LightSample sample = lamps.sample(Float4{}, Float4{0, 1, 0}, sequence);
    const long lamp = std::lround(10 * sample.direction[0] * sample.distance + 3.5);
    ++found.at(lamp);
    chances.at(lamp) =
        all[lamp].intensity.x / (sample.distance * sample.distance) / sample.light[0];
  }
  double squares = 0;
  for (int i = 0; i < 8; ++i)
    squares += std::pow(found.at(i) - draws * chances.at(i), 2) / (draws * chances.at(i));
  // Seven degrees of freedom pass this once in a thousand.
  CHECK(squares < 24.3);
}

TEST_CASE("a tree of lamps leaves out none that shines on a point, and gives each its light") {
  const LevelGeometry geometry = SampledRoom().geometry();
  std::mt19937 random(2);  // NOLINT(cert-msc32-c,cert-msc51-cpp,bugprone-random-generator-seed)
  const auto between = [&](double low, double high) {
    return std::lerp(low, high, fraction_of(static_cast<std::uint32_t>(random())));
  };
  // Far from the room's walls: points with a range, spots that point roughly down, and a sun.
  const Vec3 middle{100, 0, 0};
  std::vector<Lamp> all = {{Lamp::Kind::directional, {}, {0, -1, 0}, {0.5, 0.5, 0.5}}};
  for (int i = 0; i < 300; ++i) {
    const Vec3 at = middle + Vec3{between(-6, 6), between(-2, 3), between(-6, 6)};
    const Vec3 towards = normalized(Vec3{between(-0.4, 0.4), -1, between(-0.4, 0.4)});
    const bool spot = at.x > middle.x;
    all.push_back({spot ? Lamp::Kind::spot : Lamp::Kind::point, at, towards,
                   Vec3{1, 1, 1} * between(0.1, 2), spot ? HUGE_VAL : 4, 0.3, 0.6});
  }
  const Lamps lamps(all, geometry);
  for (const Vec3 normal : {Vec3{0, 1, 0}, Vec3{0.6, 0, 0.8}, Vec3{}}) {
    const Float4 place = to_float4(middle + Vec3{between(-3, 3), between(-1, 1), between(-3, 3)});
    const auto received = [&](const LightSample& sample) {
      return sample.light[0] *
             (normal == Vec3{} ? 1 : std::max(dot3(sample.direction, to_float4(normal)), 0.0F));
    };
    // By the distance of each lamp that shines here: its light, and the sums of its samples and of
    // their squares.
    std::map<float, std::array<double, 3>> shining;
    for (const Lamp& lamp : all) {
      Sequence sequence(0, 0);
      const LightSample alone = Lamps({lamp}, geometry).sample(place, to_float4(normal), sequence);
      if (received(alone) > 0) shining[alone.distance] = {received(alone)};
    }
    for (int i = 0; i < draws; ++i) {
      Sequence sequence(i, 0);
      const LightSample sample = lamps.sample(place, to_float4(normal), sequence);
      if (received(sample) == 0) continue;
      auto& [light, sum, spread] = shining.at(sample.distance);
      sum += received(sample);
      spread += std::pow(received(sample), 2);
    }
    double squares = 0;
    double all_light = 0;
    double missed = 0;
    for (const auto& [light, sum, spread] : shining | std::views::values) {
      all_light += light;
      missed += sum == 0 ? light : 0;
      squares += sum == 0 ? 0 : std::pow(sum - draws * light, 2) / spread;
    }
    const auto freedom = static_cast<double>(shining.size());
    CHECK(freedom > 10);
    CHECK(missed < 1e-4 * all_light);
    CHECK(squares < freedom + 4 * std::sqrt(2 * freedom));
  }
}

TEST_CASE("a window lights a floor by its form factor, with few samples") {
  TracedLevel level;
  Mesh room = inside_out(box_mesh({0, 1, 0}, {2, 1, 2}));
  std::erase_if(room.triangles, [&](const auto& corners) {
    return std::ranges::all_of(corners, [&](std::uint32_t i) { return room.vertices[i][1] > 1; });
  });
  level.add(room, matte({}));
  for (const double side : {-1.15, 1.15}) {
    level.add(rectangle({side, 2, 0}, {0.85, 0, 0}, {0, 0, 2}), matte({}));
    level.add(rectangle({0, 2, side}, {0.3, 0, 0}, {0, 0, 0.85}), matte({}));
  }
  level.bake({.size = 64, .denoise = false}, level.even_sky(1, 64));
  // One ray in 40 would find it by itself.
  for (const double x : {0.0, 0.7, 1.4}) {
    CHECK_THAT(level.light_at({x, 0, 0}),
               near_ratio(form_factor(-0.3 - x, 0.3 - x, -0.3, 0.3, 2), 0.1));
  }
}

}  // namespace
}  // namespace pbrbake::test
