#include "filter/exact_filter.h"
#include "filter/prefilter_for_layout.h"
#include "support/accuracy.h"
#include "support/cases.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

TEST_CASE("a prefiltered panorama holds the brute-force sum in the direction of each texel") {
  skip_under_qemu();
  const Cases here;
  for (const std::string& how : sized<std::vector<std::string>>({"", "--exact"}, {""})) {
    here.must(
        "pbrbake prefilter sun.hdr -o p.exr --size 32 --out-layout panorama --format rgba32f " +
        how);
    CHECK_THAT(*here.load_flat("p_m2.exr").texel(18, 2), near_ratio(1.742, 0.002));
    CHECK_THAT(*here.load_flat("p_m3.exr").texel(11, 0), near_ratio(1.391, 0.002));
    CHECK_THAT(*here.load_flat("p_m5.exr").texel(1, 1), near_ratio(0.336, 0.002));
  }
}

TEST_CASE("a panorama is filtered as accurately as a cube, with a sun at a pole or on an edge") {
  skip_under_qemu();
  for (const auto& [name, source] : sun_scenes(64)) {
    const Statistics light = statistics({source.shape(), {source.image()}});
    for (const Lobe lobe : {Lobe::blinn_brdf, Lobe::ggx}) {
      const PrefilterOptions options{.size = 32, .recipe = {.lobe = lobe}};
      const Texture chain = prefilter_for_layout(Layout::panorama, source, options, {});
      const std::vector<LevelGloss> gloss = level_gloss(options.recipe, 32, 6);
      for (int level = 0; level < 6; ++level) {
        const std::optional<Kernel> kernel = kernel_for(lobe, gloss[level]);
        if (!kernel) continue;
        const Image& image = chain.levels[level];
        std::vector<Vec3> directions;
        const int step = sized(level == 0 ? 7 : level == 1 ? 3 : 1, 61);
        for (int i = 0; i < image.width() * image.height(); i += step) {
          const int y = i / image.width();
          directions.push_back(
              direction_at(Shape::panorama, image, i % image.width() + 0.5, y + 0.5));
        }
        const std::vector<Vec3> sums = convolve_exactly(source, light, *kernel, directions, {});
        double worst = 0;
        double squares = 0;
        for (std::size_t i = 0; i < sums.size(); ++i) {
          const double error =
              (image.values()[3 * i * step] - sums[i].x) / (sums[i].x + 0.01 * light.mean[0]);
          worst = worse(worst, std::abs(error));
          squares += error * error / static_cast<double>(sums.size());
        }
        CAPTURE(name, name_of(lobe), level);
        CHECK(worst <= worst_limit);
        CHECK(std::sqrt(squares) <= rms_limit);
      }
    }
  }
}

TEST_CASE("diffuse light in a panorama follows the cosine of each texel's own direction") {
  const Workspace here;
  // Under radiance 1 + y, irradiance over π is 1 + ⅔y.
  const Image sky = paint(Shape::panorama, 256, [](Vec3 d) { return Vec3{1, 1, 1} * (1 + d.y); });
  save(here / "sky.exr", as_texture(Shape::panorama, sky), {.encoding = {TexelFormat::rgba32f}});
  here.must(
      "pbrbake irradiance sky.exr -o a.exr --size 2 --out-layout panorama && "
      "pbrbake prefilter sky.exr -o b.exr --size 8 --preset bevy --out-layout panorama");
  for (const std::string name : {"a.exr", "b_diffuse.exr"}) {
    const Image image = here.load_flat(name);
    for (int y = 0; y < image.height(); ++y) {
      const double up = std::cos(pi * (y + 0.5) / image.height());
      CHECK_THAT(*image.texel(1, y), near_ratio(1 + 2 * up / 3, 3e-3));
    }
  }
}

}  // namespace
}  // namespace pbrbake::test
