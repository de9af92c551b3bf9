#pragma once

#include <mutex>
#include "lint/uv_layout.h"
#include "project/limits.h"

namespace pbrbake {

/// What a texel is. Planes hold these.
struct Kind {
  enum : std::uint8_t {
    unused,
    non_metal,
    metal,
    blend,    ///< On the way from one to the other.
    between,  ///< Neither, and not on the way, or not known.
  };
};

/// A material whose texels are sorted into metal, non-metal and unused, for the rules. Any of its
/// maps may be null.
struct ClassifiedMaterial {
  ClassifiedMaterial(const LoadedMaterial& material, const Plane& used_texels,
                     const Limits& limits_to_use, const Context& context_to_use);

  const LoadedMaterial& loaded;
  const Limits& limits;
  Context context;
  /// Not 0 where the material is seen. Like every plane here, it has a size of its own.
  Plane used;

  const MapView* albedo;
  const MapView* metallic;
  const MapView* specular;
  const MapView* normal;
  /// Roughness or smoothness.
  const MapView* gloss;

  /// The metallic map's codes, or those of the specular map's brightest channel.
  Plane metal_codes;
  /// The last code of a non-metal, and the first of a metal.
  std::array<int, 2> metal_bounds;
  /// For each texel of `metal_codes`.
  Plane metal_kinds;
  /// For each texel of the albedo, or more finely if that is tiny.
  Plane albedo_kinds;
  Plane gloss_codes;

  [[nodiscard]] bool has_flat_albedo() const {
    return albedo != nullptr && !albedo->map->source.has_texels();
  }
  /// Nothing says that any of it is metal.
  [[nodiscard]] bool assumes_non_metal() const;
  /// The first call reads the meshes, and those from other threads wait for it.
  [[nodiscard]] const std::pair<UvLayout, TexelDensities>& uvs() const;

 private:
  struct LateUvs {
    std::mutex mutex;
    std::optional<std::pair<UvLayout, TexelDensities>> read;
  };
  std::shared_ptr<LateUvs> uvs_ = std::make_shared<LateUvs>();
};

/// Where a material is neither transparent, nor masked, nor outside its meshes' UVs, nor
/// without meshes the padding of an atlas. It is one of `uv_groups`.
[[nodiscard]] Plane used_texels(const LoadedMaterial& material, const Context& context);

}  // namespace pbrbake
