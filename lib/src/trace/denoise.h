#pragma once

#include <functional>
#include <span>

#include "trace/lit_texel.h"

namespace pbrbake {

struct LinkedTexel {
  int texel;
  /// It lies on one surface with the next of its line. The first comes after the last.
  bool linked;
};

/// Lines of texels that do not cross, such as the rows of a picture.
struct TexelLines {
  int count;
  std::function<std::vector<LinkedTexel>(int)> line;
};

/// Evens out differences between linked texels that their noise explains, and leaves all others.
/// The sum of the light stays the same.
void denoise(std::span<const TexelLines> line_sets, std::span<LitTexel> texels,
             const Context& context);

}  // namespace pbrbake
