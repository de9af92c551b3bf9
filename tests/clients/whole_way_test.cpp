#include <fmt/core.h>

#include "pbrbake/brdf_table.h"
#include "pbrbake/prefilter.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/shader.h"

namespace pbrbake::test {
namespace {

/// A blue sky over brown ground, with a warm lamp of thirty times the sky's light.
const Image& scene() {
  static const Image image = paint(Shape::panorama, 192, [](Vec3 d) {
    const double lamp = std::exp(40 * (dot(d, normalized({1, 1, 0.4})) - 1));
    return (d.y > 0 ? Vec3{0.4, 0.6, 1} : Vec3{0.3, 0.2, 0.1}) + Vec3{20, 17, 12} * lamp;
  });
  return image;
}

Vec3 vec3_of(Float4 v) {
  return {v[0], v[1], v[2]};
}

/// ∫ K(R·l) L(l) dω / ∫ K(R·l) dω, as a sum over the scene's texels.
Vec3 integral(Vec3 reflection, const std::function<double(double)>& kernel) {
  Vec3 light;
  double total = 0;
  for (int y = 0; y < scene().height(); ++y) {
    const double area = solid_angle(Shape::panorama, scene(), 0, y);
    for (int x = 0; x < scene().width(); ++x) {
      const double cosine =
          dot(reflection, direction_at(Shape::panorama, scene(), x + 0.5, y + 0.5));
      if (cosine <= 0) continue;
      const double weight = kernel(cosine) * area;
      light = light + vec3_of(load4(scene().texel(x, y))) * weight;
      total += weight;
    }
  }
  return light * (1 / total);
}

/// Smoothness is that of level 0 to 4 of 6, whose sizes are 128 to 8. Direction is free.
std::vector<Probe> probes_on_levels(int first_level) {
  std::vector<Probe> probes = random_probes(400);
  for (int i = 0; i < std::ssize(probes); ++i)
    probes[i].x = 1 - static_cast<float>(first_level + i % (5 - first_level)) / 5;
  return probes;
}

/// As a share of the expected light, RMS over probes and channels.
double error_on_mesa(const std::string& expression, const std::vector<Probe>& probes,
                     const std::vector<Vec3>& expected) {
  const std::vector<Float4> seen =
      run_on_mesa(desktop_glsl, "s.f0 = pbr_grey(1.0); return " + expression + ";", probes);
  double sum = 0;
  for (std::size_t i = 0; i < probes.size(); ++i) {
    const Float4 error = seen[i] / to_float4(expected[i]) - 1;
    sum += dot3(error, error) / 3;
  }
  return std::sqrt(sum / static_cast<double>(probes.size()));
}

Vec3 reflection_of(const Probe& p) {
  return vec3_of(p.n * (2 * dot3(p.n, p.v)) - p.v);
}

TEST_CASE(
    "a Blinn cube in DXT1 or BC6H, sampled by the reference shader, is the integral that it stands "
    "for") {
  const std::vector<Probe> probes = probes_on_levels(0);
  std::vector<Vec3> expected(probes.size());
  std::ranges::transform(probes, expected.begin(), [](const Probe& p) {
    return integral(reflection_of(p), [power = std::exp2(10 * p.x + 1)](double c) {
      return std::pow(c, power / 4 + 1);
    });
  });
  const Texture cube =
      to_texture(prefilter(Environment(Shape::panorama, scene()), {.size = 128, .levels = 6}));
  for (const auto& [format, bound] :
       {std::pair(TexelFormat::bc1, 0.08), {TexelFormat::bc6h, 0.04}}) {
    const EncodedTexture encoded = encode(cube, {.format = format});
    bind_cube(encoded, 128);
    const auto error = [&](double scale, std::string_view lod) {
      return error_on_mesa(fmt::format("pbr_indirect_blinn(cube, {:e}, {}, s, v)", scale, lod),
                           probes, expected);
    };
    CAPTURE(name_of(format));
    CHECK(error(encoded.range_scale, "pbr_lod_smoothness(x, 6.0)") < bound);
    // A shader that does not match the bake is caught.
    CHECK(error(encoded.range_scale, "pbr_lod_smoothness(x, 8.0)") > 2 * bound);
    CHECK(error(encoded.range_scale * 1.25, "pbr_lod_smoothness(x, 6.0)") > 2 * bound);
  }
}

TEST_CASE("so is a GGX cube in BC6H, times the light that the BRDF reflects") {
  std::vector<Probe> probes = probes_on_levels(1);
  std::vector<Vec3> expected(probes.size());
  std::ranges::transform(probes, expected.begin(), [](Probe& p) {
    p.v = p.n;
    const double aa = std::pow(1 - p.x, 4);
    const auto kernel = [aa](double c) { return c / std::pow((1 + c) / 2 * (aa - 1) + 1, 2); };
    // Head-on, D·V·(N·L) is the kernel times α²/π times Smith's visibility.
    double reflected = 0;
    for (int i = 0; i < 20000; ++i) {
      const double c = (i + 0.5) / 20000;
      reflected += 2 * aa * kernel(c) * 0.5 / (c + std::sqrt(c * c * (1 - aa) + aa)) / 20000;
    }
    return integral(vec3_of(p.n), kernel) * reflected;
  });
  const MipChain chain =
      prefilter(Environment(Shape::panorama, scene()), {128, 6, {.lobe = Lobe::ggx}});
  bind_cube(encode(to_texture(chain), {.format = TexelFormat::bc6h}), 128);
  bind_table(brdf_table({}).levels);
  CHECK(error_on_mesa("pbr_indirect_ggx(cube, 1.0, pbr_lod_linear(1.0 - x, 6.0), table, s, v)",
                      probes, expected) < 0.04);
  CHECK(error_on_mesa("pbr_indirect_ggx(cube, 1.0, pbr_lod_filament(1.0 - x, 6.0), table, s, v)",
                      probes, expected) > 0.08);
}

TEST_CASE("a Stretch cube needs the Stretch lookup") {
  std::vector<Probe> probes = random_probes(300);
  std::vector<Vec3> expected(probes.size());
  std::ranges::transform(probes, expected.begin(), [](const Probe& p) {
    return integral(vec3_of(p.n), [](double c) { return std::pow(c, 9); });
  });
  const MipChain chain = prefilter(Environment(Shape::panorama, scene()),
                                   {32, 2, {.gloss_bias = 5, .edge = Edge::stretch}});
  bind_cube(encode(to_texture(chain), {.format = TexelFormat::rgba32f}), 32);
  const double right = error_on_mesa(
      "PBR_SAMPLE(cube, pbr_stretch_direction(n, 32.0, 1.0), 1.0).rgb", probes, expected);
  CHECK(right < 0.015);
  CHECK(error_on_mesa("PBR_SAMPLE(cube, n, 1.0).rgb", probes, expected) > 0.015);
}

}  // namespace
}  // namespace pbrbake::test
