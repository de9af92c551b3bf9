#include <fmt/core.h>

#include <sstream>

#include "clients/twins.h"
#include "codec/packed_texels.h"
#include "core/colour.h"
#include "lint/pictures.h"
#include "pbrbake/brdf_table.h"
#include "pbrbake/grading.h"
#include "pbrbake/shading.h"
#include "render/views.h"
#include "shading/lod.h"
#include "shading/tint_sphere.h"
#include "shading/water.h"
#include "sphere/cube_sampler.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/shader.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

Float4 each(Float4 rgb, double (*function)(double)) {
  return to_float4({function(rgb[0]), function(rgb[1]), function(rgb[2])});
}

Image image_of(Float4 rgb) {
  Image image(1, 1);
  store3(rgb, image.texel(0, 0));
  return image;
}

SurfacePoint surface_of(P p) {
  return {p.a, p.b, p.x, p.n, p.w};
}

std::vector<Twin> gloss_twins() {
  const auto lod = [](Recipe recipe) {
    return [recipe](P p) { return ChainScale{recipe, 256, 9}.lod(p.x); };
  };
  return {
      number("pbr_blinn_power(x)", [](P p) { return blinn_power_from_smoothness(p.x); }),
      number("pbr_blinn_power_in_range(x, 7.0, 2.0)",
             [](P p) { return blinn_power_from_smoothness(p.x, {7, 2}); }),
      number("pbr_ggx_alpha_from_blinn_power(2048.0 * x + 1.0)",
             [](P p) { return ggx_alpha_from_blinn_power(2048 * p.x + 1); }),
      number("pbr_blinn_power_from_ggx_alpha(0.01 + 0.9 * x)",
             [](P p) { return blinn_power_from_ggx_alpha(0.01 + 0.9 * p.x); }),
      number("pbr_lod_smoothness(x, 9.0)", lod({})),
      number("pbr_lod_power_drop(pbr_blinn_power(x), 4096.0, 0.3)",
             lod({.power_drop = PowerDrop{4096, 0.3}})),
      number("pbr_lod_linear(1.0 - x, 9.0)", lod({.lobe = Lobe::ggx})),
      number("pbr_lod_filament(1.0 - x, 9.0)", lod({.lobe = Lobe::ggx, .ramp = Ramp::filament})),
      number("pbr_lod_unity(1.0 - x)", lod({.lobe = Lobe::ggx, .ramp = Ramp::unity})),
      number("pbr_lod_babylon(1.0 - x, 256.0)", lod({.lobe = Lobe::ggx, .ramp = Ramp::babylon}))};
}

std::vector<Twin> light_twins() {
  return {
      colour("pbr_srgb_from_linear(a)", [](P p) { return each(p.a, srgb_from_linear); }),
      colour("pbr_linear_from_srgb(a)", [](P p) { return each(p.a, linear_from_srgb); }),
      colour("pbr_metallic_surface(a, y, x, n).f0 + 2.0 * pbr_metallic_surface(a, y, x, n).albedo",
             [](P p) {
               const SurfacePoint surface = metallic_surface(p.a, p.y, p.x, p.n);
               return surface.f0 + 2 * surface.albedo;
             }),
      colour("pbr_directional_lightmap(a, 0.5 + 0.4 * x * l, n, v)",
             [](P p) {
               return p.a * (1 + 0.8F * p.x * dot3(p.l, p.n)) / (1 + 0.8F * p.x * dot3(p.l, p.v));
             }),
      colour("pbr_fresnel(b, x)", [](P p) { return fresnel(p.b, p.x); }),
      number("pbr_area_light_power(2048.0 * x, 3.0 * y, z)",
             [](P p) { return area_light_power(2048 * p.x, 3 * p.y, p.z); }),
      colour("pbr_direct_diffuse(a, n, l)", [](P p) { return direct_diffuse(p.a, p.n, p.l); }),
      // The power multiplies the rounding of N·H.
      colour(
          "pbr_direct_blinn(b, pbr_blinn_power(x), n, v, l)",
          [](P p) { return direct_blinn(p.b, ChainScale{}.power(p.x), p.n, p.v, p.l); }, 2e-3F),
      colour(
          "pbr_direct_ggx(b, 0.01 + 0.99 * x, n, v, l)",
          [](P p) { return direct_ggx(p.b, 0.01F + 0.99F * p.x, p.n, p.v, p.l); }, 2e-3F),
      colour("pbr_glossy_fresnel(b, x, dot(n, v))",
             [](P p) { return glossy_fresnel(p.b, p.x, dot3(p.n, p.v)); }),
      colour("pbr_decode_range_scaled(a, 9.0)", [](P p) { return p.a * 9; }),
      colour("pbr_decode_range_scaled_srgb(a, 9.0)",
             [](P p) { return each(p.a, linear_from_srgb) * 9; }),
      colour("pbr_decode_rgbm(float4(a, x), 256.0)",
             [](P p) { return float_from_rgbm(Float4{p.a[0], p.a[1], p.a[2], p.x}) * 256; }),
      colour("pbr_stretch_direction(n, 64.0, 7.0 * x)",
             [](P p) { return stretch_direction(p.n, 64, 7 * p.x); }),
      colour("pbr_tone_map(20.0 * a, 1.1, 0.3)",
             [](P p) { return tone_map(20 * p.a, {1.1, 0.3}); }),
      colour("pbr_inverse_tone_map(a, PBR_TONE_SCALE, PBR_TONE_KNEE)",
             [](P p) { return load_rgba(inverse_tone_map(image_of(p.a), {}), 0, 0); }),
      colour("pbr_tint_sphere(a, 3.0, n, l)",
             [](P p) { return p.a * 3 * tint_sphere(std::abs(dot3(p.n, p.l))); }),
      colour("pbr_tint_sphere_inside(a, 3.0, -n, v, 3.0 * x)",
             [](P p) { return p.a * 3 * tint_sphere(dot3(p.n, p.v), 3 * p.x); }),
      number("pbr_camera_fade(9.0 * x, 7.0, 2.0)", [](P p) { return fade(9 * p.x, 7, 2); }),
      number("pbr_depth_fade(x, y, 0.25)", [](P p) { return fade(p.x, p.y, p.y + 0.25F); })};
}

std::vector<Twin> wet_twins() {
  const auto wet = [](P p) {
    return wetted(surface_of(p), wetness_of((1 - p.y) * p.z, p.w, p.c[0]), p.v);
  };
  const std::string call = "pbr_wet(s, y, z, w, c.r, v)";
  return {colour(
              "pbr_grey(pbr_metalness(0.5 + 0.01 * b))",
              [](P p) { return splat(metalness_of(0.5F + 0.01F * p.b)); }, 0.01F),
          number("pbr_porosity(x)", [](P p) { return porosity_of(p.x); }),
          number("pbr_standing_water(x, y, z)", [](P p) { return standing_water(p.x, p.y, p.z); }),
          colour(call + ".albedo", [wet](P p) { return wet(p).albedo; }),
          colour(call + ".f0", [wet](P p) { return wet(p).f0; }),
          number(call + ".smoothness", [wet](P p) { return wet(p).smoothness; }),
          colour(call + ".normal", [wet](P p) { return wet(p).normal; })};
}

Float4 marked(Mark mark, int code) {
  if (mark == Mark::none) return splat(static_cast<float>(code) / 255);
  const auto [red, green, blue] = mark_colours.at(static_cast<std::size_t>(mark));
  return __builtin_convertvector(Int4{red, green, blue}, Float4) / 255;
}

Float4 albedo_range(const SurfacePoint& surface, const Limits& limits) {
  const int albedo = srgb_code(luminance(surface.albedo));
  const int specular = srgb_code(max3(surface.f0));
  if (albedo > (specular >= limits.metal_min ? limits.metal_albedo_max : limits.albedo_max))
    return marked(Mark::too_bright, albedo);
  return marked(
      albedo < limits.albedo_min && specular <= limits.specular_max && surface.metallic < 0.9F
          ? Mark::too_dark
          : Mark::none,
      albedo);
}

Float4 specular_range(const SurfacePoint& surface, const Limits& limits) {
  const int specular = srgb_code(max3(surface.f0));

  const int as_metal = limits.metal_by_luminance ? srgb_code(luminance(surface.f0)) : specular;
  if (surface.metallic >= 0.9F && as_metal < limits.metal_min)
    return marked(Mark::dark_metal, specular);
  if (specular < limits.specular_min) return marked(Mark::too_dark, specular);
  return marked(
      specular > limits.specular_max && as_metal < limits.metal_min ? Mark::other : Mark::none,
      specular);
}

std::vector<Twin> view_twins() {
  const auto view = [](ViewMode mode, Limits limits = {}) {
    return [mode, limits](P p) {
      if (mode == ViewMode::albedo_range) return albedo_range(surface_of(p), limits);
      if (mode == ViewMode::specular_range) return specular_range(surface_of(p), limits);
      return view_colour(mode, surface_of(p), p.l, {p.c * 3, p.b * p.y, splat(p.z / 9)}, Float4{});
    };
  };
  std::vector<Twin> twins = {
      number("pbr_code(a, true)", [](P p) { return srgb_code(luminance(p.a)); }),
      colour("pbr_albedo_range(s, pbr_default_ranges())", view(ViewMode::albedo_range)),
      {"PbrRanges r = pbr_default_ranges(); r.specular_min = 43.0; r.specular_max = 65.0; "
       "r.metal_by_luminance = true; return pbr_specular_range(s, r);",
       view(ViewMode::specular_range, limits_of(LintPreset::strict))}};
  for (std::size_t mode = 0; mode < Names<ViewMode>::all.size(); ++mode) {
    std::string name(Names<ViewMode>::all.at(mode));
    for (char& c : name) c = c == '-' ? '_' : static_cast<char>(std::toupper(c));
    twins.push_back(
        {fmt::format(
             "PbrLight light; light.diffuse = c * 3.0; light.specular = b * y; light.emitted = "
             "pbr_grey(z / 9.0); return pbr_view(PBR_VIEW_{}, s, l, light, pbr_default_ranges());",
             name),
         view(static_cast<ViewMode>(mode))});
  }
  return twins;
}

/// Binds the textures too.
std::vector<Twin> baked_twins() {
  MipChain chain;
  for (int size = 16; size >= 4; size /= 2)
    chain.levels.emplace_back(noise(size, 6 * size, 3, size));
  bind_cube(encode(to_texture(chain), {.format = TexelFormat::rgba32f}), 16);
  const auto light = [cube = CubeSampler(chain.levels)](P p) {
    return cube.at(mirrored(p.v, p.n), 2 * p.y) * 5;
  };

  const Image table = brdf_table({.size = 16}).levels[0];
  bind_table({table});
  const auto split_sum = [table](P p) {
    return pbrbake::split_sum(table, p.b, 1 - p.x, dot3(p.n, p.v));
  };

  const Harmonics harmonics =
      irradiance_harmonics(Environment(Shape::cube, one_sun(Shape::cube, 8, {1, 2, 3}, 500)), {});
  std::string coefficients = "float3 sh[9];";
  for (std::size_t i = 0; i < 9; ++i) {
    const auto [red, green, blue] = harmonics.coefficients[i];
    coefficients += fmt::format("sh[{}] = float3({:e}, {:e}, {:e});", i, red, green, blue);
  }

  const GradingVolume volume{
      {noise(256, 16, 3, 1), noise(256, 16, 3, 2), noise(256, 16, 3, 3), noise(256, 16, 3, 4)},
      {{20, 50, 90}, 15}};
  const Workspace here;
  save(here / "grade.dds", volume, {.encoding = {.format = TexelFormat::rgba32f}});
  bind_volume(channels_of(load_texture({here / "grade.dds"}).texture.levels[0], 3), 64);
  const auto graded = [volume](Float4 display, float depth) {
    return each(load_rgba(apply_grading(volume, image_of(each(display, linear_from_srgb)),
                                        image_of(splat(depth))),
                          0, 0),
                srgb_from_linear);
  };
  return {colour("pbr_indirect_blinn(cube, 5.0, 2.0 * y, s, v)",
                 [light](P p) { return light(p) * glossy_fresnel(p.b, p.x, dot3(p.n, p.v)); }),
          colour("pbr_split_sum(table, b, 1.0 - x, dot(n, v))", split_sum),
          colour("pbr_indirect_ggx(cube, 5.0, 2.0 * y, table, s, v)",
                 [light, split_sum](P p) { return light(p) * split_sum(p); }),
          {coefficients + "return pbr_harmonics(sh, n);",
           [harmonics](P p) {
             const auto [red, green, blue] = evaluate(harmonics, {p.n[0], p.n[1], p.n[2]});
             return to_float4({red, green, blue});
           },
           2e-3F},
          colour("pbr_grade_layer(volume, a, 3.0)", [graded](P p) { return graded(p.a, 200); }),
          colour("pbr_grade(volume, a, 100.0 * x, float3(20.0, 50.0, 90.0), 15.0)",
                 [graded](P p) { return graded(p.a, 100 * p.x); })};
}

std::vector<Twin> all_twins() {
  std::vector<Twin> all;
  for (const auto& part :
       {gloss_twins(), light_twins(), wet_twins(), view_twins(), baked_twins(), scene_twins()})
    all.insert(all.end(), part.begin(), part.end());
  return all;
}

/// Those of the twins, and the calls of the techniques.
std::vector<std::string> all_statements() {
  std::vector<std::string> all = technique_calls();
  for (const Twin& twin : all_twins()) all.push_back(twin.statements);
  return all;
}

TEST_CASE("the techniques give the same finite values as desktop GLSL and as GLSL ES") {
  const std::vector<Probe> probes = random_probes(500);
  bind_table(with_mips(as_data(noise(16, 16, 4))).levels);
  for (const std::string& statements : technique_calls()) {
    const std::vector<Float4> desktop = run_on_mesa(desktop_glsl, statements, probes);
    const std::vector<Float4> web = run_on_mesa(web_glsl, statements, probes);
    CAPTURE(statements);
    CHECK(std::ranges::equal(desktop, web, [](Float4 a, Float4 b) {
      return sum3(abs4(a - b)) <= 1e-4F * sum3(abs4(a));
    }));
  }
}

TEST_CASE(
    "each reference shader gives on Mesa what the library does, as desktop GLSL and as GLSL ES") {
  const std::vector<Probe> probes = random_probes(2000);
  for (const Twin& twin : all_twins()) {
    twin.bind();
    for (const std::string_view version : {desktop_glsl, web_glsl}) {
      const std::vector<Float4> results = run_on_mesa(version, twin.statements, probes);
      int wrong = 0;
      float worst = 0;
      for (std::size_t i = 0; i < probes.size(); ++i) {
        const Float4 expected = twin.library(probes[i]);
        const Float4 errors = abs4(results[i] - expected) / (abs4(expected) + 0.01F);
        if (!(max3(errors) <= twin.tolerance) || std::isnan(sum3(errors))) ++wrong;
        worst = std::max(worst, max3(errors));
      }
      CAPTURE(twin.statements, version, worst);
      CHECK(wrong == 0);
    }
  }
}

TEST_CASE("no reference shader is left out of those comparisons") {
  std::string calls;
  for (const std::string& statements : all_statements()) calls += statements;
  std::istringstream names(
      Workspace().must(R"(cat "$SOURCE"/shaders_ref/*.glsl | grep -oP '^\w+ \Kpbr_\w+\(')"));
  int count = 0;
  for (std::string name; names >> name; ++count) {
    CAPTURE(name);
    CHECK(calls.find(name) != std::string::npos);
  }
  CHECK(count > 40);
}

TEST_CASE(
    "glslang compiles calls of every reference shader as GLSL, GLSL ES, Vulkan GLSL and HLSL") {
  std::string functions;
  std::string sum = "pbr_grey(0.0)";
  int count = 0;
  for (const std::string& statements : all_statements()) {
    const std::string name = fmt::format("probe{}", count++);
    functions += probe_function(name, statements);
    sum += fmt::format(
        " + {}(p.xyz, p.yzw, p.zwx, p.wxy, p.zyx, p.wzy, p.x, p.y, p.z, p.w, cube, table, volume)",
        name);
  }
  const Workspace here;
  const auto glsl = [&](std::string_view version, std::string_view layout) {
    return fmt::format(
        "#version {0}\n{1}{2}{3} uniform PbrTextureCube cube; {3} uniform PbrTexture2D table; {3} "
        "uniform PbrTexture3D volume;\n"
        "layout(location = 0) out vec4 result; void main() {{ vec4 p = gl_FragCoord; result = "
        "vec4({4}, 1.0); }}\n",
        version, reference_shaders(), functions, layout, sum);
  };
  here.write("desktop.frag", glsl(desktop_glsl, ""));
  here.write("web.frag", glsl(web_glsl, ""));
  here.write("vulkan.frag", glsl("450", "layout(binding = 0)"));
  here.write(
      "direct3d.hlsl",
      fmt::format(
          "#include \"all.glsl\"\n{}TextureCube t0; Texture2D t1; Texture3D t2; SamplerState s0;\n"
          "float4 main(float4 p : SV_Position) : SV_Target {{ PbrTextureCube cube = {{t0, s0}}; "
          "PbrTexture2D table = {{t1, s0}}; PbrTexture3D volume = {{t2, s0}}; return float4({}, "
          "1.0); }}\n",
          functions, sum));
  for (const std::string arguments :
       {"desktop.frag", "web.frag", "-V vulkan.frag",
        "-D -V --spirv-val -S frag -e main -I\"$SOURCE/shaders_ref\" direct3d.hlsl"}) {
    const Outcome outcome = here.run("glslangValidator " + arguments);
    CAPTURE(arguments, outcome.out, outcome.err);
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.out, !says("WARNING") && !says("rror"));
  }
}

TEST_CASE("each reference shader needs only base.glsl, and the view modes tone.glsl too") {
  const Workspace here;
  const std::string names = here.must(R"(for file in "$SOURCE"/shaders_ref/*.glsl; do
    case $file in */all.glsl) continue ;; */views.glsl) also=$SOURCE/shaders_ref/tone.glsl ;; *) also=/dev/null ;; esac
    { echo '#version 300 es'; cat "$SOURCE/shaders_ref/base.glsl" "$also" "$file"; echo 'void main() {}'; } > one.frag
    glslangValidator one.frag >&2 || exit 1
    basename "$file"
  done)");
  CHECK_THAT(names, says("views.glsl") && says("wet.glsl"));
}

}  // namespace
}  // namespace pbrbake::test
