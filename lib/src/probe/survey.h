#pragma once

#include "probe/weights.h"

namespace pbrbake {

struct ProbeMapOptions {
  /// Of the cut. Unset is the mean of the probes'.
  std::optional<double> height{};
  /// A cube is in memory from this far outside its influence.
  double preload = 0;
  std::optional<double> budget_bytes{};
};

struct ProbeMap {
  Texture picture{};
  double height = 0;
  /// These two are shares of the level's area.
  double gaps = 0;
  double over_budget = 0;
  /// A place that no probe reaches, if there is one.
  std::optional<Position> gap_at{};
  std::uintmax_t most_bytes = 0;
  Position most_at{};
};

/// A level as seen from above, on a grid.
struct Survey {
  struct Cell {
    /// It is part of the level.
    bool counts = false;
    /// The probe that weighs most, or −1.
    int strongest = -1;
    float weight = 0;
    std::uintmax_t bytes = 0;
  };

  /// The least x and z, at the height of the cut.
  Vec3 corner;
  double spacing = 1;
  int width = 0;
  int depth = 0;
  /// Row by row, with z rising.
  std::vector<Cell> cells{};
  /// Of each probe's cube on a GPU.
  std::vector<std::uintmax_t> bytes{};

  [[nodiscard]] Vec3 centre_of(int x, int z) const {
    return corner + Vec3{x + 0.5, 0, z + 0.5} * spacing;
  }
};

/// `size` cells span the longer side. It sets the figures of `map`.
[[nodiscard]] Survey survey_level(const SceneContent& scene, const ProbeMapOptions& options,
                                  int size, ProbeMap& map, const Context& context);

}  // namespace pbrbake
