#include "corpus/corpus.h"
#include "pbrbake/jobs.h"
#include "shading/box.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

TEST_CASE("the lights and the sky of each real panorama give its irradiance") {
  const std::filesystem::path folder = corpus();
  for (const auto& entry : std::filesystem::directory_iterator(folder / "hdri")) {
    if (entry.path().extension() != ".hdr") continue;
    CAPTURE(entry.path());
    const Environment source = load_environment({entry.path()});
    const SkyAndLights split = extract_lights(source, 8);
    const Image whole = prefilter(source, diffuse_cube_options()).levels[0].image();
    const Image sky = prefilter(split.sky, diffuse_cube_options()).levels[0].image();
    for (int c = 0; c < 3; ++c) {
      const double mean = total_light(Shape::cube, whole, c) / (4 * pi);
      double squares = 0;
      double worst = 0;
      for (int y = 0; y < sky.height(); ++y) {
        for (int x = 0; x < sky.width(); ++x) {
          const Vec3 normal = direction_at(Shape::cube, sky, x + 0.5, y + 0.5);
          double error = sky.texel(x, y)[c] - whole.texel(x, y)[c];
          for (const DirectionalLight& light : split.lights) {
            error +=
                light.irradiance.at(c) * std::max(0.0, dot(normal, to_vec3(light.direction))) / pi;
          }
          squares += std::pow(error / whole.texel(x, y)[c], 2);
          worst = worse(worst, std::abs(error) / mean);
        }
      }
      CHECK(std::sqrt(squares / (sky.width() * sky.height())) < 0.003);
      CHECK(worst < 0.01);
    }
  }
}

TEST_CASE("without its sun, a sunrise loses little light in BC1") {
  const std::filesystem::path folder = corpus();
  const Workspace here;
  PrefilterJob job{.inputs = {folder / "hdri/spruit_sunrise_1k.hdr"},
                   .output = here / "a.dds",
                   .save = {.encoding = {TexelFormat::bc1}}};
  CHECK_THAT(error_of([&] { return run(job); }), says("--extract-lights"));
  job.extract_lights = 1;
  CHECK(run(job).saved.light_lost[0] < 0.01);
}

TEST_CASE("real cubes get no warning about their seams, until two faces are swapped") {
  const std::filesystem::path folder = corpus();
  const Workspace here;
  std::vector<std::filesystem::path> files = {folder / "derived/ryfjallet_hcross.png",
                                              folder / "derived/ryfjallet_dxt1.dds"};
  for (const auto& entry : std::filesystem::directory_iterator(folder / "hdri")) {
    if (entry.path().extension() == ".hdr") files.push_back(entry.path());
  }
  for (const std::filesystem::path& file : files) {
    for (const int size : {16, 200}) {
      CAPTURE(file, size);
      Listener listener;
      Texture cube =
          convert(load_texture({file}, {}, listener.context()).texture, {Shape::cube, size, 1});
      save(here / "a.dds", cube);
      static_cast<void>(load_texture({here / "a.dds"}, {}, listener.context()));
      CHECK(listener.warnings.empty());
      Image& faces = cube.levels[0];
      std::swap_ranges(faces.texel(0, 2 * size), faces.texel(0, 3 * size),
                       faces.texel(0, 3 * size));
      save(here / "a.dds", cube);
      static_cast<void>(load_texture({here / "a.dds"}, {}, listener.context()));
      if (size > 16) CHECK_THAT(listener.warnings, says("would if +Y and -Y were swapped."));
    }
  }
}

}  // namespace
}  // namespace pbrbake::test
