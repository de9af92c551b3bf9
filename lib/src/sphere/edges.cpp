#include "sphere/edges.h"

#include <algorithm>

#include "core/option_ranges.h"
#include "sphere/cube.h"

namespace pbrbake {
namespace {

struct Side {
  int face;
  int dx;
  int dy;
};

/// Each edge once, from one of its faces. Bands overlap near corners, so the order shows, and it is
/// ModifiedCubemapgen's.
constexpr std::array<Side, 12> edges = {{{0, -1, 0},
                                         {0, 1, 0},
                                         {0, 0, -1},
                                         {0, 0, 1},
                                         {1, -1, 0},
                                         {1, 1, 0},
                                         {1, 0, -1},
                                         {1, 0, 1},
                                         {4, 0, -1},
                                         {4, 0, 1},
                                         {5, 0, -1},
                                         {5, 0, 1}}};

float* texel_of(Image& faces, const CubeTexel& at) {
  return faces.texel(at.x, at.face * faces.width() + at.y);
}

void average(Image& faces, const std::vector<CubeTexel>& texels) {
  for (int c = 0; c < faces.channels(); ++c) {
    double sum = 0;
    for (const CubeTexel& at : texels) sum += texel_of(faces, at)[c];
    for (const CubeTexel& at : texels)
      texel_of(faces, at)[c] = static_cast<float>(sum / static_cast<double>(texels.size()));
  }
}

/// Spreads the change of a texel on an edge, but not in a corner, into its face.
void spread(Image& faces, CubeTexel at, Float4 before, Edge edge, int width) {
  const int last = faces.width() - 1;
  const int dx = at.x == 0 ? 1 : at.x == last ? -1 : 0;
  const int dy = at.y == 0 ? 1 : at.y == last ? -1 : 0;
  const bool pulls = edge == Edge::linear_pull || edge == Edge::hermite_pull;
  const bool linear = edge == Edge::linear_pull || edge == Edge::linear_average;
  const Float4 mean = load4(texel_of(faces, at));
  for (int k = 1; k < width; ++k) {
    const float f = static_cast<float>(width - k) / static_cast<float>(width);
    float* texel = texel_of(faces, {at.face, at.x + k * dx, at.y + k * dy});
    const Float4 change =
        (mean - (pulls ? before : load4(texel))) * (linear ? f : (3 - 2 * f) * f * f);
    for (int c = 0; c < faces.channels(); ++c) texel[c] += change[c];
  }
}

}  // namespace

void check_edge_width(Edge edge, int width) {
  check_range("<edge-width>", width, {1, 4096});
  if (width > 1 && !has_width(edge)) {
    fail(Fault::bad_option, "<edge-width> is for the pulls and the averages, not for <edge={}>",
         name_of(edge));
  }
}

void join_faces_of_light(Image& faces, Edge edge, int width) {
  join_faces(faces, edge, width);
  if (has_width(edge))
    std::ranges::replace_if(faces.values(), [](float value) { return value < 0; }, 0.0F);
}

void join_faces(Image& faces, Edge edge, int width) {
  const int size = faces.width();
  const int last = size - 1;
  if (edge == Edge::none || (edge == Edge::bent && size > 1)) return;
  if (size == 1) {
    average(faces, {{0}, {1}, {2}, {3}, {4}, {5}});
    return;
  }
  for (int corner = 0; corner < 8; ++corner) {
    const CubeTexel at{corner / 4, corner % 2 * last, corner / 2 % 2 * last};
    average(faces, {at, across_edge(at, at.x == 0 ? -1 : 1, 0, size),
                    across_edge(at, 0, at.y == 0 ? -1 : 1, size)});
  }
  width = has_width(edge) ? std::min(width, size / 2) : 1;
  for (const auto [face, dx, dy] : edges) {
    for (int along = 1; along < last; ++along) {
      const CubeTexel own{face, dx == 0 ? along : (dx + 1) / 2 * last,
                          dy == 0 ? along : (dy + 1) / 2 * last};
      const CubeTexel twin = across_edge(own, dx, dy, size);
      const std::array before = {load4(texel_of(faces, own)), load4(texel_of(faces, twin))};
      average(faces, {own, twin});
      spread(faces, own, before[0], edge, width);
      spread(faces, twin, before[1], edge, width);
    }
  }
}

}  // namespace pbrbake
