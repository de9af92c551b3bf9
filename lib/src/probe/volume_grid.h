#pragma once

#include "pbrbake/probes.h"
#include "scene/mesh_file.h"

namespace pbrbake {

struct IrradianceVolumeOptions {
  /// Unset is a sixteenth of the longest side of all influence volumes.
  std::optional<double> spacing{};
  /// Their count must be 9.
  HarmonicsOptions harmonics{};
};

/// Nine volumes, one behind the other: one for each coefficient.
[[nodiscard]] Volume irradiance_volume(const ProbeScene& scene,
                                       const IrradianceVolumeOptions& options,
                                       const Context& context = {});

/// The points of an irradiance volume. They are numbered along x, then y, then z.
class IrradianceGrid {
 public:
  static constexpr int coefficients = 9;

  /// Throws Error for a spacing that is too fine, and for other than nine harmonics.
  IrradianceGrid(const Bounds& bounds, const IrradianceVolumeOptions& options);

  [[nodiscard]] int count() const { return size_[0] * size_[1] * size_[2]; }
  [[nodiscard]] Vec3 position(int point) const;
  /// Up to six.
  [[nodiscard]] std::vector<int> neighbours(int point) const;
  [[nodiscard]] Volume blank_volume() const;
  [[nodiscard]] float* texel(Volume& volume, int point, int coefficient) const {
    return volume.slices.texel(point % size_[0], (coefficient * count() + point) / size_[0]);
  }

 private:
  double spacing_;
  std::array<int, 3> size_{};
  Vec3 origin_;
};

/// Of all probes' influence volumes. Throws Error if there is no probe.
[[nodiscard]] Bounds influence_bounds(const SceneContent& scene);

}  // namespace pbrbake
