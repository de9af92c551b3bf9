#pragma once

#include "trace/uv_islands.h"

namespace pbrbake {

/// The most pages of this size that a lightmap may have.
inline int most_pages(int size) {
  return std::clamp(8192 * 8192 / (size * size), 1, 256);
}
[[noreturn]] void fail_too_many_pages(int size);

/// Finds a place for each use of each island. It sets the layout's pages and owners too. The places
/// come with what each multiplies the density by as their scale. Without `texels_per_unit`, it
/// sets the greatest that fits one page. Throws Error if they do not fit.
void pack_islands(std::span<const UvIsland> islands, LightmapLayout& layout);

}  // namespace pbrbake
