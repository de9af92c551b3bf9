#pragma once

#include "trace/geometry.h"

namespace pbrbake {

/// The openings through which a level's rooms see the outdoors, so that rays can be aimed at them.
/// Where they are is a guess, and a bad one costs only time.
class Windows {
 public:
  struct Rectangle {
    Float4 centre;
    /// These three have unit length. The normal points into the room.
    Float4 normal;
    std::array<Float4, 2> axes;
    std::array<float, 2> half_size;

    [[nodiscard]] float area() const { return 4 * half_size[0] * half_size[1]; }
    /// The density by solid angle, along a unit ray, of points that are spread evenly over it.
    [[nodiscard]] float density(Float4 position, Float4 ray) const;
  };
  static constexpr std::size_t most = 12;

  Windows() = default;
  explicit Windows(std::vector<Rectangle> rectangles) : rectangles_(std::move(rectangles)) {}
  /// Finds them by rays from all over the level.
  explicit Windows(const LevelGeometry& geometry);

  [[nodiscard]] bool empty() const { return rectangles_.empty(); }

  /// The windows as one receiver sees them. It refers to them.
  class View {
   public:
    View(const Windows& windows, const Receiver& receiver);

    [[nodiscard]] bool empty() const { return count_ == 0; }
    [[nodiscard]] Float4 sample(RandomPair random) const;
    /// Of `sample`, by solid angle.
    [[nodiscard]] float density(Float4 direction) const;

   private:
    const Rectangle* rectangles_;
    Float4 position_;
    std::array<float, most> sums_{};
    std::size_t count_ = 0;
  };

 private:
  std::vector<Rectangle> rectangles_;
};

}  // namespace pbrbake
