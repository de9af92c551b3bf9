#pragma once

#include <string>
#include <vector>

#include "pbrbake/image.h"

namespace pbrbake::test {

/// Hands the content of a KTX file to Mesa's software OpenGL just as its header describes it, and
/// reads each level back as RGBA, with faces, layers and slices stacked. sRGB is not decoded.
/// Throws if there is no such OpenGL, or if it refuses the texture.
[[nodiscard]] std::vector<Image> decode_with_mesa(const std::string& ktx);

}  // namespace pbrbake::test
