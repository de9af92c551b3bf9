#include "io/formats/env_faces.h"

#include <algorithm>
#include <cmath>

#include "codec/hdr_in_bytes.h"
#include "codec/packed_texels.h"
#include "core/colour.h"
#include "core/maths.h"
#include "core/report.h"
#include "io/formats/formats.h"

namespace pbrbake {
namespace {

/// The nearest code of a value from 0 to 1, by a gamma of 2.2.
class GammaCodes {
 public:
  GammaCodes() {
    for (int code = 0; code < 255; ++code)
      limits_[code] = static_cast<float>(maths::pow((code + 0.5) / 255, 2.2));
    limits_.back() = 2;
    for (std::size_t step = 0; step < first_.size(); ++step) {
      const float root = static_cast<float>(step) / steps;
      first_[step] = static_cast<std::uint8_t>(
          std::ranges::lower_bound(limits_, root * root * 0.999F) - limits_.begin());
    }
  }

  /// `root` is its square root.
  std::uint8_t operator()(float value, float root) const {
    const std::uint8_t code = first_[static_cast<std::size_t>(root * steps)];
    return value > limits_[code] ? code + 1 : code;
  }

 private:
  /// No step of the root holds two limits.
  static constexpr int steps = 1024;

  /// Where each code ends.
  std::array<float, 256> limits_{};
  /// The least code in each step of the root.
  std::array<std::uint8_t, steps + 1> first_{};
};

}  // namespace

std::string face_as_png(const Image& faces, int face) {
  static const GammaCodes gamma_code;
  const int size = faces.width();
  const Raster raster = blank_raster(size, size, 4);
  std::uint8_t* code = raster.data();
  for (int y = size - 1; y >= 0; --y) {
    for (int x = 0; x < size; ++x) {
      const Float4 value = max4(load_rgba(faces, x, face * size + y), Float4{});
      const float divisor = std::clamp(std::floor(max_rgbd / max3(value)), 1.0F, 255.0F);
      const Float4 scaled = saturate(value * (divisor / 255));
      const Float4 roots = sqrt4(scaled);
      for (int c = 0; c < 3; ++c) *code++ = gamma_code(scaled[c], roots[c]);
      *code++ = static_cast<std::uint8_t>(divisor);
    }
  }
  return png_from_raster(raster);
}

void decode_face(const Image& rgbd, Image& faces, int face) {
  const int size = faces.width();
  if (rgbd.width() != size || rgbd.height() != size)
    fail(Fault::damaged, "a face does not have the size of its level");
  const auto decode = hdr_in_bytes(Transfer::rgbd)->decode;
  for (int y = 0; y < size; ++y) {
    for (int x = 0; x < size; ++x)
      store3(decode(load_rgba(rgbd, x, size - 1 - y)), faces.texel(x, face * size + y));
  }
}

}  // namespace pbrbake
