#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "shading/model.h"

namespace pbrbake {

/// Two numbers from 0 up to 1.
using RandomPair = std::array<float, 2>;

/// Chris Wellons's lowbias32.
inline std::uint32_t mixed_bits(std::uint32_t x) {
  x = (x ^ x >> 16) * 0x7FEB352DU;
  x = (x ^ x >> 15) * 0x846CA68BU;
  return x ^ x >> 16;
}

inline float fraction_of(std::uint32_t bits) {
  return static_cast<float>(bits >> 8) * 0x1p-24F;
}

/// A point of Sobol's sequence in eight dimensions, with its bits reversed.
using SobolPoint = std::array<std::uint32_t, 8>;

/// The point of each power of two. The polynomials and first numbers are Joe and Kuo's (2008).
inline constexpr auto sobol_columns = [] {
  constexpr SobolPoint polynomials = {1, 3, 7, 11, 13, 19, 25, 37};
  std::array<SobolPoint, 32> columns = {{{1, 1, 1, 1, 1, 1, 1, 1},
                                         {2, 0, 3, 3, 2, 2, 3, 2},
                                         {4, 0, 0, 4, 4, 6, 5, 5},
                                         {8, 0, 0, 0, 0, 12, 11, 10},
                                         {16, 0, 0, 0, 0, 0, 0, 17}}};
  for (int bit = 5; bit < 32; ++bit) columns[bit][0] = 1U << bit;
  for (int axis = 1; axis < 8; ++axis) {
    const int degree = 31 - std::countl_zero(polynomials[axis]);
    for (int bit = degree; bit < 32; ++bit) {
      columns[bit][axis] = columns[bit - degree][axis] << degree;
      for (int back = 1; back <= degree; ++back) {
        columns[bit][axis] ^=
            (polynomials[axis] >> (degree - back) & 1) * columns[bit - back][axis];
      }
    }
  }
  return columns;
}();

/// The random numbers of one path. Over the paths of one seed, each pair is a shuffled and
/// scrambled Sobol sequence of its own: Burley, "Practical Hash-based Owen Scrambling" (2020).
class Sequence {
 public:
  Sequence(std::uint32_t seed, std::uint32_t path)
      : seed_(mixed_bits(seed + 1)), reversed_path_(reversed(path)) {
    for (; path != 0; path &= path - 1) {
      const SobolPoint& column = sobol_columns[std::countr_zero(path)];
      for (std::size_t i = 0; i < column.size(); ++i) turns_[i] ^= column[i];
    }
  }

  void skip() { seed_ = mixed_bits(seed_ + 0x9E3779B9U); }

  /// For a side path. However many numbers that takes, this one moves on by one pair.
  Sequence branch() {
    skip();
    Sequence other = *this;
    other.seed_ = ~seed_;
    return other;
  }

  RandomPair next() {
    skip();
    const std::uint32_t index = reversed(scrambled(reversed_path_, seed_));
    // Sobol's second dimension is the product with Pascal's triangle, modulo 2.
    std::uint32_t second = index ^ index >> 16;
    second ^= (second & 0xFF00FF00U) >> 8;
    second ^= (second & 0xF0F0F0F0U) >> 4;
    second ^= (second & 0xCCCCCCCCU) >> 2;
    second ^= (second & 0xAAAAAAAAU) >> 1;
    return scrambled_pair(index, second);
  }

  /// For the direction in which the path goes on. The first four come from one sequence, so that
  /// paths which start alike go on differently.
  RandomPair next_turn() {
    if (used_ == turns_.size()) return next();
    skip();
    used_ += 2;
    return scrambled_pair(turns_[used_ - 2], turns_[used_ - 1]);
  }

 private:
  [[nodiscard]] RandomPair scrambled_pair(std::uint32_t first, std::uint32_t second) const {
    return {fraction_of(reversed(scrambled(first, mixed_bits(seed_ ^ 1)))),
            fraction_of(reversed(scrambled(second, mixed_bits(seed_ ^ 2))))};
  }

  static std::uint32_t reversed(std::uint32_t x) {
    x = __builtin_bswap32(x);
    x = (x & 0x0F0F0F0FU) << 4 | (x >> 4 & 0x0F0F0F0FU);
    x = (x & 0x33333333U) << 2 | (x >> 2 & 0x33333333U);
    return (x & 0x55555555U) << 1 | (x >> 1 & 0x55555555U);
  }

  /// Each bit is changed by those below it alone. The constants are Nathan Vegdahl's.
  static std::uint32_t scrambled(std::uint32_t x, std::uint32_t seed) {
    x ^= x * 0x3D20ADEAU;
    x = (x + seed) * (seed >> 16 | 1);
    x ^= x * 0x05526C56U;
    return x ^ x * 0x53A22864U;
  }

  std::uint32_t seed_;
  std::uint32_t reversed_path_;
  SobolPoint turns_{};
  std::size_t used_ = 0;
};

/// Even over the unit disc, by Shirley and Chiu's concentric map. Its angles are small enough for
/// short series.
inline RandomPair on_disc(RandomPair random) {
  const float a = 2 * random[0] - 1;
  const float b = 2 * random[1] - 1;
  // An index, since a branch would be foreseen only half the time.
  const std::size_t larger = std::abs(a) > std::abs(b) ? 0 : 1;
  const RandomPair square{a, b};
  const float radius = square[larger];
  if (radius == 0) return {0, 0};
  const float angle = 0.78539816F * square[1 - larger] / radius;
  const float s = angle * angle;
  const float sine = angle * (1 + s * (-1.0F / 6 + s * (1.0F / 120 - s / 5040)));
  const float cosine = 1 + s * (-0.5F + s * (1.0F / 24 + s * (-1.0F / 720 + s / 40320)));
  const RandomPair turned{radius * cosine, radius * sine};
  return {turned[larger], turned[1 - larger]};
}

/// The vector with these coordinates across a unit axis and along it. The frame is that of Duff and
/// others (2017).
inline Float4 about_axis(Float4 axis, float x, float y, float along) {
  const float sign = std::copysign(1.0F, axis[2]);
  const float a = -1 / (sign + axis[2]);
  const float b = axis[0] * axis[1] * a;
  return Float4{1 + sign * axis[0] * axis[0] * a, sign * b, -sign * axis[0], 0} * x +
         Float4{b, sign + axis[1] * axis[1] * a, -axis[1], 0} * y + axis * along;
}

/// With the density cos θ/π.
inline Float4 cosine_direction(Float4 normal, RandomPair random) {
  const auto [x, y] = on_disc(random);
  return about_axis(normal, x, y, std::sqrt(std::max(1 - x * x - y * y, 1e-8F)));
}

/// Even over the sphere.
inline Float4 sphere_direction(RandomPair random) {
  const auto [x, y] = on_disc(random);
  const float squared = std::min(x * x + y * y, 1.0F);
  const float scale = 2 * std::sqrt(1 - squared);
  return Float4{x * scale, 1 - 2 * squared, y * scale, 0};
}

/// Even over a triangle: the weights of its second and third corners.
inline RandomPair on_triangle(RandomPair random) {
  const float root = std::sqrt(random[0]);
  return {root * (1 - random[1]), root * random[1]};
}

inline float sum_before(std::span<const float> sums, std::size_t index) {
  const std::size_t back = std::min<std::size_t>(index, 1);
  return sums[index - back] * static_cast<float>(static_cast<int>(back));
}

/// Picks among items by their rising running sums, which end at 1. `random` becomes where it fell
/// within that item's share, so that it can be used again.
inline std::size_t pick(std::span<const float> sums, float& random) {
  // A binary search without branches.
  std::size_t index = 0;
  for (std::size_t count = sums.size(); count > 1; count -= count / 2)
    index += count / 2 * static_cast<std::size_t>(sums[index + count / 2 - 1] <= random);
  const float before = sum_before(sums, index);
  random = std::min((random - before) / (sums[index] - before), 0.99999994F);
  return index;
}

/// The chance that `pick` gives an index.
inline float chance_of(std::span<const float> sums, std::size_t index) {
  return sums[index] - sum_before(sums, index);
}

/// Turns weights into what `pick` takes, and returns their total.
inline double make_running_sums(std::span<float> weights) {
  double total = 0;
  for (const float weight : weights) total += weight;
  double sum = 0;
  for (float& weight : weights) {
    sum += weight;
    weight = total > 0 ? static_cast<float>(sum / total) : 1;
  }
  return total;
}

}  // namespace pbrbake
