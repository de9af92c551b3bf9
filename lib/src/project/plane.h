#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "platform/memory.h"

namespace pbrbake {

struct Size {
  int width = 1;
  int height = 1;

  bool operator==(const Size&) const = default;
  [[nodiscard]] std::size_t texels() const { return static_cast<std::size_t>(width) * height; }
};

/// The smallest size that holds both.
inline Size larger(Size a, Size b) {
  return {std::max(a.width, b.width), std::max(a.height, b.height)};
}

/// The texel of `to` under the centre of texel `index` of `from`, along one axis.
inline int nearest_index(int index, int from, int to) {
  return from == to ? index : static_cast<int>((2LL * index + 1) * to / (2LL * from));
}

/// As std::count, but with sums that are narrow enough to be vectorised well.
inline int count_of(std::span<const std::uint8_t> bytes, std::uint8_t value) {
  constexpr std::size_t run = 240;
  int count = 0;
  for (std::size_t first = 0; first < bytes.size(); first += run) {
    std::uint8_t part = 0;
    for (const std::uint8_t byte : bytes.subspan(first, std::min(run, bytes.size() - first)))
      part = static_cast<std::uint8_t>(part + (byte == value ? 1 : 0));
    count += part;
  }
  return count;
}

/// One byte for each texel. Copies share them.
class Plane {
 public:
  explicit Plane(Size size = {}, std::uint8_t value = 0)
      : size_(size), bytes_(allocate_zeroed<std::uint8_t>(size.texels())) {
    if (value != 0) std::fill_n(bytes_.get(), size.texels(), value);
  }

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] std::span<std::uint8_t> all() const { return {bytes_.get(), size_.texels()}; }
  [[nodiscard]] std::uint8_t* row(int y) const {
    return bytes_.get() + static_cast<std::size_t>(y) * size_.width;
  }
  /// The byte under a texel of another grid over the same picture.
  [[nodiscard]] std::uint8_t at(Size grid, int x, int y) const {
    return row(
        nearest_index(y, grid.height, size_.height))[nearest_index(x, grid.width, size_.width)];
  }

  [[nodiscard]] Plane resized(Size size) const {
    if (size == size_) return *this;
    if (size_ == Size{}) return Plane(size, *row(0));
    Plane result(size);
    std::vector<int> columns(size.width);
    for (int x = 0; x < size.width; ++x) columns[x] = nearest_index(x, size.width, size_.width);
    for (int y = 0; y < size.height; ++y) {
      const std::uint8_t* from = row(nearest_index(y, size.height, size_.height));
      std::ranges::transform(columns, result.row(y), [from](int x) { return from[x]; });
    }
    return result;
  }

 private:
  Size size_;
  std::shared_ptr<std::uint8_t> bytes_;
};

}  // namespace pbrbake
