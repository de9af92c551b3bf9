#pragma once

#include <map>

#include "scene/model.h"

namespace pbrbake {

/// Where a triangle's corners lie in a picture, with v downwards.
using UvCorners = std::array<std::array<float, 2>, 3>;
using CornerUvs = std::vector<UvCorners>;

/// Whose light the texels of a triangle hold. `mixed` is the mean of both sides.
enum class LitSide : std::uint8_t { front, back, mixed };

inline constexpr std::uint32_t no_island = ~0U;

struct LitTriangle {
  /// The model's triangle that it is, or is a piece of.
  std::uint32_t source = 0;
  std::uint32_t part = 0;
  std::uint32_t island = no_island;
  /// Multiplies its density. With 0 it has no texels.
  float scale = 1;
  LitSide side = LitSide::front;
  /// Another triangle has the light of its other side, so each is drawn from one side only.
  bool paired = false;
};

/// A model's triangles as a lightmap holds them. Some are cut into pieces, and some are there
/// twice.
struct LitSurface {
  /// The model's vertices and triangles come first.
  Mesh mesh{};
  /// For each vertex. They may have any length.
  std::vector<std::array<float, 3>> normals{};
  /// For each vertex that a cut has added, the weights of the model's vertices.
  std::vector<std::map<std::uint32_t, double>> blends{};
  /// These two are by triangle. The UVs are within its island.
  std::vector<LitTriangle> triangles{};
  CornerUvs uvs{};
};

/// Where one use of an island lies on a page of a lightmap, from 0 to 1.
struct IslandPlace {
  std::array<float, 2> origin{};
  /// 0 if it has no texels.
  float scale = 0;
  std::uint16_t page = 0;
  std::uint8_t quarter_turns = 0;

  [[nodiscard]] std::array<float, 2> operator()(std::array<float, 2> uv) const {
    if (quarter_turns % 2 == 1) uv = {-uv[1], uv[0]};
    const float factor = quarter_turns < 2 ? scale : -scale;
    return {origin[0] + uv[0] * factor, origin[1] + uv[1] * factor};
  }
};

/// Where a model's triangles lie in its lightmap.
struct LightmapLayout {
  LitSurface surface{};
  /// The UVs are the model's own TEXCOORD_1.
  bool own_uvs = false;
  /// Of each page, in texels.
  int size = 0;
  int pages = 1;
  double texels_per_unit = 0;
  /// An island has a place for each use of its part, and this gives the first.
  std::vector<std::size_t> first_places{};
  std::vector<IslandPlace> places{};
  /// For each texel of the pages, 1 more than the place that it is kept for, or 0.
  std::vector<std::uint32_t> owners{};
  /// Pairs of triangles' sides that meet smoothly on the model, and not in the lightmap. Side k of
  /// triangle t runs from its corner k to the next, and has the number 3t + k.
  std::vector<std::array<std::uint32_t, 2>> seams{};

  /// The face is one of `surface`.
  [[nodiscard]] IslandPlace place_of(Face face) const {
    const std::uint32_t island = surface.triangles[face.triangle].island;
    return island == no_island ? IslandPlace{} : places[first_places[island] + face.use];
  }
  /// In texels, with the pages one below the other.
  [[nodiscard]] std::array<Vec3, 3> in_texels(Face face) const {
    const IslandPlace place = place_of(face);
    std::array<Vec3, 3> corners;
    for (int i = 0; i < 3; ++i) {
      const auto [u, v] = place(surface.uvs[face.triangle].at(i));
      corners.at(i) = Vec3{u, double{v} + place.page, 0} * size;
    }
    return corners;
  }
};

}  // namespace pbrbake
