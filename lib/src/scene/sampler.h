#pragma once

#include "io/raster.h"
#include "scene/material.h"

namespace pbrbake {

/// The texel that any index stands for, along a side of `size` texels.
inline int wrapped_index(long long index, int size, Wrap wrap) {
  if (wrap == Wrap::clamp) return static_cast<int>(std::clamp<long long>(index, 0, size - 1));
  const long long period = wrap == Wrap::mirror ? 2LL * size : size;
  const long long inside = (index % period + period) % period;
  return static_cast<int>(inside < size ? inside : period - 1 - inside);
}

/// The place from 0 to 1 that any texture coordinate stands for. NaN gives 0.
template <typename Real>
Real wrapped_place(Real place, Wrap wrap) {
  if (wrap == Wrap::repeat) place -= std::floor(place);
  if (wrap == Wrap::mirror) place = 1 - std::abs(place - 2 * std::floor(place / 2) - 1);
  return place > 0 ? std::min<Real>(place, 1) : 0;
}

/// Reads a texture as a GPU does, and gives linear values. A single channel comes in red, green and
/// blue.
class Sampler {
 public:
  /// 0 everywhere.
  Sampler() : factor_{} {}
  explicit Sampler(Float4 constant) : factor_(constant) {}
  /// From a picture and any mips that it has.
  explicit Sampler(std::vector<Image> levels, Wrap wrap = Wrap::repeat);
  /// From a map's texels as they are stored, which saves memory, times its factor and `strength`.
  /// `raster` is null for a map that is only a factor.
  Sampler(const Map& map, std::shared_ptr<const Raster> raster, float strength = 1);

  /// If it is false, `factor` is the value everywhere.
  [[nodiscard]] bool varies() const { return varies_; }
  [[nodiscard]] Float4 factor() const { return factor_; }
  /// Empty unless it was made from levels.
  [[nodiscard]] const std::vector<Image>& levels() const { return levels_; }
  void add_mips(const Context& context);

  [[nodiscard]] Float4 nearest(float u, float v) const;
  /// Which of a mesh's UVs it reads.
  [[nodiscard]] int uv_set() const { return uv_set_; }
  /// The nearest texel at a point of a mesh, given those UVs.
  [[nodiscard]] Float4 on_mesh(float u, float v) const;
  /// `Real` is float or double.
  template <typename Real>
  [[nodiscard]] Float4 trilinear(Real u, Real v, Real lod) const;
  /// For a pixel that is `footprint` wide in UV. A footprint of 0 gives the nearest texel.
  [[nodiscard]] Float4 under_pixel(float u, float v, float footprint) const;

 private:
  [[nodiscard]] std::array<int, 2> size_of(std::size_t level) const;
  [[nodiscard]] Float4 stored_texel(int x, int y) const;
  [[nodiscard]] Float4 texel(std::size_t level, int x, int y) const;

  Float4 factor_ = splat(1);
  bool varies_ = false;
  std::array<Wrap, 2> wrap_{};
  std::vector<Image> levels_;
  std::shared_ptr<const Raster> raster_;
  Channel channel_ = Channel::all;
  /// The linear value of each sRGB code. Empty for linear texels.
  std::span<const float> decoded_;
  int uv_set_ = 0;
  /// u and v are each a mesh's u, its v and 1, times these weights.
  std::array<std::array<float, 3>, 2> uv_weights_{};
};

}  // namespace pbrbake
