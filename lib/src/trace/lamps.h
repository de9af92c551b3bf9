#pragma once

#include "trace/light_sources.h"

namespace pbrbake {

/// A level's punctual lights. The time for a sample grows with the logarithm of their number.
class Lamps {
 public:
  Lamps(const std::vector<Lamp>& lamps, const LevelGeometry& geometry);

  [[nodiscard]] bool empty() const { return lamps_.empty(); }
  /// Picks one by the light that it would give a surface with this normal, which may be 0.
  [[nodiscard]] LightSample sample(Float4 position, Float4 normal, Sequence& sequence) const;

 private:
  struct Prepared {
    Float4 position;
    Float4 direction;
    Float4 intensity;
    bool directional;
    /// The tangent of a directional light's radius.
    float width;
    float per_range_squared;
    /// A spot's cosine times the first plus the second is the root of its fade.
    float cone_scale;
    float cone_offset;
    /// Of each surface that it lay in: the normal, and last how far it was moved off.
    std::vector<Float4> mounts{};

    [[nodiscard]] LightSample from(Float4 place) const;
    /// About the light that it gives a surface.
    [[nodiscard]] float weight(Float4 place, Float4 normal) const;
  };

  /// Four groups of lamps, one in each lane.
  struct Groups {
    /// Of their boxes, by axis.
    std::array<Float4, 3> centre{};
    std::array<Float4, 3> half_size{};
    Float4 intensity{};
    /// That of the lamp that reaches furthest.
    Float4 per_range_squared{};
    /// Each group shines only within this angle of its axis.
    std::array<Float4, 3> axis{};
    Float4 cone_cosine{};
    Float4 cone_sine{};
    /// Group i has the lamps from the first at i up to the next.
    std::array<std::uint32_t, 5> first{};
    /// The place of each one's parts among `groups_`. 0 if it has few enough to weigh one by one.
    std::array<std::uint32_t, 4> parts{};

    void describe(int lane, std::span<const Prepared> lamps);
    /// About the light that each gives a surface. It is 0 only if that is.
    [[nodiscard]] Float4 weights(Float4 place, Float4 normal) const;
  };

  /// Sorts these lamps into groups, and returns their place.
  std::uint32_t add_groups(std::uint32_t first, std::uint32_t end);

  /// A lamp of the tree, and its weight over its chance. `weights` are those of the first groups.
  [[nodiscard]] std::pair<std::uint32_t, float> walk(Float4 position, Float4 normal, Float4 weights,
                                                     double random) const;

  /// The first `loose_` are weighed one by one. The others are in groups, if there are any.
  std::vector<Prepared> lamps_;
  std::uint32_t loose_ = 0;
  std::vector<Groups> groups_;
  bool any_wide_ = false;
};

}  // namespace pbrbake
