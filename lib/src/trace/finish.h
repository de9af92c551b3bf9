#pragma once

#include "material/loader.h"
#include "scene/model.h"

namespace pbrbake {

/// A vertex's two pairs of UVs, or a mix of those.
using UvPairs = Float4;

/// One value over a surface: a factor, times the nearest texel of a picture if it has one.
class FinishMap {
 public:
  explicit FinishMap(Float4 factor) : factor_(factor) {}
  FinishMap(const MapView& view, float strength);

  [[nodiscard]] Float4 factor() const { return factor_; }
  [[nodiscard]] bool has_picture() const { return raster_ != nullptr; }
  [[nodiscard]] Float4 at(UvPairs uvs) const { return raster_ ? texel(uvs) * factor_ : factor_; }

 private:
  [[nodiscard]] Float4 texel(UvPairs uvs) const;

  Float4 factor_;
  std::shared_ptr<const Raster> raster_;
  Channel channel_ = Channel::all;
  /// The linear value of each integer.
  std::shared_ptr<const std::vector<float>> decoded_;
  /// For u and for v: the factors of the four UVs, what is added, and how the picture repeats.
  std::array<Float4, 2> factors_{};
  std::array<float, 2> offsets_{};
  std::array<Wrap, 2> wrap_{};
};

/// What the path tracer knows of a material.
struct Finish {
  FinishMap albedo{splat(1)};
  FinishMap emission{Float4{}};
  FinishMap opacity{splat(1)};
  /// Set for a cut-out. Otherwise opacity is the chance that a ray is stopped.
  std::optional<float> cutoff{};

  [[nodiscard]] bool is_opaque() const {
    return !opacity.has_picture() && opacity.factor()[0] >= 1;
  }
};

/// One for each material, and a last one for parts without any. Throws Error, naming the file, if a
/// picture that it needs cannot be read.
[[nodiscard]] std::vector<Finish> load_finishes(const Model& model, std::vector<Material> materials,
                                                const Context& context);

}  // namespace pbrbake
