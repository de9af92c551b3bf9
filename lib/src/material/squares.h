#pragma once

#include "material/chart.h"

namespace pbrbake {

/// An area of one colour that could be a patch of a chart.
struct FlatSquare {
  Point2 centre;
  double side;
};

/// Those that are at least a few texels wide. Colours count as one if they differ by less than
/// `tolerance`, a share of the brightness.
[[nodiscard]] std::vector<FlatSquare> find_squares(const Image& picture, float tolerance);

/// Each set of squares that lie on one lattice, as pairs of a place on it and a centre.
[[nodiscard]] std::vector<std::vector<std::array<Point2, 2>>> find_lattices(
    const std::vector<FlatSquare>& squares);

}  // namespace pbrbake
