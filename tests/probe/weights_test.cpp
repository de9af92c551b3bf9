#include <map>
#include <nlohmann/json.hpp>
#include <random>
#include "pbrbake/shading.h"
#include "support/catch.h"
#include "support/rooms.h"

namespace pbrbake::test {
namespace {

std::map<std::string, double> weights_of(const ProbeScene& scene, Vec3 at) {
  std::map<std::string, double> weights;
  for (const auto& [name, weight] : probe_weights(scene, {at.x, at.y, at.z}))
    weights[name] = weight;
  return weights;
}

struct Probes : Stage {
  Probes() {
    for (const char* name : {"a", "b", "c", "d", "e", "f"}) plain_cube(name, {1, 1, 1});
  }
};

constexpr std::string_view round_probe = "shape = 'sphere', inner = 1, outer = 5";

TEST_CASE("two probes of one size have Lagarde's weights, and each is alone in its inner range") {
  const Probes here;
  const ProbeScene scene =
      here.scene(probe_text("a", {0, 0, 0}, round_probe) + probe_text("b", {5, 0, 0}, round_probe));
  for (const double x : {1.1, 2.0, 2.5, 3.7}) {
    const double a = (x - 1) / 4;
    const double b = (4 - x) / 4;
    const double own = (1 - a / (a + b)) * (1 - a);
    CHECK_THAT(weights_of(scene, {x, 0, 0})["a"],
               near(own / (own + (1 - b / (a + b)) * (1 - b)), 1e-12));
  }
  CHECK(weights_of(scene, {0.9, 0, 0}) == std::map<std::string, double>{{"a", 1}});
  CHECK(weights_of(scene, {9.9, 0, 0}) == std::map<std::string, double>{{"b", 1}});
  CHECK(weights_of(scene, {10.1, 0, 0}).empty());
  CHECK(nlohmann::json::parse(
            here.must("pbrbake probe weights level.toml --at -1,0,0 --json"))["weights"] ==
        nlohmann::json{{"a", 1.0}});
  CHECK_THAT(here.run("pbrbake probe weights level.toml --at 0,9,0").err, says("no probe reaches"));
}

TEST_CASE("a smaller probe counts for more, and wins within a larger one") {
  const Probes here;
  // Both are half way through their fades at the origin.
  const ProbeScene apart =
      here.scene(probe_text("a", {-3, 0, 0}, round_probe) +
                 probe_text("b", {1.5, 0, 0}, "shape = 'sphere', inner = 0.5, outer = 2.5"));
  CHECK_THAT(weights_of(apart, {})["b"], near(2.0 / 3, 1e-12));
  const ProbeScene nested =
      here.scene(probe_text("a", {}, "shape = 'box', inner = 20, outer = 30") +
                 probe_text("b", {}, round_probe));
  CHECK(weights_of(nested, {0.5, 0, 0})["b"] == 1);
  CHECK(weights_of(nested, {3, 0, 0})["b"] > 0.5);
  CHECK(weights_of(nested, {5, 0, 0})["a"] == 1);
}

TEST_CASE("a box's yaw turns its z towards +X") {
  const Probes here;
  const ProbeScene scene = here.scene(
      probe_text("a", {}, "shape = 'box', inner = 0, outer = [1, 1, 10], rotation = 45"));
  CHECK(weights_of(scene, {6, 0, 6})["a"] == 1);
  CHECK(weights_of(scene, {-6, 0, 6}).empty());
  CHECK(weights_of(scene, {8, 0, 8}).empty());
}

/// The largest change of a weight between two points.
double jump(const ProbeScene& scene, Vec3 from, Vec3 to) {
  auto change = weights_of(scene, from);
  const auto after = weights_of(scene, to);
  if (change.empty() || after.empty()) return 0;
  for (const auto& [name, weight] : after) change[name] -= weight;
  double most = 0;
  for (const auto& [name, step] : change) most = worse(most, std::abs(step));
  return most;
}

TEST_CASE("weights sum to 1 and never jump, along random walks through random probes") {
  const Probes here;
  for (unsigned seed = 0; seed < sized(60U, 6U); ++seed) {
    std::mt19937 random(seed);
    const auto number = [&](double most) {
      return most * static_cast<double>(random() % 10000) / 10000;
    };
    const auto point = [&] { return Vec3{number(8) - 4, number(4) - 2, number(8) - 4}; };
    std::string text;
    for (const char* name : {"a", "b", "c", "d", "e", "f"}) {
      const double inner = number(2.5);
      const std::array turn = {number(360), number(90), number(90)};
      // Every third scene has probes of one size.
      text += probe_text(name, point(),
                         seed % 3 == 0 ? round_probe
                         : random() % 2 == 0
                             ? fmt::format("shape = 'sphere', inner = {}, outer = {}", inner,
                                           inner + 0.5 + number(4))
                             : fmt::format("shape = 'box', inner = [{}, 1, 0], outer = [{}, 3, 4], "
                                           "rotation = [{}, {}, {}]",
                                           inner, inner + 1, turn[0], turn[1], turn[2]));
    }
    const ProbeScene scene = here.scene(text);
    double worst_sum = 0;
    double worst_jump = 0;
    int covered = 0;
    for (int step = 0; step < 300; ++step) {
      Vec3 from = point();
      Vec3 to = from + point() * 0.2;
      double sum = 0;
      for (const auto& [name, weight] : weights_of(scene, from)) sum += weight;
      covered += sum != 0 ? 1 : 0;
      if (sum != 0) worst_sum = worse(worst_sum, std::abs(sum - 1));
      // Halving towards the greater change closes in on any jump, but flattens any slope.
      for (int half = 0; half < 26; ++half) {
        const Vec3 middle = (from + to) * 0.5;
        (jump(scene, from, middle) > jump(scene, middle, to) ? to : from) = middle;
      }
      worst_jump = worse(worst_jump, jump(scene, from, to));
    }
    CAPTURE(seed);
    CHECK(covered > (seed % 3 == 0 ? 200 : 30));
    CHECK(worst_sum < 1e-12);
    CHECK(worst_jump < 1e-3);
  }
}

TEST_CASE("cubes of other sizes and range scales are mixed by their weights, gloss by gloss") {
  const Probes here;
  const auto glow = [](Vec3 axis, double scale) {
    return paint(Shape::cube, 32,
                 [=](Vec3 d) { return Vec3{1, 1, 1} * (scale * (1.5 + dot(d, axis))); });
  };
  save(here / "a.dds", prefilter({Shape::cube, glow({0, 1, 0}, 1)}, {.size = 32}));
  const Saved small =
      save(here / "b.dds", prefilter({Shape::cube, glow({1, 0, 0}, 4)}, {.size = 16, .levels = 3}),
           {.encoding = {.format = TexelFormat::rgbm}});
  CHECK(small.range_scale > 2);
  const Texture mixed = mix_probes(here.scene(probe_text("a", {-3, 0, 0}, round_probe) +
                                              probe_text("b", {3, 0, 0}, round_probe)),
                                   {});
  REQUIRE(mixed.levels.size() == 6);
  const Image mean =
      paint(Shape::cube, 32, [](Vec3 d) { return Vec3{1, 1, 1} * ((7.5 + d.y + 4 * d.x) / 2); });
  const Texture expected = to_texture(prefilter({Shape::cube, mean}, {.size = 32}));
  CHECK(mixed.recipe.has_value());
  for (std::size_t level = 0; level < 6; ++level) {
    CAPTURE(level);
    // b has only three levels to blend.
    CHECK(difference(mixed.levels[level], expected.levels[level]) < 0.04);
  }

  save(here / "b.dds", prefilter({Shape::cube, mean}, {.size = 4, .recipe = {.lobe = Lobe::ggx}}));
  CHECK_THAT(here.run("pbrbake probe mix level.toml --at 0,0,0 -o x.dds").err,
             says("level.toml:") && says("Bake them alike"));
  CHECK_THAT(here.run("pbrbake probe mix level.toml --at 0,9,0 -o x.dds").err,
             says("no probe of level.toml reaches 0,9,0"));
}

TEST_CASE("the map measures gaps and memory, and fails a build on them") {
  const Probes here;
  here.plain_cube("b", {1, 1, 1}, 8);
  here.scene(probe_text("a", {-2, 1, 0}, "shape = 'sphere', inner = 1, outer = 3") +
             probe_text("b", {2, 1, 0}, "shape = 'sphere', inner = 1, outer = 3") +
             "[[ground]]\nposition = [0, 0, 0]\nhalf_size = [5, 3]");
  const double lens = 2 * 9 * std::acos(2.0 / 3) - 2 * std::sqrt(20);
  const int both_bytes = 6 * 16 * (16 + 64);
  const Outcome over = here.run(
      fmt::format("pbrbake probe map level.toml -o map.png --json --budget {}", both_bytes - 1));
  CHECK(over.status == 1);
  const auto result = nlohmann::json::parse(over.out);
  CHECK_THAT(result["gaps_percent"].get<double>(), near(100 * (1 - (18 * pi - lens) / 60), 0.1));
  CHECK_THAT(result["over_budget_percent"].get<double>(), near(100 * lens / 60, 0.1));
  CHECK(result["most_bytes"] == both_bytes);
  CHECK(weights_of(ProbeScene(here / "level.toml"), {result["gap_at"][0], 1, result["gap_at"][2]})
            .empty());
  CHECK(here.load_flat("map.png").width() > 1000);
  CHECK(here.run(fmt::format("pbrbake probe map level.toml --max-gaps 17 --budget {}", both_bytes))
            .status == 0);
  CHECK(here.run("pbrbake probe map level.toml --max-gaps 15").status == 1);
  CHECK(
      nlohmann::json::parse(here.run("pbrbake probe map level.toml --json --preload 20 --budget 7K")
                                .out)["over_budget_percent"] == 100);
}

}  // namespace
}  // namespace pbrbake::test
