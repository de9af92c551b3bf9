#pragma once

#include "scene/rays.h"
#include "trace/level_materials.h"

namespace pbrbake {

/// A model that rays can be traced through. They pass the holes of cut-outs.
class LevelGeometry {
 public:
  /// `materials` are as `load_level_materials` gives them.
  LevelGeometry(Model model, std::vector<SurfaceMaterial> materials);
  LevelGeometry(const LevelGeometry&) = delete;
  LevelGeometry& operator=(const LevelGeometry&) = delete;
  ~LevelGeometry() = default;

  struct Hit {
    /// It has been lifted off the surface, to the side that the ray came from.
    Float4 position;
    /// Of unit length, and on that side.
    Float4 normal;
    float distance;
    float u;
    float v;
    std::uint32_t triangle;
    bool from_behind;
  };

  [[nodiscard]] const Model& model() const { return model_; }
  /// How far a ray must start from a triangle to be clear of it.
  [[nodiscard]] float clearance(std::uint32_t triangle) const { return clearances_[triangle]; }
  /// The same for a ray that starts at `position` and is to end just before the triangle.
  [[nodiscard]] float clearance(std::uint32_t triangle, Float4 position) const;
  /// A point on a surface would see both its sides, or neither.
  [[nodiscard]] bool touches_surface(Float4 position) const;
  [[nodiscard]] const SurfaceMaterial& material(std::uint32_t triangle) const {
    return materials_[kinds_[triangle] / 2];
  }
  [[nodiscard]] bool is_double_sided(std::uint32_t triangle) const {
    return kinds_[triangle] % 2 != 0;
  }
  /// The back of a single-sided surface stops light, and is black.
  [[nodiscard]] bool is_black(const Hit& hit) const {
    return hit.from_behind && !is_double_sided(hit.triangle);
  }

  /// In these three, u and v are the weights of the triangle's second and third corners.
  [[nodiscard]] Float4 position(std::uint32_t triangle, float u, float v) const;
  [[nodiscard]] Float4 albedo(std::uint32_t triangle, float u, float v) const;
  [[nodiscard]] Float4 emission(std::uint32_t triangle, float u, float v) const;
  /// The chance that the surface stops a ray there.
  [[nodiscard]] float cover(std::uint32_t triangle, float u, float v) const;

  /// These two look as far as `reach` times the ray's length.
  [[nodiscard]] std::optional<Hit> trace(Float4 position, Float4 ray,
                                         float reach = HUGE_VALF) const;
  [[nodiscard]] bool is_blocked(Float4 position, Float4 ray, float reach) const;

  enum class Enclosure {
    open,
    /// All round it are the backs of double-sided surfaces: a solid, or a room with thin walls.
    doubtful,
    solid
  };
  /// Finds whether a point is inside a solid, by rays over the side that `normal` faces, or over
  /// all sides if that is 0. A closed, double-sided shape counts as a solid if it is thinner than
  /// `thin`.
  [[nodiscard]] Enclosure enclosure(Float4 position, Float4 normal, float thin) const;

 private:
  [[nodiscard]] Float4 value_of(const Sampler& map, std::uint32_t triangle, float u, float v) const;
  [[nodiscard]] Float4 tint(std::uint32_t triangle, float u, float v) const;

  Model model_;
  std::vector<SurfaceMaterial> materials_;
  /// For each triangle: twice the index of its material, plus 1 if it is double-sided.
  std::vector<std::uint32_t> kinds_;
  Tracer tracer_;
  std::vector<float> clearances_;
  float widest_clearance_ = 0;
  bool all_opaque_ = true;
  bool has_tints_ = false;
};

}  // namespace pbrbake
