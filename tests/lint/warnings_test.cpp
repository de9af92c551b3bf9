#include "support/catch.h"
#include "support/materials.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

constexpr int size = 160;

/// From −1 to 1.
double grain(int x, int y, int channel = 0) {
  static const Image values = noise(size, size);
  return 2.0 * values.texel(x % size, y % size)[channel] - 1;
}

/// The normals of a relief of waves, with green up.
Codes relief(int x, int y, double steepness = 0.3, double pitch = 5) {
  const double right = steepness * std::cos(x / pitch) * std::sin(y / pitch);
  const double down = steepness * std::sin(x / pitch) * std::cos(y / pitch);
  const Vec3 normal = normalized({-right, down, 1}) * 127.5;
  return {127.5 + normal.x, 127.5 + normal.y, 127.5 + normal.z};
}

Codes stone(int x, int y, double light = 1) {
  const double code = light * (140 + 15 * grain(x, y));
  return {code, 0.9 * code, 0.8 * code};
}

struct SoundMaterial : Studio {
  SoundMaterial() {
    paint("a_albedo.png", [](int x, int y) { return stone(x, y); }, size);
    paint("a_roughness.png", [](int x, int y) { return Codes{120 + 30 * grain(x, y, 1)}; }, size);
    paint("a_normal.png", [](int x, int y) { return relief(x, y); }, size);
  }
};

TEST_CASE("a sound material gets no finding") {
  CHECK(SoundMaterial().faults().empty());
}

TEST_CASE("each warning fires, and fires alone, on a map that is spoiled in its way") {
  struct Spoil {
    std::string rule;
    std::string map;
    Painter painter;
    int side = size;
  };
  const std::vector<Spoil> spoils = {
      {"albedo-contrast", "albedo", [](int x, int y) { return Codes{135 + 90 * grain(x, y)}; }},
      {"albedo-contrast", "albedo", [](int x, int) { return Codes{x < 80 ? 40.0 : 235.0}; }},
      {"albedo-too-many-colours", "albedo",
       [](int x, int y) {
         return Codes{140 + 50 * grain(x / 9, y / 9), 140 + 30 * grain(x / 9, y / 9, 1),
                      140 + 70 * grain(x / 9, y / 9, 2)};
       }},
      {"albedo-baked-shadow", "albedo",
       [](int x, int y) {
         return stone(x, y, 1 - 0.55 * std::exp(-std::pow(std::hypot(x - 60, y - 90) / 50, 4)));
       }},
      {"albedo-baked-shadow", "albedo", [](int x, int y) { return stone(x, y, x < 60 ? 0.5 : 1); }},
      {"specular-tinted", "specular", [](int x, int y) { return Codes{70 + grain(x, y), 55, 45}; }},
      {"metallic-not-binary", "metallic", [](int x, int) { return Codes{x < 50 ? 128.0 : 0.0}; }},
      {"smoothness-flat", "roughness", [](int x, int y) { return Codes{120 + grain(x, y)}; }},
      {"smoothness-clipped", "roughness",
       [](int x, int y) { return Codes{240 + 60 * grain(x, y)}; }},
      {"smoothness-size-differs", "roughness",
       [](int x, int y) { return Codes{120 + 30 * grain(x, y)}; }, size / 2},
      {"solid-colour", "metallic", [](int, int) { return Codes{0}; }},
      {"normal-not-unit", "normal",
       [](int x, int y) {
         const Codes n = relief(x, y);
         return Codes{n.red, n.green, 0.8 * n.blue};
       }},
      {"normal-green-flipped", "normal", [](int x, int y) {
         const Codes n = relief(x, y);
         return Codes{n.red, 255 - n.green, n.blue};
       }}};
  for (const Spoil& spoil : spoils) {
    const SoundMaterial here;
    here.paint("a_" + spoil.map + ".png", spoil.painter, spoil.side);
    CHECK(here.faults() == "warning " + spoil.rule);
  }
}

TEST_CASE("bumpy normals want roughness, wherever smoothness is kept") {
  const Studio here;
  const auto with_smoothness = [&](double smoothness) {
    here.paint(
        "a_normal.png",
        [&](int x, int y) {
          Codes codes = relief(x, y, 0.6, 1.1);
          codes.alpha = smoothness + 8 * grain(x, y);
          return codes;
        },
        size);
    return here.faults();
  };
  CHECK(with_smoothness(240) == "warning smoothness-too-high-for-normals");
  CHECK(with_smoothness(80).empty());
}

TEST_CASE("green may point down if the name or the settings say so") {
  const Studio here;
  const Painter flipped = [](int x, int y) {
    const Codes n = relief(x, y);
    return Codes{n.red, 255 - n.green, n.blue};
  };
  here.paint("a_nor_dx.png", flipped, size);
  here.paint("a_nor_gl.png", [](int x, int y) { return relief(x, y); }, size);
  CHECK(here.faults().empty());
  here.paint("b_normal.png", flipped, size);
  here.write("pbrbake.toml", "normal_green = 'down'\n[severities]\nduplicate-texture = 'off'");
  CHECK(here.faults().empty());
  here.paint("b_normal.png", [](int x, int y) { return relief(x, y); }, size);
  CHECK(here.faults() == "warning normal-green-flipped");
}

TEST_CASE("normals of two channels, and paint with a hard edge, are sound") {
  const SoundMaterial here;
  here.paint(
      "a_normal.png",
      [](int x, int y) {
        const Codes n = relief(x, y);
        return Codes{n.red, n.green, 0};
      },
      size);
  here.paint(
      "a_albedo.png", [](int x, int y) { return x < 60 ? Codes{50, 70, 90} : stone(x, y); }, size);
  CHECK(here.faults().empty());
}

TEST_CASE("docs/rules.md is what --explain all prints") {
  CHECK(Workspace().must("cat \"$SOURCE/docs/rules.md\"") == explain_rule("all"));
  CHECK(lint_rules().size() == 35);
  CHECK_THAT(explain_rule("metal-too-dark"),
             says("186") && says("Why it matters") && says("When to waive it"));
  CHECK_THAT(error_of([] { return explain_rule("too-dark"); }), says("albedo-too-dark"));
}

}  // namespace
}  // namespace pbrbake::test
