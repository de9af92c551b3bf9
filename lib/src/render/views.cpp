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

Float4 colour_of(Mark mark) {
  const auto [red, green, blue] = mark_colours.at(static_cast<std::size_t>(mark));
  return __builtin_convertvector(Int4{red, green, blue}, Float4) / 255;
}

/// An eighth of the texels give the full colour, and even a hundredth shows.
Float4 marked(float linear, Float4 faults, Mark second) {
  const Float4 grey = srgb_of(splat(linear));
  const float share = sum3(faults);
  if (share == 0) return grey;
  const Float4 colour = colour_of(Mark::too_dark) * faults[0] + colour_of(second) * faults[1] +
                        colour_of(Mark::dark_metal) * faults[2];
  return mix(grey, colour / share, std::sqrt(unit(8 * share)));
}

}  // namespace

Float4 view_colour(ViewMode mode, const SurfacePoint& surface, Float4 tangent_normal,
                   const ShadedLight& light, Float4 faults) {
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
      return marked(luminance(surface.albedo), faults, Mark::too_bright);
    case ViewMode::specular_range:
      return marked(max3(surface.f0), faults, Mark::other);
    default:
      return tone_map(surface.albedo * light.diffuse + light.specular + light.emitted);
  }
}

}  // namespace pbrbake
