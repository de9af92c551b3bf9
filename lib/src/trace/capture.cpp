// A texel is what glows in it, plus its albedo times the light that falls on it. Only that light is
// denoised, and only along one surface, so textures and outlines stay sharp.

#include "trace/capture.h"

#include "core/parallel.h"
#include "sphere/cube.h"
#include "trace/denoise.h"

namespace pbrbake {
namespace {

/// Keeps the light of a channel known where a surface reflects none of it.
constexpr float least_albedo_weight = 0.002F;
/// Texels lie on one surface if their normals agree, and the step between them is along it.
constexpr float least_surface_cosine = 0.9F;
constexpr float most_surface_slope = 0.25F;
/// A texel on an outline has few neighbours to share its light with, and gets this many times the
/// samples.
constexpr int outline_boost = 4;
constexpr int survey_rays = 8;
/// Denoising gains more from many short paths than from a few long ones.
constexpr float path_share = 0.64F;

/// What a texel sees, on average. The normal is 0 if that is only sky.
struct SeenSurface {
  std::array<float, 3> position{};
  std::array<float, 3> normal{};
};

bool lie_together(const SeenSurface& a, const SeenSurface& b) {
  const Vec3 step = to_vec3(b.position) - to_vec3(a.position);
  const Vec3 normal = (to_vec3(a.normal) + to_vec3(b.normal)) * 0.5;
  return dot(to_vec3(a.normal), to_vec3(b.normal)) > least_surface_cosine &&
         std::abs(dot(step, normal)) <= most_surface_slope * length(step);
}

/// A cube has three sets of rings, each of which runs over four faces.
std::vector<LinkedTexel> ring_of(int axis, int index, int size,
                                 std::span<const SeenSurface> surfaces) {
  std::vector<LinkedTexel> ring;
  for (int i = 0; i < 4 * size; ++i) {
    std::array<double, 2> round = {1, (2.0 * (i % size) + 1) / size - 1};
    for (int turn = 0; turn < i / size; ++turn) round = {-round[1], round[0]};
    std::array<double, 3> place{};
    place.at(axis) = (2.0 * index + 1) / size - 1;
    place.at((axis + 1) % 3) = round[0];
    place.at((axis + 2) % 3) = round[1];
    const int face = face_of(to_vec3(place));
    const Vec3 at =
        (transposed(face_frames.at(face)) * to_vec3(place) + Vec3{1, 1, 0}) * (size / 2.0);
    ring.push_back({(face * size + static_cast<int>(at.y)) * size + static_cast<int>(at.x), false});
  }
  for (std::size_t i = 0; i < ring.size(); ++i) {
    ring[i].linked =
        lie_together(surfaces[ring[i].texel], surfaces[ring[(i + 1) % ring.size()].texel]);
  }
  return ring;
}

class CubeCamera {
 public:
  struct Texel {
    Float4 glow{};
    Float4 albedo{};
    LightParts light{};
  };

  CubeCamera(const PathTracer& tracer, const Cubemap& sky, Vec3 position)
      : tracer_(tracer), sky_(sky), position_(to_float4(position)), size_(sky.size()) {}

  [[nodiscard]] SeenSurface surface_in(int texel) const {
    Float4 offset{};
    Float4 normal{};
    float hits = 0;
    for (int i = 0; i < survey_rays; ++i) {
      Sequence sequence(texel, i);
      const Float4 ray = ray_in(texel, sequence).first;
      const std::optional<LevelGeometry::Hit> hit = tracer_.look(position_, ray).hit;
      if (!hit) continue;
      offset += ray * hit->distance;
      normal += tracer_.geometry().receiver_at(*hit).normal;
      ++hits;
    }
    SeenSurface seen;
    store3(offset / std::max(hits, 1.0F), seen.position.data());
    store3(normal / std::max(std::sqrt(dot3(normal, normal)), 1e-20F), seen.normal.data());
    return seen;
  }

  [[nodiscard]] Texel trace(int texel, int samples) const {
    TexelSums sums(samples);
    Texel result;
    float total = 0;
    // Samples would hit or miss a sun, so they only say how much of the sky's own mean is seen.
    float sky_light = 0;
    Float4 sky_seen{};
    for (int i = 0; i < samples; ++i) {
      Sequence sequence(texel, i);
      const auto [ray, weight] = ray_in(texel, sequence);
      const float behind = weight * (sum3(tracer_.sky().at(ray)) + 1e-30F);
      const PathTracer::Sight sight = tracer_.look(position_, ray, HUGE_VALF, sequence.next()[0]);
      total += weight;
      sky_light += behind;
      result.glow += sight.glow * weight;
      if (sight.escapes) sky_seen += sight.filter * behind;
      if (!sight.hit) continue;
      const Float4 albedo = sight.filter * tracer_.geometry().albedo(*sight.hit);
      result.albedo += albedo * weight;
      const Float4 kept = max4(albedo, splat(least_albedo_weight));
      sums.add(i,
               tracer_.gather(tracer_.geometry().receiver_at(*sight.hit), sequence,
                              max3(kept) * path_share),
               LightContent::all, kept * weight);
    }
    return {result.glow / total +
                load4(sky_.image().texel(texel % size_, texel / size_)) * (sky_seen / sky_light),
            result.albedo / total, sums.means()};
  }

 private:
  /// With its weight by solid angle.
  [[nodiscard]] std::pair<Float4, float> ray_in(int texel, Sequence& sequence) const {
    const auto [right, down] = sequence.next();
    const int row = texel / size_;
    const double u = 2 * (texel % size_ + double{right}) / size_ - 1;
    const double v = 2 * (row % size_ + double{down}) / size_ - 1;
    return {to_float4(face_direction(row / size_, u, v)), static_cast<float>(face_density(u, v))};
  }

  const PathTracer& tracer_;
  const Cubemap& sky_;
  Float4 position_;
  int size_;
};

}  // namespace

Cubemap capture_cube(const PathTracer& tracer, const Cubemap& sky, Vec3 position, int samples,
                     bool denoised, const Context& context) {
  const int size = sky.size();
  const CubeCamera camera(tracer, sky, position);
  Cubemap cube(size);
  const auto for_texels = [&](const auto& use, std::string_view step = {}) {
    parallel_texels(
        context, size, face_count * size,
        [&](int x, int row) { use(row * size + x, cube.texel(row / size, x, row % size)); }, step);
  };
  if (!denoised || size > largest_denoised_face) {
    for_texels(
        [&](int texel, float* result) {
          const auto [glow, albedo, light] = camera.trace(texel, samples);
          store3(glow + albedo * (light[0].light + light[1].light), result);
        },
        "capturing");
    return cube;
  }

  const std::size_t count = std::size_t{face_count} * size * size;
  std::vector<SeenSurface> surfaces(count);
  for_texels([&](int texel, float*) { surfaces[texel] = camera.surface_in(texel); });
  std::vector<TexelLines> rings;
  std::vector<bool> alone(count);
  for (int axis = 0; axis < 3; ++axis) {
    rings.push_back({size, [&, axis](int index) { return ring_of(axis, index, size, surfaces); }});
    for (int index = 0; index < size; ++index) {
      const std::vector<LinkedTexel> ring = rings.back().line(index);
      for (std::size_t i = 0; i < ring.size(); ++i) {
        const LinkedTexel next = ring[(i + 1) % ring.size()];
        if (!ring[i].linked && !next.linked) alone[next.texel] = true;
      }
    }
  }
  std::vector<Float4> albedos(count);
  std::array parts = {std::vector<LitTexel>(count), std::vector<LitTexel>(count)};
  for_texels(
      [&](int texel, float* result) {
        const bool on_outline = alone[texel] && surfaces[texel].normal != SeenSurface().normal;
        const auto [glow, albedo, light] =
            camera.trace(texel, on_outline ? outline_boost * samples : samples);
        store3(glow, result);
        albedos[texel] = albedo;
        parts[0][texel] = light[0];
        parts[1][texel] = light[1];
      },
      "capturing");
  for (std::vector<LitTexel>& part : parts) denoise(rings, part, context);
  for_texels([&](int texel, float* result) {
    const Float4 light = max4(parts[0][texel].light + parts[1][texel].light, Float4{});
    store3(Float4{result[0], result[1], result[2], 0} + albedos[texel] * light, result);
  });
  return cube;
}

}  // namespace pbrbake
