#include "core/delta_e.h"

#include "core/maths.h"
#include "core/vector.h"

namespace pbrbake {

std::array<double, 3> lab_from_linear(const std::array<double, 3>& rgb) {
  const auto curved = [&](Vec3 row) {
    const double share = dot(row, {rgb[0], rgb[1], rgb[2]}) / (row.x + row.y + row.z);
    return share > 216.0 / 24389 ? maths::cbrt(share) : (share * 24389 / 27 + 16) / 116;
  };
  const double y = curved({0.2126, 0.7152, 0.0722});
  return {116 * y - 16, 500 * (curved({0.4124, 0.3576, 0.1805}) - y),
          200 * (y - curved({0.0193, 0.1192, 0.9505}))};
}

double delta_e_2000(const std::array<double, 3>& first, const std::array<double, 3>& second) {
  constexpr double degree = pi / 180;
  const auto vividness = [](double chroma) {
    return std::sqrt(maths::pow(chroma, 7) / (maths::pow(chroma, 7) + maths::pow(25, 7)));
  };
  const double stretch =
      1.5 -
      vividness((maths::hypot(first[1], first[2]) + maths::hypot(second[1], second[2])) / 2) / 2;
  const double c1 = maths::hypot(stretch * first[1], first[2]);
  const double c2 = maths::hypot(stretch * second[1], second[2]);
  const double h1 = maths::atan2(first[2], stretch * first[1]);
  const double turn = std::remainder(maths::atan2(second[2], stretch * second[1]) - h1, 2 * pi);
  const double hue = std::fmod(h1 + turn / 2 + 2 * pi, 2 * pi);
  const double chroma = (c1 + c2) / 2;
  const double off_middle = maths::pow((first[0] + second[0]) / 2 - 50, 2);
  const double t = 1 - 0.17 * maths::cos(hue - 30 * degree) + 0.24 * maths::cos(2 * hue) +
                   0.32 * maths::cos(3 * hue + 6 * degree) -
                   0.2 * maths::cos(4 * hue - 63 * degree);
  const double of_lightness =
      (second[0] - first[0]) / (1 + 0.015 * off_middle / std::sqrt(20 + off_middle));
  const double of_chroma = (c2 - c1) / (1 + 0.045 * chroma);
  const double of_hue = 2 * std::sqrt(c1 * c2) * maths::sin(turn / 2) / (1 + 0.015 * chroma * t);
  const double rotation =
      -2 * vividness(chroma) *
      maths::sin(60 * degree * maths::exp(-maths::pow((hue / degree - 275) / 25, 2)));
  return std::sqrt(of_lightness * of_lightness + of_chroma * of_chroma + of_hue * of_hue +
                   rotation * of_chroma * of_hue);
}

}  // namespace pbrbake
