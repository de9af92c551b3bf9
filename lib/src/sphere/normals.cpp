#include "sphere/normals.h"

#include "core/maths.h"

namespace pbrbake {

bool can_be_normals(const Image& image) {
  constexpr float slack = 0.1F;
  int seen = 0;
  int too_long = 0;
  int not_unit = 0;
  bool has_blue = false;
  // Odd steps do not keep to one colour of a chequered pattern.
  for (int y = 0; y < image.height() && image.channels() >= 3; y += image.height() / 256 | 1) {
    for (int x = 0; x < image.width(); x += image.width() / 256 | 1) {
      const Float4 texel = load4(image.texel(x, y));
      if (max3(texel) == 0) continue;
      const Float4 n = texel * 2 - 1;
      ++seen;
      too_long += maths::hypot(n[0], n[1]) > 1 + slack / 2 ? 1 : 0;
      not_unit += std::abs(std::sqrt(dot3(n, n)) - 1) > slack || n[2] < -slack ? 1 : 0;
      has_blue |= texel[2] != 0;
    }
  }
  return seen > 0 && 50 * too_long <= seen && (!has_blue || 4 * not_unit <= seen);
}

bool has_inward_normals(const Image& image) {
  std::size_t seen = 0;
  std::size_t unit = 0;
  std::size_t inward = 0;
  bool has_blue = false;
  const std::span<const float> values = image.values();
  for (std::size_t at = 0; at < values.size() && image.channels() >= 3; at += image.channels()) {
    const Float4 n = load4(&values[at]) * 2 - 1;
    const bool is_unit = std::abs(dot3(n, n) - 1) < 0.25F;
    // Black, white or grey may lie between the charts of a model.
    seen += is_unit || max3(n) + max3(-n) > 0.02F ? 1 : 0;
    unit += is_unit ? 1 : 0;
    inward += is_unit && n[2] < -0.1F ? 1 : 0;
    has_blue |= n[2] > -1;
  }
  // A baker's stray rays leave a few in any map.
  return has_blue && 200 * inward > unit && 4 * unit > 3 * seen;
}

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
