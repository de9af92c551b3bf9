#pragma once

#include "sphere/levels.h"

/// Filters flat pictures to another size.
namespace pbrbake {

/// Scales one level: its stacked pictures, or with `to.depth` its slices too. The extents are those
/// of that level. Each new texel lies within the range of those that it reads, so a flat area stays
/// exactly as it is.
[[nodiscard]] Image scaled_level(const Image& image, const Extent& from, const Extent& to,
                                 const MipOptions& options, const Context& context);

/// The texel of `size` that stands for one beyond the edge.
[[nodiscard]] int within_border(int texel, int size, Border border);

/// Gives a texture of normals its z before it is filtered, if it has none, and unit length after.
class NormalRepair {
 public:
  explicit NormalRepair(Texture& texture);
  /// Levels before `first_filtered` keep their lengths.
  void finish(Texture& texture, std::size_t first_filtered) const;

 private:
  bool lacks_z_ = false;
};

}  // namespace pbrbake
