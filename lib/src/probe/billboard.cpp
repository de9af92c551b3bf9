#include "probe/billboard.h"

#include "core/maths.h"

namespace pbrbake {

std::optional<double> quad_distance(const Quad& quad, const GlossyRay& ray) {
  const Vec3 from = quad.box.local(ray.position);
  const Vec3 along = quad.box.along_axes(ray.direction);
  if (from.z * along.z >= 0 || (from.z > 0 && !quad.two_sided)) return std::nullopt;
  const double away = -from.z / along.z;
  const Vec3 outside = absolute(from + along * away) - quad.box.half_size;
  return std::max(outside.x, outside.y) < 2 * ray.spread * away ? std::optional(away)
                                                                : std::nullopt;
}

Float4 quad_colour(const Quad& quad, const Sampler& picture, int width, const GlossyRay& ray,
                   std::optional<double> lod) {
  const Vec3 from = quad.box.local(ray.position);
  const Vec3 along = quad.box.along_axes(ray.direction);
  const double away = -from.z / along.z;
  const Vec3 half = quad.box.half_size;
  const double cosine = dot(ray.normal, ray.direction);
  const double narrow = ray.spread * away * std::lerp(1, std::max(cosine, 0.2), ray.stretch);
  const Vec3 lean = quad.box.along_axes(ray.normal - ray.direction * cosine);
  const Vec3 pace =
      lean * ((ray.spread * away - narrow) / 2 / std::max(maths::hypot(lean.x, lean.y), 1e-4));
  const auto cover = [&](double at, double edge) {
    if (narrow < 1e-3 * half.x) return std::abs(at) <= edge ? 1.0 : 0.0;
    return std::clamp((std::min(at + narrow, edge) - std::max(at - narrow, -edge)) / (2 * narrow),
                      0.0, 1.0);
  };
  if (!lod) lod = maths::log2(std::max(narrow * width / half.x, 1.0));
  const int reach = ray.spread > 0 ? 2 : 0;
  Float4 sum{};
  for (int tap = -reach; tap <= reach; ++tap) {
    const Vec3 at = from + along * away + pace * tap;
    sum += picture.trilinear<double>((1 + at.x / half.x) / 2, (1 - at.y / half.y) / 2, *lod) *
           static_cast<float>(cover(at.x, half.x) * cover(at.y, half.y) / (2 * reach + 1));
  }
  return sum;
}

}  // namespace pbrbake
