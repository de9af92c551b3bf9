#include "core/colour.h"
#include "support/catch.h"
#include "support/materials.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

std::string faults_of(Codes albedo, const std::string& other = "", Codes codes = {0},
                      LintPreset preset = LintPreset::standard) {
  const Studio here;
  here.fill("a_albedo.png", albedo);
  if (!other.empty()) here.fill("a_" + other + ".png", codes);
  return here.faults({.preset = preset});
}

TEST_CASE("the ends of each range are allowed, and the next code is not") {
  CHECK(faults_of({32}).empty());
  CHECK(faults_of({243}).empty());
  CHECK(faults_of({31}) == "error albedo-too-dark");
  CHECK(faults_of({244}) == "error albedo-too-bright");
  CHECK(faults_of({186, 60, 20}, "metallic", {255}).empty());
  CHECK(faults_of({185}, "metallic", {255}) == "error metal-too-dark");
  CHECK(faults_of({255}, "metallic", {255}).empty());
  CHECK(faults_of({31}, "metallic", {128}) == "error albedo-too-dark, warning metallic-not-binary");
  CHECK(faults_of({128}, "specular", {39}).empty());
  CHECK(faults_of({128}, "specular", {80}).empty());
  CHECK(faults_of({0}, "specular", {186}).empty());
  CHECK(faults_of({128}, "specular", {38}) == "error specular-too-low");
  CHECK(faults_of({128}, "specular", {81}) == "error specular-between-ranges");
  CHECK(faults_of({0}, "specular", {185}) == "error specular-between-ranges");
  CHECK(faults_of({33}, "specular", {230}) == "error metal-has-albedo");
}

TEST_CASE("albedo is judged by lightness and not by its channels") {
  // Grey 32 has a luminance of 0.01444. Blue 124 has 0.0722 · 0.2016 = 0.01455, and blue 123 has
  // 0.01430.
  CHECK(faults_of({0, 0, 124}).empty());
  CHECK(faults_of({0, 0, 123}) == "error albedo-too-dark");
  CHECK(faults_of({255, 20, 20}).empty());
  CHECK(faults_of({255, 255, 0}) == "error albedo-too-bright");
}

TEST_CASE("every dark texel of a wide, coloured map is counted") {
  constexpr int size = 150;
  const auto colour = [](int x, int y) {
    return Codes{x * y % 47 + std::floor(y / 3.0), std::floor(x / 2.0), 40};
  };
  int dark = 0;
  for (int i = 0; i < size * size; ++i) {
    const Codes codes = colour(i % size, i / size);
    const double light = 0.2126 * srgb_decode(codes.red / 255) +
                         0.7152 * srgb_decode(codes.green / 255) +
                         0.0722 * srgb_decode(codes.blue / 255);
    dark += light < srgb_decode(31.995 / 255) ? 1 : 0;
  }
  const Studio here;
  here.paint("a_albedo.png", colour, size);
  CHECK_THAT(finding_of(here.lint(), "albedo-too-dark").fraction,
             near(1.0 * dark / (size * size), 1e-6));
}

TEST_CASE("each preset has its ranges") {
  CHECK(faults_of({186, 60, 20}, "metallic", {255}, LintPreset::strict) == "error metal-too-dark");
  CHECK(faults_of({0}, "specular", {186, 60, 20}, LintPreset::strict) == "error metal-too-dark");
  CHECK(faults_of({128}, "specular", {42}, LintPreset::strict) == "error specular-too-low");
  CHECK(faults_of({128}, "specular", {66}, LintPreset::strict) == "error specular-between-ranges");
  CHECK(faults_of({30}, "", {0}, LintPreset::substance).empty());
  CHECK(faults_of({180}, "metallic", {255}, LintPreset::substance).empty());
  CHECK(faults_of({49}, "", {0}, LintPreset::unity) == "error albedo-too-dark");
}

TEST_CASE("a fault is an error above 5 % of the texels and a warning above 0.5 %") {
  const Studio here;
  for (const auto& [count, expected] : {std::pair{2, ""},
                                        {3, "warning albedo-too-dark"},
                                        {20, "warning albedo-too-dark"},
                                        {21, "error albedo-too-dark"}}) {
    here.spot("a_albedo.png", {128}, {10}, count);
    CHECK(here.faults() == expected);
  }
}

TEST_CASE("a finding has the share, the worst value, its place and the range") {
  const Studio here;
  here.paint("a_albedo.png", [](int x, int y) {
    return Codes{x == 7 && y == 3 ? 5.0 : y < 5 ? 20.0 : 128.0};
  });
  const Finding finding = finding_of(here.lint(), "albedo-too-dark");
  CHECK(finding.file.filename() == "a_albedo.png");
  CHECK(finding.fraction == 0.25);
  CHECK(finding.worst == 5);
  CHECK(finding.at == std::array{7, 3});
  CHECK(finding.allowed == std::array{32.0, 243.0});
  CHECK_THAT(finding.message, says("25 %") && says("5 at (7, 3)") && says("32 to 243") &&
                                  says("checked as a non-metal"));
}

TEST_CASE("texels that are transparent or masked neither count nor are faults") {
  const Studio here;
  here.paint("a_albedo.png",
             [](int x, int y) { return x < 10 ? Codes{0, 0, 0, 0} : Codes{y < 2 ? 10.0 : 128.0}; });
  CHECK(finding_of(here.lint(), "albedo-too-dark").fraction == 0.1);
  here.paint("islands.png", [](int, int y) { return Codes{y < 1 ? 0.0 : 255.0}; }, 10);
  CHECK(here.faults_of({.paths = {"a_albedo.png"}, .maps = {{"mask", "islands.png"}}}).empty());

  Listener listener;
  here.fill("a_albedo.png", {0, 0, 0, 0});
  CHECK(finding_of(here.lint({}, listener.context()), "albedo-too-dark").fraction == 1);
  CHECK_THAT(listener.warnings, says("would hide every texel"));
}

TEST_CASE("a blend from metal to non-metal is no fault, but a plateau between them is") {
  const Studio here;
  for (const bool down : {false, true}) {
    const auto metal = [down](int x, int y) {
      return std::clamp(((down ? y : x) - 30) / 40.0, 0.0, 1.0);
    };
    here.paint("a_albedo.png", [&](int x, int y) { return Codes{100 * (1 - metal(x, y))}; }, 100);
    here.paint("a_specular.png", [&](int x, int y) { return Codes{59 + 130 * metal(x, y)}; }, 100);
    here.paint("b_albedo.png", [&](int x, int y) { return Codes{90 + 120 * metal(x, y)}; }, 100);
    here.paint("b_metallic.png", [&](int x, int y) { return Codes{255 * metal(x, y)}; }, 100);
    here.write("pbrbake.toml", "[severities]\nalbedo-baked-shadow = 'off'");
    CHECK(here.faults().empty());
  }
  here.paint(
      "a_specular.png", [](int, int y) { return Codes{y < 30   ? 59.0
                                                      : y < 70 ? 128.0
                                                               : 230.0}; },
      100);
  CHECK(finding_of(here.lint(), "specular-between-ranges").fraction == 0.4);
}

TEST_CASE("maps of different sizes are laid over each other") {
  const Studio here;
  here.write("pbrbake.toml", "[severities]\nsize-not-multiple-of-4 = 'off'");
  for (const auto [albedo, metallic] : {std::array{30, 6}, {10, 30}, {2, 30}}) {
    CAPTURE(albedo, metallic);
    here.paint(
        "a_albedo.png", [n = albedo](int x, int) { return Codes{2 * x < n ? 60.0 : 255.0}; },
        albedo);
    here.paint(
        "a_metallic.png", [n = metallic](int x, int) { return Codes{2 * x < n ? 0.0 : 255.0}; },
        metallic);
    CHECK(here.faults().empty());
    here.paint(
        "a_metallic.png", [n = metallic](int x, int) { return Codes{2 * x < n ? 255.0 : 0.0}; },
        metallic);
    CHECK(here.faults() == "error metal-too-dark, error albedo-too-bright");
  }
}

TEST_CASE("floats are linear, and those that are not finite are found") {
  const Studio here;
  Image image(20, 20);
  std::ranges::fill(image.values(), 0.02F);  // sRGB 39
  const auto write = [&] {
    save(here / "a_albedo.exr", as_texture(Shape::flat, image),
         {.encoding = {TexelFormat::rgba32f}});
  };
  write();
  CHECK(here.faults().empty());
  *image.texel(4, 2) = NAN;
  write();
  Listener listener;
  CHECK(here.lint({}, listener.context()).findings.empty());
  CHECK_THAT(listener.warnings, says("NaN or infinite: the first is at (4, 2)"));
  std::fill_n(image.texel(0, 10), 3 * 40, INFINITY);
  write();
  CHECK(here.faults() == "error non-finite");
  CHECK(finding_of(here.lint(), "non-finite").fraction == 41.0 / 400);
}

TEST_CASE("an unreadable file is listed, and the rest are checked without guessing at it") {
  const Studio here;
  here.fill("a_albedo.png", {255});
  here.write("a_metallic.png", "not a picture");
  here.fill("b_albedo.png", {0});
  CHECK(here.faults_of({.paths = {".", "gone.png"}}) ==
        "error albedo-too-dark, unreadable gone.png, unreadable a_metallic.png");
  CHECK(here.run("pbrbake lint .").status == 2);
}

}  // namespace
}  // namespace pbrbake::test
