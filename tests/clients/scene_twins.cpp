#include "clients/twins.h"
#include "effects/ripples.h"
#include "pbrbake/rain.h"
#include "support/rooms.h"
#include "support/volume_lookups.h"

namespace pbrbake::test {

namespace {

/// Differences of rounded positions are multiplied by sizes in texels.
constexpr float loose = 5e-3F;

Vec3 vec(Float4 value) {
  return {value[0], value[1], value[2]};
}

std::string text_of(Vec3 v) {
  return fmt::format("float3({:.9e}, {:.9e}, {:.9e})", v.x, v.y, v.z);
}

const OrientedBox box = {
    {0.3, 0.2, -0.1}, {{0.8, 0, -0.6}, {0.36, 0.8, 0.48}, {0.48, -0.6, 0.64}}, {1.5, 1, 0.7}};

/// The statements of `place` give this the name p.
Vec3 place_of(P p) {
  return vec(p.n) * (3.0 * p.x);
}

std::vector<Twin> after(const std::string& statements, const std::function<void()>& bind,
                        std::vector<Twin> twins) {
  const std::string place = fmt::format(
      "float3 p = n * (3.0 * x); PbrBox box; box.centre = {}; box.x = {}; box.y = {}; box.z = {}; "
      "box.half_size = {};",
      text_of(box.centre), text_of(box.axes.x), text_of(box.axes.y), text_of(box.axes.z),
      text_of(box.half_size));
  for (Twin& twin : twins) {
    twin.statements.insert(0, place + statements);
    twin.bind = bind;
  }
  return twins;
}

std::string grid_of(const Volume& volume, int parts) {
  return fmt::format(
      "PbrGrid grid; grid.origin = {}; grid.spacing = {:.9e}; grid.size = float3({}, {}, {});",
      text_of(to_vec3(volume.grid.origin)), volume.grid.spacing, volume.slices.width(),
      volume.slices.height() / volume.grid.slices, volume.grid.slices / parts);
}

std::vector<Twin> solid_twins() {
  const Solid sphere{{box.centre, {}, {2, 2, 2}}, true};
  const auto parallax = [](Solid solid) {
    return [solid](P p) {
      const auto away = solid.exit(place_of(p), vec(p.l));
      return (away ? to_float4(place_of(p) + vec(p.l) * *away) - p.a : p.l) + 9;
    };
  };
  return after(
      "", [] {},
      {colour("pbr_in_box(box, l)", [](P p) { return to_float4(box.along_axes(vec(p.l))); }),
       number("pbr_sphere_influence(p, box.centre, 0.5, 2.0)",
              [sphere](P p) { return influence_at(sphere, {0.5, 0.5, 0.5}, place_of(p)); }),
       number("pbr_box_influence(p, box, float3(1.0, 0.0, 0.2))",
              [](P p) { return influence_at({box}, {1, 0, 0.2}, place_of(p)); }),
       colour("pbr_parallax_box(p, l, a, box) + 9.0", parallax({box})),
       colour("pbr_parallax_sphere(p, l, a, box.centre, 2.0) + 9.0", parallax(sphere)),
       number("pbr_capsule_visibility(box, y, p, l)",
              [](P p) { return capsule_visibility(box, p.y, place_of(p), vec(p.l)); })});
}

std::vector<Twin> quad_twins() {
  const std::vector<Image> levels = with_mips(as_data(noise(16, 16, 4))).levels;
  const Sampler picture(levels, Wrap::clamp);
  const auto ray = [](P p) { return GlossyRay{place_of(p), vec(p.l), 0.4 * p.y, vec(p.v), p.z}; };
  return after(
      "PbrQuad quad; quad.box = box; quad.two_sided = w > 0.5; PbrGlossyRay ray; ray.position = p; "
      "ray.direction = l; ray.spread = 0.4 * y; ray.normal = v; ray.stretch = z;",
      [levels] { bind_table(levels); },
      {colour(
           "pbr_planar_reflection(table, 5.0, a.xy, 0.05 * n.xy, x)",
           [picture](P p) {
             return picture.trilinear<double>(p.a[0] + 0.05 * p.n[0], p.a[1] + 0.05 * p.n[1],
                                              4 - 4 * p.x);
           },
           loose),
       number(
           "min(pbr_quad_distance(quad, ray), 50.0)",
           [ray](P p) {
             return std::min(quad_distance({box, p.w > 0.5}, ray(p)).value_or(50), 50.0);
           },
           loose),
       colour(
           "pbr_quad_distance(quad, ray) < 50.0 ? pbr_blend_quad(c, pbr_quad_colour(quad, table, "
           "16.0, ray)) : c",
           [ray, picture](P p) {
             if (quad_distance({box, p.w > 0.5}, ray(p)).value_or(50) >= 50) return p.c;
             const Float4 own = quad_colour({box}, picture, 16, ray(p));
             return p.c * (1 - own[3]) + own;
           },
           loose),
       {"PbrNearest kept = pbr_no_quads(); for (int i = 0; i < 6; ++i) { float away = i < 3 ? a[i "
        "% 3] : b[i % 3];"
        "kept = pbr_keep_nearest(kept, away < 0.5 ? away : PBR_NO_HIT, float(i)); } return "
        "kept.index;",
        [](P p) {
          std::vector<std::pair<float, float>> hits(3, {9, -1});
          for (int i = 0; i < 6; ++i) {
            if (const float away = (i < 3 ? p.a : p.b)[i % 3]; away < 0.5)
              hits.emplace_back(away, i);
          }
          std::ranges::sort(hits);
          return Float4{hits[0].second, hits[1].second, hits[2].second};
        }}});
}

std::vector<Twin> field_twins() {
  const Volume field = distance_field(torus_mesh(1.5, 0.5, 24, 12), {.size = 24});
  const Vec3 last = Vec3{23, 1.0 * field.slices.height() / field.grid.slices - 1, 23};
  return after(
      grid_of(field, 1), [field] { bind_volume(field.slices, field.grid.slices); },
      {colour("pbr_in_grid(grid, p)",
              [field, last](P p) {
                return to_float4(least_of(
                    most_of((place_of(p) - to_vec3(field.grid.origin)) * (1 / field.grid.spacing),
                            {}),
                    last));
              }),
       number("pbr_field_distance(volume, grid, p)",
              [field](P p) { return field_distance(field, place_of(p)); }),
       number(
           "pbr_field_shadow(volume, grid, p, l, 1.0 + 5.0 * y, 0.05 + z)",
           [field](P p) {
             return field_shadow(field, {place_of(p), vec(p.l), 0.05 + p.z}, 1 + 5 * p.y);
           },
           loose)});
}

std::vector<Twin> irradiance_twins() {
  const Volume volume{noise(5, 4 * 3 * 9), {{-2, -1, -1}, 0.9, 27}};
  return after(
      grid_of(volume, 9), [volume] { bind_volume(volume.slices, 27); },
      {colour("pbr_irradiance_volume(volume, grid, p, l)", [volume](P p) {
        Harmonics harmonics;
        for (int i = 0; i < 9; ++i)
          harmonics.coefficients.push_back(to_array(vec(volume_at(volume, place_of(p), i, 9))));
        return max4(to_float4(to_vec3(evaluate(harmonics, to_array(vec(p.l))))), Float4{});
      })});
}

std::vector<Twin> ripple_twins() {
  const std::vector<Image> levels = ripple_texture({32, 5, 1}).levels;
  return after("", [levels] { bind_table(levels, true); },
               {colour(
                    "float3(pbr_ripple_layer(float4(a, 0.25), 0.01 + 0.7 * x, 1.0), 1.0)",
                    [](P p) {
                      const Float4 normal =
                          ripple_normal(Sampler(Float4{p.a[0], p.a[1], p.a[2], 0.25}), 0, 0,
                                        0.01 + 0.7 * p.x, 0.25);
                      return normal / normal[2];
                    },
                    loose),
                colour(
                    "pbr_ripple_normal(table, 2.0 * n.xy, 3.0 * l.x, y)",
                    [ripples = Sampler(levels)](P p) {
                      return ripple_normal(ripples, 2 * p.n[0], 2 * p.n[1], 3 * p.l[0], p.y);
                    },
                    loose)});
}

/// One texture serves as streaks and as depths. Its border is even, so repeating it is as clamping
/// it.
std::vector<Twin> rain_twins() {
  Volume depths{noise(8, 8, 1), {{-2, 1, -2}, 0.5}};
  for (int i = 0; i < 8; ++i) {
    *depths.slices.texel(i, 0) = *depths.slices.texel(i, 7) = *depths.slices.texel(0, i) =
        *depths.slices.texel(7, i) = 0.5;
  }
  const auto layer = [streaks = Sampler(std::vector{depths.slices})](P p, int index) {
    return rain_layer(streaks, p.a[0], p.a[1], index, p.y, p.z);
  };
  return after(
      "PbrRainMap map; map.origin = float3(-2.0, 1.0, -2.0); map.spacing = 0.5; map.size = "
      "float2(8.0, 8.0);",
      [depths] { bind_table({depths.slices}, true); },
      {number(
           "pbr_rain_exposure(table, map, p)",
           [depths](P p) { return rain_exposure(depths, place_of(p)); }, loose),
       number(
           "pbr_rain_layer(table, a.xy, 2.0, y, z)", [layer](P p) { return layer(p, 2); }, loose),
       number(
           "pbr_rain(table, table, map, a.xy, p, l, 3.0 * w, float4(0.5, 1.0, 1.5, 2.0), y, z)",
           [layer, depths](P p) {
             double sum = 0;
             for (int i = 0; i < 4; ++i) {
               const double range = 0.5 * (i + 1);
               sum += layer(p, i) * std::clamp(12 * p.w / range - 4, 0.0, 1.0) *
                      rain_exposure(depths, place_of(p) + vec(p.l) * range) / (i + 1);
             }
             return sum * std::min(1.0, 2 - 4 * std::abs(p.a[1] - 0.5));
           },
           loose)});
}

}  // namespace

std::vector<Twin> scene_twins() {
  std::vector<Twin> all;
  for (const auto& part : {solid_twins(), quad_twins(), field_twins(), irradiance_twins(),
                           ripple_twins(), rain_twins()})
    all.insert(all.end(), part.begin(), part.end());
  return all;
}

}  // namespace pbrbake::test
