#pragma once

#include "pbrbake/texture.h"
#include "platform/float4.h"

namespace pbrbake {

/// Reads a repeating map as a GPU does. One channel comes in the first lane.
class MapSampler {
 public:
  MapSampler() = default;
  MapSampler(Image image, const Context& context);

  /// Trilinear, for a sample that is `footprint` wide in UV. A footprint of 0 is the nearest texel.
  [[nodiscard]] Float4 at(float u, float v, float footprint) const {
    return levels_.size() > 1 ? filtered(u, v, footprint) : constant_;
  }

 private:
  [[nodiscard]] Float4 filtered(float u, float v, float footprint) const;

  std::vector<Image> levels_;
  Float4 constant_{};
};

}  // namespace pbrbake
