#include "sphere/normals.h"

namespace pbrbake {

void complete_normals(Image& image) {
  const std::span<float> values = image.values();
  for (std::size_t at = 0; at < values.size(); at += image.channels()) {
    const Float4 n = load4(&values[at]) * 2 - 1;
    values[at + 2] = 0.5F + 0.5F * unit_z(n);
  }
}

void renormalise(Image& image) {
  // Opposite 8-bit vectors cancel to within this, and what is left is their rounding.
  constexpr float least_length = 2.0F / 255;
  const std::span<float> values = image.values();
  for (std::size_t at = 0; at < values.size(); at += image.channels()) {
    const Float4 n = load4(&values[at]) * 2 - 1;
    const float length = std::sqrt(dot3(n, n));
    const Float4 unit = length > least_length ? n / length : Float4{0, 0, 1, 0};
    store3(unit * 0.5F + 0.5F, &values[at]);
  }
}

}  // namespace pbrbake
