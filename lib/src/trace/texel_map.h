#pragma once

#include "trace/denoise.h"

namespace pbrbake {

/// Where a texel lies on the model.
struct TexelSite {
  enum class State : std::uint8_t {
    empty,
    /// Nobody can see it: it is inside a solid, or something lies close above it.
    covered,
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
  /// It is open, though its middle is covered.
  bool on_rim = false;
  /// To the right, and downwards.
  std::array<Link, 2> links{};
};

/// Where the texels of a lightmap lie, row by row. It refers to the geometry.
class TexelMap {
 public:
  TexelMap(const LevelGeometry& geometry, int width, int height)
      : geometry_(geometry),
        width_(width),
        height_(height),
        sites_(static_cast<std::size_t>(width) * height) {}

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] int count() const { return width_ * height_; }
  [[nodiscard]] TexelSite& operator[](int texel) { return sites_[texel]; }
  [[nodiscard]] const TexelSite& operator[](int texel) const { return sites_[texel]; }

  /// Texels are linked if both are open, and lie side by side on the model.
  [[nodiscard]] TexelSite::Link link_between(int first, int second) const;
  /// Sets all `links`, and returns its rows and its columns. Those refer to it.
  [[nodiscard]] std::vector<TexelLines> linked_lines(const Context& context);

  /// Calls `use` with each of the up to eight texels round one.
  void for_neighbours(int texel, const auto& use) const {
    const int x = texel % width_;
    const int y = texel / width_;
    for (int row = std::max(y - 1, 0); row <= std::min(y + 1, height_ - 1); ++row) {
      for (int column = std::max(x - 1, 0); column <= std::min(x + 1, width_ - 1); ++column) {
        if (row != y || column != x) use(row * width_ + column);
      }
    }
  }

 private:
  const LevelGeometry& geometry_;
  int width_;
  int height_;
  std::vector<TexelSite> sites_;
};

}  // namespace pbrbake
