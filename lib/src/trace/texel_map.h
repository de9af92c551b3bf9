#pragma once

#include "trace/geometry.h"

namespace pbrbake {

/// The light of one texel.
struct LitTexel {
  /// Irradiance over π. Until it is denoised, the last lane has the variance of its luminance.
  Float4 light{};
  /// The sum of its directions, each times its luminance. Until it is denoised, the last lane has
  /// the variance of the light in all three channels.
  Float4 pull{};

  LitTexel operator+(const LitTexel& other) const {
    return {light + other.light, pull + other.pull};
  }
  LitTexel operator-(const LitTexel& other) const {
    return {light - other.light, pull - other.pull};
  }
  LitTexel operator*(float scale) const { return {light * scale, pull * scale}; }
};

/// Where a texel lies on the model.
struct TexelSite {
  enum class State : std::uint8_t {
    empty,
    /// It is inside a solid.
    hidden,
    /// It is black, and may be inside a solid.
    doubtful,
    open
  };
  /// To the next texel.
  enum class Link : std::uint8_t { none, walled, open };

  /// A point of it, lifted clear of the surface's own bumps.
  std::array<float, 3> position{};
  /// Its side, in the model's units.
  float size = 0;
  std::array<float, 3> normal{};
  State state = State::empty;
  /// To the right, and downwards.
  std::array<Link, 2> links{};
};

/// Where the texels of a lightmap lie, row by row. It refers to the geometry.
class TexelMap {
 public:
  TexelMap(const LevelGeometry& geometry, int size)
      : geometry_(geometry), size_(size), sites_(static_cast<std::size_t>(size) * size) {}

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int count() const { return size_ * size_; }
  [[nodiscard]] TexelSite& operator[](int texel) { return sites_[texel]; }
  [[nodiscard]] const TexelSite& operator[](int texel) const { return sites_[texel]; }

  /// Texels are linked if both are open, and lie side by side on the model.
  [[nodiscard]] TexelSite::Link link_between(int first, int second) const;
  /// The corners of a dark room look like the inside of a solid. This makes a hidden texel doubtful
  /// if no wall parts it from one that is.
  void spread_doubt();
  /// Sets all `links`.
  void link_all(const Context& context);

  /// Calls `use` with each of the up to eight texels round one.
  void for_neighbours(int texel, const auto& use) const {
    const int x = texel % size_;
    const int y = texel / size_;
    for (int row = std::max(y - 1, 0); row <= std::min(y + 1, size_ - 1); ++row) {
      for (int column = std::max(x - 1, 0); column <= std::min(x + 1, size_ - 1); ++column) {
        if (row != y || column != x) use(row * size_ + column);
      }
    }
  }

 private:
  [[nodiscard]] TexelSite::Link link_of_places(const TexelSite& a, const TexelSite& b) const;

  const LevelGeometry& geometry_;
  int size_;
  std::vector<TexelSite> sites_;
};

}  // namespace pbrbake
