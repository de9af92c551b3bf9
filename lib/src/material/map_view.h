#pragma once

#include "core/parallel.h"
#include "io/raster.h"
#include "project/plane.h"
#include "scene/material.h"
#include "shading/model.h"

namespace pbrbake {

/// A map with its texels.
struct MapView {
  const Map* map = nullptr;
  /// Null for a map that is only a factor.
  std::shared_ptr<const Raster> raster{};
  /// The map only helps to judge or change the others. Its texels may have been moved to their UVs.
  bool borrowed = false;

  [[nodiscard]] Role role() const { return map->slot.role; }
  [[nodiscard]] Size size() const { return raster ? Size{raster->width, raster->height} : Size{}; }
  /// Row `y` of a grid over the picture, by nearest texels: linear, times the factor, and with a
  /// single channel in all lanes. Integer colour is taken as sRGB.
  void read(Size grid, int y, Float4* values) const;
  /// Reads every row of a grid, in parallel, and calls `use(y, values)`, which may overwrite them.
  template <typename Use>
  void for_each_row(Size grid, const Context& context, Use use) const {
    parallel_rows(context, grid.width, grid.height, [&](int first, int end) {
      std::vector<Float4> values(grid.width);
      for (int y = first; y < end; ++y) {
        read(grid, y, values.data());
        use(y, std::span(values));
      }
    });
  }
  /// As `read`, but interpolated where the grid is not the map's own.
  void read_smooth(Size grid, int y, Float4* values) const;
  /// The reverse of `read` on the map's own grid, into a copy of its raster. It leaves the texels
  /// whose value is as `before`, and returns whether there were others.
  bool write(const Raster& copy, int y, const Float4* before, const Float4* after) const;
  /// The first lane, as codes from 0 to 255.
  [[nodiscard]] Plane codes(const Context& context) const;
};

}  // namespace pbrbake
