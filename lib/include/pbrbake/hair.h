#pragma once

#include "pbrbake/texture.h"

namespace pbrbake {

struct StrandPattern {
  int size = 512;
  /// Side by side. Each needs four texels.
  int hairs = 36;
  int seed = 1;
};

/// Grey hairs that run down from their roots, as colour with alpha. In each mip, an alpha test at
/// one half passes the same share of each stretch of rows. Throws Error for options out of range.
[[nodiscard]] Texture strand_texture(const StrandPattern& pattern, const Context& context = {});

}  // namespace pbrbake
