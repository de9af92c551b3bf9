#pragma once

#include "trace/geometry.h"
#include "trace/sequence.h"

/// The kinds of light, and how each is sampled.
namespace pbrbake {

struct LightSample {
  Float4 direction{};
  /// Radiance over the density, before shadows. It is 0 if there is no light.
  Float4 light{};
  float distance = HUGE_VALF;
  /// By solid angle. It is infinite for a lamp, which no ray can find by itself.
  float density = HUGE_VALF;
};

/// How far a shadow ray may go without meeting the surface that it is aimed at, with this cosine.
inline float short_of(float distance, float cosine) {
  return std::max(distance * (1 - 2e-6F / cosine), 0.0F);
}

/// A sky as a cube, which can be read without trigonometry.
class SkyLight {
 public:
  /// A black sky.
  SkyLight() = default;
  explicit SkyLight(const Cubemap& cube);

  [[nodiscard]] bool is_black() const { return black_; }
  /// False if it is so even that sampling it would gain nothing.
  [[nodiscard]] bool is_sampled() const { return !rows_.empty(); }
  /// Only the direction, as most are in shadow and then need no more.
  [[nodiscard]] Float4 sample(RandomPair random) const;
  /// The radiance from a unit direction, with the density of `sample` in the last lane.
  [[nodiscard]] Float4 at(Float4 direction) const;

 private:
  [[nodiscard]] std::span<const float> columns_of(std::size_t row) const {
    return std::span(columns_).subspan(row * size_, size_);
  }

  int size_ = 1;
  /// With the chance of each in its last lane.
  std::vector<Float4> texels_;
  bool black_ = true;
  /// Running sums over all faces' rows, and within each.
  std::vector<float> rows_;
  std::vector<float> columns_;
  /// For even steps of a random number, what those sums pick at the start of each.
  std::vector<std::uint16_t> guide_of_rows_;
  std::vector<std::uint16_t> guides_of_columns_;
};

/// The triangles that give off light. It refers to the geometry.
class Emitters {
 public:
  explicit Emitters(const LevelGeometry& geometry);

  [[nodiscard]] bool empty() const { return faces_.empty(); }
  [[nodiscard]] LightSample sample(Float4 position, RandomPair random) const;
  /// The density with which `sample` gives the point that a ray has hit on an emitter.
  [[nodiscard]] float density(const LevelGeometry::Hit& hit, Float4 ray) const;

 private:
  const LevelGeometry& geometry_;
  /// In rising order.
  std::vector<Face> faces_;
  std::vector<float> areas_;
  std::vector<float> sums_;
};

}  // namespace pbrbake
