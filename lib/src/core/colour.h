#pragma once

#include <cmath>
#include <cstring>
#include <functional>
#include <vector>

#include "core/maths.h"
#include "pbrbake/image.h"
#include "platform/float4.h"

namespace pbrbake {

inline double srgb_encode(double linear) {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * maths::pow(linear, 1 / 2.4) - 0.055;
}

inline double srgb_decode(double srgb) {
  return srgb <= 0.04045 ? srgb / 12.92 : maths::pow((srgb + 0.055) / 1.055, 2.4);
}

/// The linear value of each code from 0 to `range`.
inline std::vector<float> srgb_decode_table(int range) {
  std::vector<float> table(range + 1);
  for (int code = 0; code <= range; ++code) {
    table[code] = static_cast<float>(srgb_decode(static_cast<double>(code) / range));
  }
  return table;
}

inline bool has_alpha(int channels) {
  return channels % 2 == 0;
}
inline int colour_channels(int channels) {
  return channels < 3 ? 1 : 3;
}

/// A texel of any channel count as RGBA: grey is spread, and a missing alpha is 1.
inline Float4 load_rgba(const float* texel, int channels) {
  const Float4 v = load4(texel);
  const Float4 one = splat(1);
  switch (channels) {
    case 1:
      return __builtin_shufflevector(v, one, 0, 0, 0, 4);
    case 2:
      return __builtin_shufflevector(v, v, 0, 0, 0, 1);
    case 3:
      return __builtin_shufflevector(v, one, 0, 1, 2, 4);
    default:
      return v;
  }
}

inline Float4 load_rgba(const Image& image, int x, int y) {
  return load_rgba(image.texel(x, y), image.channels());
}

/// The reverse. Grey takes red.
inline void store_rgba(Float4 rgba, float* texel, int channels) {
  if (channels == 2) rgba[1] = rgba[3];
  for (int c = 0; c < channels; ++c) texel[c] = rgba[c];
}

/// An RGB or RGBA image of `change(texel)`, where each texel is given as `load_rgba` reads it.
template <int channels, typename Change = std::identity>
Image map_texels(const Image& image, Change change = {}) {
  Image result(image.width(), image.height(), channels);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const Float4 texel = change(load_rgba(image, x, y));
      std::memcpy(result.texel(x, y), &texel, channels * sizeof(float));
    }
  }
  return result;
}

}  // namespace pbrbake
