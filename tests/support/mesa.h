#pragma once

#include <string>
#include <vector>

#include "pbrbake/image.h"

namespace pbrbake::test {

/// Makes a context of Mesa's software OpenGL current. Throws if there is none.
void start_opengl();

/// Hands the content of a KTX file to Mesa's software OpenGL just as its header describes it, and
/// reads each level back as RGBA, with faces, layers and slices stacked. sRGB is not decoded.
/// Throws if there is no such OpenGL, or if it refuses the texture.
[[nodiscard]] std::vector<Image> decode_with_mesa(const std::string& ktx);

}  // namespace pbrbake::test
