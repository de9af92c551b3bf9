#include "render/canvas.h"

#include "core/maths.h"
#include "core/report.h"

namespace pbrbake {

Canvas::Canvas(int width, int height, Rgb8 paper) {
  if (1LL * width * height > Context().max_texels) {
    fail(Fault::over_limit,
         "the picture would be {}x{}, which is too large.\nUse a smaller <size>.", width, height);
  }
  raster_ = blank_raster(width, height, 3);
  fill({0, 0, width, height}, paper);
}

// NOLINTNEXTLINE(readability-make-member-function-const): it gives access to write.
std::uint8_t* Canvas::pixel(int x, int y) {
  return static_cast<std::uint8_t*>(raster_.memory.get()) + y * raster_.row_values() + 3 * x;
}

void Canvas::blend(int x, int y, Rgb8 colour, double cover) {
  if (x < 0 || y < 0 || x >= raster_.width || y >= raster_.height || cover <= 0) return;
  std::uint8_t* to = pixel(x, y);
  for (int c = 0; c < 3; ++c) {
    to[c] = static_cast<std::uint8_t>(
        std::lround(to[c] + (colour.at(c) - to[c]) * std::min(cover, 1.0)));
  }
}

void Canvas::fill(Box box, Rgb8 colour) {
  for (int y = std::max(box.y, 0); y < std::min(box.y + box.height, raster_.height); ++y) {
    for (int x = std::max(box.x, 0); x < std::min(box.x + box.width, raster_.width); ++x)
      std::ranges::copy(colour, pixel(x, y));
  }
}

void Canvas::stroke(Point from, Point to, double width, Rgb8 colour) {
  const Point step = {to.x - from.x, to.y - from.y};
  const double squared = std::max(step.x * step.x + step.y * step.y, 1e-9);
  const auto first = [&](double a, double b) {
    return static_cast<int>(std::min(a, b) - width / 2) - 1;
  };
  for (int y = first(from.y, to.y); y < std::max(from.y, to.y) + width; ++y) {
    for (int x = first(from.x, to.x); x < std::max(from.x, to.x) + width; ++x) {
      const Point at = {x + 0.5 - from.x, y + 0.5 - from.y};
      const double t = std::clamp((at.x * step.x + at.y * step.y) / squared, 0.0, 1.0);
      blend(x, y, colour, (width + 1) / 2 - maths::hypot(at.x - t * step.x, at.y - t * step.y));
    }
  }
}

void Canvas::paste(const Canvas& other, int x, int y) {
  const int width = std::min(other.raster_.width, raster_.width - x);
  for (int row = 0; row < std::min(other.raster_.height, raster_.height - y); ++row) {
    std::copy_n(static_cast<const std::uint8_t*>(other.raster_.memory.get()) +
                    row * other.raster_.row_values(),
                3 * width, pixel(x, y + row));
  }
}

Encoded Canvas::encoded(std::string container) const {
  Raster raster = raster_;
  raster.container = std::move(container);
  return encode_raster(raster);
}

}  // namespace pbrbake
