#include "sphere/cube_sampler.h"

#include <algorithm>

#include "core/maths.h"
#include "sphere/cube.h"

namespace pbrbake {
namespace {

int major_axis(Float4 direction) {
  const Float4 extent = abs4(direction);
  if (extent[0] >= extent[1] && extent[0] >= extent[2]) return 0;
  return extent[1] >= extent[2] ? 1 : 2;
}

/// A texel up to one step outside a face. A corner is the mean of the three that meet there.
Float4 border_texel(const Cubemap& cube, int face, int x, int y) {
  const int last = cube.size() - 1;
  const CubeTexel inside{face, std::clamp(x, 0, last), std::clamp(y, 0, last)};
  const auto read = [&](int dx, int dy) {
    const CubeTexel at = dx == 0 && dy == 0 ? inside : across_edge(inside, dx, dy, cube.size());
    return load4(cube.texel(at.face, at.x, at.y));
  };
  const int dx = x - inside.x;
  const int dy = y - inside.y;
  return dx != 0 && dy != 0 ? (read(0, 0) + read(dx, 0) + read(0, dy)) / 3 : read(dx, dy);
}

}  // namespace

Image bordered_faces(const Cubemap& cube) {
  const int side = cube.size() + 2;
  Image faces(side, face_count * side);
  for (int row = 0; row < faces.height(); ++row) {
    for (int x = 0; x < side; ++x)
      store3(border_texel(cube, row / side, x - 1, row % side - 1), faces.texel(x, row));
  }
  return faces;
}

CubeSampler::CubeSampler(const std::vector<Cubemap>& levels) {
  for (const Cubemap& cube : levels) levels_.push_back(bordered_faces(cube));
}

Float4 CubeSampler::at(Float4 direction, float lod) const {
  const int axis = major_axis(direction);
  const int face = 2 * axis + (direction[axis] > 0 ? 0 : 1);
  const Float4 on_face = direction / std::abs(direction[axis]);
  // With the arguments in this order, a NaN is clamped to −1 and still reads a valid texel.
  const auto along = [&](Vec3 side) {
    return std::min(1.0F, std::max(-1.0F, dot3(on_face, to_float4(side)))) / 2 + 0.5F;
  };
  const float u = along(face_frames[face].x);
  const float v = along(face_frames[face].y);
  const auto bilinear = [&](const Image& faces) {
    const float x = u * static_cast<float>(faces.width() - 2) + 0.5F;
    const float y = v * static_cast<float>(faces.width() - 2) + 0.5F;
    const auto left = static_cast<int>(x);
    const auto top = static_cast<int>(y);
    const auto row = [&](int down) {
      const float* texel = faces.texel(left, face * faces.width() + top + down);
      return load4(texel) + (load4(texel + 3) - load4(texel)) * (x - static_cast<float>(left));
    };
    const Float4 upper = row(0);
    return upper + (row(1) - upper) * (y - static_cast<float>(top));
  };
  lod = std::min(static_cast<float>(levels_.size() - 1), std::max(0.0F, lod));
  const auto sharper = static_cast<std::size_t>(lod);
  const float blend = lod - static_cast<float>(sharper);
  const Float4 light = bilinear(levels_[sharper]);
  return blend > 0 ? light + (bilinear(levels_[sharper + 1]) - light) * blend : light;
}

Float4 stretch_direction(Float4 direction, int size, float lod) {
  Float4 moved = direction * std::max(1 - maths::exp2(lod) / static_cast<float>(size), 0.0F);
  const int axis = major_axis(direction);
  moved[axis] = direction[axis];
  return moved;
}

}  // namespace pbrbake
