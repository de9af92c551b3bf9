#pragma once

#include <string>

#include "pbrbake/image.h"

/// The faces of Babylon.js's .env. Their rows run from the bottom up, and their texels are RGBD:
/// radiance is rgb^2.2 / a.
namespace pbrbake {

[[nodiscard]] std::string face_as_png(const Image& faces, int face);

/// Throws Error if `rgbd` does not have the size of a face.
void decode_face(const Image& rgbd, Image& faces, int face);

}  // namespace pbrbake
