#pragma once

#include <memory>

#include "scene/model.h"

namespace pbrbake {

/// Rays and nearest points, through Embree. It refers to the mesh, and may be used on any thread.
class Tracer {
 public:
  struct Found {
    double distance = HUGE_VAL;
    std::uint32_t triangle = 0;
  };

  explicit Tracer(const Mesh& mesh);
  /// With all uses of its parts. Such a tracer is only for `crossing` and `is_blocked`.
  explicit Tracer(const Model& model);

  /// From either side, along a ray of unit length.
  [[nodiscard]] std::optional<Found> first_hit(Vec3 position, Vec3 ray) const;
  /// Where a ray meets a triangle, in single precision.
  struct Crossing {
    float distance;
    /// The weights of its second and third corners.
    float u;
    float v;
    Face face;
    bool from_behind;
  };
  /// Says whether a crossing counts. It is asked in no set order. Without one, all count.
  struct Filter {
    void* user = nullptr;
    bool (*counts)(void*, const Crossing&) = nullptr;

    /// It refers to the function.
    template <typename Function>
    static Filter of(Function& function) {
      return {&function, [](void* own, const Crossing& crossing) {
                return (*static_cast<Function*>(own))(crossing);
              }};
    }
  };
  /// These two look between two distances, in units of the ray's length.
  [[nodiscard]] std::optional<Crossing> crossing(Float4 position, Float4 ray, float from, float to,
                                                 Filter filter) const;
  [[nodiscard]] bool is_blocked(Float4 position, Float4 ray, float to, Filter filter) const;
  /// It is at most `slack` further than the nearest. A `guess` that is near makes this quick.
  [[nodiscard]] Found nearest(Vec3 position, std::uint32_t guess, double slack) const;

 private:
  struct Disc;
  struct Index;
  const Mesh& mesh_;
  std::shared_ptr<Index> index_;
};

/// Negates the voxels of a field that are inside the mesh. Only its closed parts have an inside.
/// The smallest part round a voxel decides: it is solid, or it faces inwards and is a room.
void negate_inside(const Mesh& mesh, Volume& field, const Context& context);

}  // namespace pbrbake
