#include "pbrbake/calibrate.h"

#include "core/delta_e.h"
#include "pbrbake/shading.h"
#include "support/catch.h"
#include "support/chart.h"
#include "support/materials.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

struct Photographed : Studio {
  Shot shot;

  explicit Photographed(const Shot& how) : shot(how) {
    save(*this / "photo.png", as_texture(Shape::flat, chart_photograph(shot)));
  }
  // NOLINTNEXTLINE(modernize-use-nodiscard): some tests want only the file.
  Calibration fit(const CalibrateOptions& options = {}, const Context& context = {}) const {
    return calibrate(*this / "photo.png", *this / "albedo.png", options, context);
  }
  /// The most by which a patch of the result misses its code.
  [[nodiscard]] double worst_miss() const {
    const Image albedo = load_flat("albedo.png");
    double worst = 0;
    for (int patch = 0; patch < 24; ++patch) {
      const auto [row, column] = std::div(patch, 6);
      const auto [x, y] = shot.place(column, row);
      for (int c = 0; c < 3; ++c) {
        worst = worse(
            worst,
            std::abs(std::round(255.0 * albedo.texel(static_cast<int>(x), static_cast<int>(y))[c]) -
                     macbeth[patch][c]));
      }
    }
    return worst;
  }
};

TEST_CASE("a chart of known exposure and flare comes back within one code") {
  const Workspace here;
  const Shot shot{.degrees = 30, .exposure = {0.3, 0.45, 0.6}, .flare = 0.02};
  save(here / "photo.exr", as_texture(Shape::flat, chart_photograph(shot)),
       {.encoding = {TexelFormat::rgba32f}});
  const Calibration fit = calibrate(here / "photo.exr", here / "albedo.exr");
  for (int c = 0; c < 3; ++c) {
    CHECK_THAT(fit.exposure[c], near(shot.exposure[c], 1e-5));
    CHECK_THAT(fit.black[c], near(0.02, 1e-5));
  }
  for (const ChartPatch& patch : fit.patches)
    CHECK((patch.error_before > 1 && patch.error_after < 0.01));

  const Photographed bytes({.degrees = 200, .exposure = {0.9, 0.8, 0.7}, .flare = 0.003});
  bytes.fit();
  CHECK(bytes.worst_miss() <= 1);
}

TEST_CASE("a chart is found at any turn, size and slant, in noise and before tiles") {
  skip_under_qemu();
  for (int i = 0; i < 16; ++i) {
    const Shot shot{.degrees = 22.5 * i + i % 3,
                    .pitch = std::array{12.0, 20.0, 30.0, 42.0}[i % 4],
                    .slant = 0.02 * (i % 5),
                    .noise = 0.06 * (i % 3)};
    CAPTURE(i);
    const Calibration fit = Photographed(shot).fit();
    for (const auto [column, row] : {std::array{0, 0}, {5, 3}}) {
      const auto [x, y] = fit.patches[6 * row + column].centre;
      CHECK(std::hypot(x - shot.place(column, row)[0], y - shot.place(column, row)[1]) <
            0.1 * shot.pitch);
    }
    CHECK_THAT(fit.exposure[1], near(0.6, 0.015));
  }
}

TEST_CASE("corners may be the chart's or the centres of patches, from any of them") {
  const Photographed here({.degrees = 100, .exposure = {0.9, 0.9, 0.9}, .flare = 0.002});
  for (const double m : {0.0, 0.5, 0.8}) {
    const Shot& shot = here.shot;
    here.fit({.corners = {{shot.place(5 + m, 3 + m), shot.place(5 + m, -m), shot.place(-m, -m),
                           shot.place(-m, 3 + m)}}});
    CHECK(here.worst_miss() <= 2);  // The photograph has only 8 bits.
  }
  CHECK_THAT(
      error_of([&] { return here.fit({.corners = {{{{0, 0}, {120, 0}, {120, 80}, {0, 80}}}}}); }),
      says("does not look like"));
}

TEST_CASE("a matrix undoes crosstalk between channels") {
  const Photographed here({.exposure = {0.9, 0.9, 0.9}, .flare = 0, .crosstalk = 0.15});
  here.fit();
  CHECK(here.worst_miss() > 20);
  for (const ChartPatch& patch : here.fit({.matrix = true}).patches) CHECK(patch.error_after < 0.7);
}

TEST_CASE("clipped patches are left out and named") {
  Listener listener;
  const Calibration fit = Photographed({.exposure = {1.3, 1.3, 1.3}}).fit({}, listener.context());
  CHECK_THAT(listener.warnings, says("left out of the fit: yellow, white\n"));
  CHECK_THAT(fit.exposure[0], near(1.3, 0.01));
}

TEST_CASE("camera RAW is developed linearly, and keeps 16 bits") {
  const Workspace here;
  here.write("photo.dng", camera_raw(chart_photograph({})));
  const Calibration fit = calibrate(here / "photo.dng", here / "albedo.png");
  for (const ChartPatch& patch : fit.patches) CHECK(patch.error_after < 0.5);
  CHECK(load_texture({here / "albedo.png"}).format == "rgb16");
}

TEST_CASE("a patch under a thumb is left out and named") {
  const Workspace here;
  const Shot shot;
  Image image = chart_photograph(shot);
  const auto [left, top] = shot.place(2.55, 2.55);
  for (int i = 0; i < 27 * 27; ++i) {
    std::ranges::copy(std::array{0.2F, 0.12F, 0.1F},
                      image.texel(static_cast<int>(left) + i % 27, static_cast<int>(top) + i / 27));
  }
  Listener listener;
  const Calibration fit =
      calibrate(save(here / "photo.exr", as_texture(Shape::flat, image)).files[0], here / "a.exr",
                {}, listener.context());
  CHECK_THAT(listener.warnings, says("neutral 5 looks covered"));
  CHECK_THAT(fit.exposure[0], near(0.5, 0.001));
}

TEST_CASE("a chart that is missing or cut off gets a message and no output") {
  skip_under_qemu();
  for (const auto& [shot, message] : {std::pair{Shot{.middle = {200, 325}}, "cut off"},
                                      {Shot{.degrees = 20, .middle = {55, 180}}, "cut off"},
                                      {Shot{.middle = {900, 900}}, "no Macbeth chart"}}) {
    const Photographed here(shot);
    CHECK_THAT(error_of([&] { return here.fit(); }), says("photo.png") && says(message));
    CHECK(here.files() == std::vector<std::string>{"photo.png"});
  }
}

TEST_CASE("CIEDE2000 gives the values of Sharma, Wu and Dalal") {
  CHECK_THAT(delta_e_2000({50, 2.6772, -79.7751}, {50, 0, -82.7485}), near(2.0425, 1e-4));
  CHECK_THAT(delta_e_2000({50, 0, 0}, {50, -1, 2}), near(2.3669, 1e-4));
  CHECK_THAT(delta_e_2000({50, 2.49, -0.001}, {50, -2.49, 0.0011}), near(7.2195, 1e-4));
  CHECK_THAT(delta_e_2000({50, 2.5, 0}, {73, 25, -18}), near(27.1492, 1e-4));
  CHECK_THAT(delta_e_2000({60.2574, -34.0099, 36.2677}, {60.4626, -34.1751, 39.4387}),
             near(1.2644, 1e-4));
  CHECK_THAT(lab_from_linear({1, 0, 0})[1], near(80.1, 0.05));
}

}  // namespace
}  // namespace pbrbake::test
