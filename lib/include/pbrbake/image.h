#pragma once

#include <cstddef>
#include <memory>
#include <span>

namespace pbrbake {

/// A rectangle of float texels, row 0 on top, channels interleaved.
/// One to four channels mean grey, grey and alpha, RGB, and RGBA.
/// Colour is never multiplied by alpha, which often holds something else. A file that stores it
/// multiplied is converted as it is read or written.
class Image {
 public:
  Image() = default;
  /// A black image. Throws Error for an empty size or a channel count outside 1..4.
  Image(int width, int height, int channels = 3);
  Image(const Image& other);
  Image(Image&& other) noexcept;
  Image& operator=(const Image& other);
  Image& operator=(Image&& other) noexcept;
  ~Image() = default;

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] int channels() const { return channels_; }

  /// The first channel of a texel. Coordinates are not checked.
  [[nodiscard]] float* texel(int x, int y) { return values_.get() + offset(x, y); }
  [[nodiscard]] const float* texel(int x, int y) const { return values_.get() + offset(x, y); }

  [[nodiscard]] std::span<float> values() { return {values_.get(), offset(0, height_)}; }
  [[nodiscard]] std::span<const float> values() const {
    return {values_.get(), offset(0, height_)};
  }

 private:
  [[nodiscard]] std::size_t offset(int x, int y) const {
    return (static_cast<std::size_t>(y) * static_cast<std::size_t>(width_) +
            static_cast<std::size_t>(x)) *
           static_cast<std::size_t>(channels_);
  }

  int width_ = 0;
  int height_ = 0;
  int channels_ = 0;
  std::shared_ptr<float> values_;  // Never shared: the type only hides how it is freed.
};

}  // namespace pbrbake
