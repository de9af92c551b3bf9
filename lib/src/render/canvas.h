#pragma once

#include <array>

#include "io/raster.h"

namespace pbrbake {

/// Display values.
using Rgb8 = std::array<std::uint8_t, 3>;

constexpr Rgb8 grey(int code) {
  const auto byte = static_cast<std::uint8_t>(code);
  return {byte, byte, byte};
}

struct Box {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
};

struct Point {
  double x = 0;
  double y = 0;
};

/// An 8-bit RGB picture to draw on. What falls outside it is left out.
class Canvas {
 public:
  Canvas(int width, int height, Rgb8 paper);

  void blend(int x, int y, Rgb8 colour, double cover);
  void fill(Box box, Rgb8 colour);
  /// An anti-aliased line with round ends. One of no length is a disc.
  void stroke(Point from, Point to, double width, Rgb8 colour);
  void paste(const Canvas& other, int x, int y);

  [[nodiscard]] std::uint8_t* pixel(int x, int y);
  /// As a file of "png", "jpeg" or "tga".
  [[nodiscard]] Encoded encoded(std::string container) const;
  /// Linear.
  [[nodiscard]] Image image(const Context& context) const {
    return to_image(raster_, true, context);
  }

 private:
  Raster raster_;
};

}  // namespace pbrbake
