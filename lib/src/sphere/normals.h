#pragma once

#include <algorithm>

#include "pbrbake/image.h"
#include "platform/float4.h"

/// Maps of unit vectors n, stored as (n + 1)/2 in RGB.
namespace pbrbake {

/// The z, not negative, that gives a vector's x and y unit length.
inline float unit_z(Float4 n) {
  return std::sqrt(std::max(0.0F, 1 - n[0] * n[0] - n[1] * n[1]));
}

/// Whether the texels can be normals in tangent space: no longer than 1 in x and y, and of unit
/// length if there is any blue. Black texels, which lie between a model's charts, do not count.
[[nodiscard]] bool can_be_normals(const Image& image);

/// Whether some normals point into the surface, as in a map in object or world space. Two channels
/// cannot hold those.
[[nodiscard]] bool has_inward_normals(const Image& image);

/// Sets blue from red and green, with z not negative.
void complete_normals(Image& image);

/// Gives each vector unit length. One that has no direction left points out of the surface.
void renormalise(Image& image);

}  // namespace pbrbake
