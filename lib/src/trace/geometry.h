#pragma once

#include "scene/rays.h"
#include "trace/level_materials.h"
#include "trace/receiver.h"

namespace pbrbake {

/// A model that rays can be traced through. They pass the holes of cut-outs.
class LevelGeometry {
 public:
  /// `materials` are as `load_level_materials` gives them.
  LevelGeometry(Model model, std::vector<LevelMaterial> materials);
  LevelGeometry(const LevelGeometry&) = delete;
  LevelGeometry& operator=(const LevelGeometry&) = delete;
  ~LevelGeometry() = default;

  /// u and v are the weights of the triangle's second and third corners.
  struct Point {
    Face face;
    float u;
    float v;
  };
  struct Hit : Point {
    /// It has been lifted off the surface, to the side that the ray came from.
    Float4 position;
    /// Of unit length, and on that side.
    Float4 normal;
    float distance;
    bool from_behind;
  };
  /// What a surface does to the light that meets it.
  struct Layer {
    /// Its alpha, which scales its emission.
    float presence = 1;
    /// The share that it stops, of which it reflects its albedo.
    float stopped = 1;
    Float4 passed{};
  };

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] std::uint32_t part_index(std::uint32_t triangle) const { return parts_[triangle]; }
  [[nodiscard]] const ModelPart& part(std::uint32_t triangle) const {
    return model_.parts[parts_[triangle]];
  }
  [[nodiscard]] const LevelMaterial& material(std::uint32_t triangle) const {
    return *part_materials_[parts_[triangle]];
  }
  /// The back of a single-sided surface stops light, and is black.
  [[nodiscard]] bool is_black(const Hit& hit) const {
    return hit.from_behind && !part(hit.face.triangle).double_sided;
  }
  [[nodiscard]] std::array<Vec3, 3> corners(Face face) const {
    return part(face.triangle).placed(corners_of(model_.mesh, face.triangle), face.use);
  }

  /// How far a ray must start from a triangle to be clear of it.
  [[nodiscard]] float clearance(Face face) const;
  /// The front of a face, or of a piece of it whose corners and normals are in its part's space.
  [[nodiscard]] ShadedTriangle shaded(Face face, const std::array<Vec3, 3>& corners,
                                      const std::array<Vec3, 3>& normals) const;
  /// With the shading normal.
  [[nodiscard]] Receiver receiver_at(const Hit& hit) const;
  [[nodiscard]] Hit hit_at(const Point& point, bool from_behind, float distance = 0) const;
  /// Where a ray leaves a receiver. One that would run into its own triangle starts on the bulge.
  [[nodiscard]] Float4 start_of(const Receiver& receiver, Float4 ray) const;
  /// The surface that a point lies on, within rounding or `tolerance`.
  [[nodiscard]] std::optional<Hit> surface_at(Float4 position, float tolerance = 0) const;

  [[nodiscard]] Float4 albedo(const Point& point) const;
  [[nodiscard]] Float4 emission(const Point& point) const;
  [[nodiscard]] Layer layer(const Point& point) const;
  /// Decides by chance whether a layer stops the ray that has hit it.
  [[nodiscard]] static bool stops(const Layer& layer, const Hit& hit);

  /// These four look as far as `reach` times the ray's length. The first finds any surface that is
  /// present, and the second the one that stops the ray.
  [[nodiscard]] std::optional<Hit> next_surface(Float4 position, Float4 ray, float from,
                                                float reach = HUGE_VALF) const;
  [[nodiscard]] std::optional<Hit> trace(Float4 position, Float4 ray,
                                         float reach = HUGE_VALF) const;
  [[nodiscard]] Float4 transmittance(Float4 position, Float4 ray, float reach) const;
  [[nodiscard]] bool is_blocked(Float4 position, Float4 ray, float reach) const {
    return max3(transmittance(position, ray, reach)) < 0.5F;
  }
  /// The `from` that goes on behind a hit.
  [[nodiscard]] static float beyond(const Hit& hit) {
    return std::max(hit.distance * 1.000002F, 1e-20F);
  }

 private:
  [[nodiscard]] Float4 value_of(const Sampler& map, const Point& point) const;
  [[nodiscard]] Float4 tint(const Point& point) const;
  [[nodiscard]] Float4 base_colour(const Point& point) const;
  [[nodiscard]] float presence(const Point& point) const;

  Model model_;
  std::vector<LevelMaterial> materials_;
  std::vector<const LevelMaterial*> part_materials_;
  /// These two are by triangle.
  std::vector<std::uint32_t> parts_;
  /// In its first use, with the clearance in the last lane.
  std::vector<Float4> normals_;
  Tracer tracer_;
  float widest_clearance_ = 0;
  bool all_opaque_ = true;
  bool has_tints_ = false;
};

}  // namespace pbrbake
