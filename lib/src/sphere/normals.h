#pragma once

#include "pbrbake/image.h"

/// Maps of unit vectors n, stored as (n + 1)/2 in RGB.
namespace pbrbake {

/// Sets blue from red and green, with z not negative.
void complete_normals(Image& image);

/// Gives each vector unit length. One that has no direction left points out of the surface.
void renormalise(Image& image);

}  // namespace pbrbake
