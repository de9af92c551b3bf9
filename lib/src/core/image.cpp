#include "pbrbake/image.h"

#include <algorithm>
#include <utility>

#include "core/report.h"
#include "platform/memory.h"

namespace pbrbake {

Image::Image(int width, int height, int channels)
    : width_(width), height_(height), channels_(channels) {
  if (width < 1 || height < 1 || channels < 1 || channels > 4) {
    fail(Fault::unsuitable_input, "an image of {}x{} texels and {} channels is not possible", width,
         height, channels);
  }
  if (std::size_t{1} * width * height > std::size_t{1} << 40) throw std::bad_alloc();
  // The spare floats let any texel be loaded as a Float4.
  values_ = allocate_zeroed<float>(offset(0, height) + 3);
}

Image::Image(const Image& other) {
  if (!other.values_) return;
  *this = Image(other.width_, other.height_, other.channels_);
  std::copy(other.values().begin(), other.values().end(), values_.get());
}

Image::Image(Image&& other) noexcept {
  *this = std::move(other);
}

Image& Image::operator=(const Image& other) {
  if (this != &other) *this = Image(other);
  return *this;
}

Image& Image::operator=(Image&& other) noexcept {
  width_ = std::exchange(other.width_, 0);
  height_ = std::exchange(other.height_, 0);
  channels_ = std::exchange(other.channels_, 0);
  values_ = std::move(other.values_);
  return *this;
}

}  // namespace pbrbake
