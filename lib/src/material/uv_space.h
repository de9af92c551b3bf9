#pragma once

#include "material/loader.h"

/// How a model's meshes lay its maps over each other.
namespace pbrbake {

/// Where the meshes show a map that has this mapping. Empty if that is not known, with a warning if
/// the meshes cannot be read.
[[nodiscard]] std::vector<UvTriangle> uv_triangles_of(const Material& material,
                                                      const UvMapping& mapping,
                                                      const Context& context);

/// 1 where a triangle covers a texel's centre. A triangle too small for that covers one texel.
[[nodiscard]] Plane uv_coverage(const std::vector<UvTriangle>& triangles, const UvMapping& mapping,
                                Size size);

/// Whether the same place in both pictures is the same place on the meshes. A factor or a mask lies
/// like any map.
[[nodiscard]] bool lie_alike(const MapView& a, const MapView& b);

/// The material with its maps of these roles moved to where `anchor` meets them on the meshes, so
/// that they can be combined with it texel by texel. Where it meets several values, the result is
/// half way between the least and the greatest, or the greatest for an opacity. A map stays as it
/// is if the meshes are unknown, or repeat the anchor too often to follow.
[[nodiscard]] LoadedMaterial seen_from(LoadedMaterial material, const MapView& anchor,
                                       std::span<const Role> roles, const Context& context);

/// The roles that say what a surface reflects, and how sharply.
inline constexpr std::array reflection_roles = {Role::specular, Role::metallic, Role::roughness,
                                                Role::smoothness};

}  // namespace pbrbake
