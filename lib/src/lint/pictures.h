#pragma once

#include "lint/rule.h"

namespace pbrbake {

struct MapPreview {
  int width = 0;
  int height = 0;
  /// A small JPEG of the map, and a PNG with its faults marked if it has any.
  std::string picture{};
  std::string overlay{};
  /// Of the used texels' values from 0 to 255, in even bins that add up to 1.
  std::vector<float> histogram{};
};

/// Okabe and Ito's blue, orange and reddish purple, which stay apart in every common kind of colour
/// blindness. By Mark.
inline constexpr std::array<std::array<std::uint8_t, 3>, 4> mark_colours = {
    {{}, {0, 114, 178}, {230, 159, 0}, {204, 121, 167}}};

/// A Mark for each texel of a map.
[[nodiscard]] Plane marks_of(const MapView& view, const std::vector<const Verdict*>& verdicts);

/// The map in pale grey, with its marks in colour.
[[nodiscard]] Raster overlay(const MapView& view, const Plane& marks);

/// `marks` may be unset.
[[nodiscard]] MapPreview preview_of(const MapView& view, const Plane& used,
                                    const std::optional<Plane>& marks);

}  // namespace pbrbake
