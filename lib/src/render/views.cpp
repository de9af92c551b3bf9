#include "render/views.h"

#include "lint/pictures.h"

namespace pbrbake {
namespace {

constexpr float grey_card = 0.18F;

Float4 srgb_of(Float4 linear) {
  Float4 srgb{};
  for (int c = 0; c < 3; ++c) srgb[c] = static_cast<float>(srgb_encode(unit(linear[c])));
  return srgb;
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
  return marked(albedo < limits.albedo_min && specular <= limits.specular_max &&
                        surface.metallic < least_metallic
                    ? Mark::too_dark
                    : Mark::none,
                albedo);
}

Float4 specular_range(const SurfacePoint& surface, const Limits& limits) {
  const int specular = srgb_code(max3(surface.f0));

  const int as_metal = limits.metal_by_luminance ? srgb_code(luminance(surface.f0)) : specular;
  if (specular < limits.specular_min ||
      (surface.metallic >= least_metallic && as_metal < limits.metal_min))
    return marked(Mark::too_dark, specular);
  return marked(
      specular > limits.specular_max && as_metal < limits.metal_min ? Mark::other : Mark::none,
      specular);
}

}  // namespace

Float4 view_colour(ViewMode mode, const SurfacePoint& surface, Float4 tangent_normal,
                   const ShadedLight& light, const Limits& limits) {
  switch (mode) {
    case ViewMode::albedo:
      return srgb_of(surface.albedo);
    case ViewMode::specular:
      return srgb_of(surface.f0);
    case ViewMode::smoothness:
      return splat(surface.smoothness);
    case ViewMode::tangent_normals:
      return tangent_normal / 2 + 0.5F;
    case ViewMode::world_normals:
      return surface.normal / 2 + 0.5F;
    case ViewMode::lighting:
      return tone_map(light.diffuse * grey_card);
    case ViewMode::reflection:
      return tone_map(light.specular);
    case ViewMode::albedo_range:
      return albedo_range(surface, limits);
    case ViewMode::specular_range:
      return specular_range(surface, limits);
    default:
      return tone_map(surface.albedo * light.diffuse + light.specular + light.emitted);
  }
}

}  // namespace pbrbake
