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

std::string face_as_png(const Image& faces, int face) {
  const int size = faces.width();
  const Raster raster = blank_raster(size, size, 4);
  std::uint8_t* code = raster.data();
  for (int y = size - 1; y >= 0; --y) {
    for (int x = 0; x < size; ++x) {
      const Float4 value = max4(load_rgba(faces, x, face * size + y), Float4{});
      const float divisor = std::clamp(std::floor(max_rgbd / max3(value)), 1.0F, 255.0F);
      const Float4 scaled = saturate(value * (divisor / 255));
      for (int c = 0; c < 3; ++c) {
        *code++ = static_cast<std::uint8_t>(
            std::lrint(255 * maths::pow(scaled[c], static_cast<float>(1 / 2.2))));
      }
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
