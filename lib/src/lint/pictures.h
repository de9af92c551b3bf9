#pragma once

#include "lint/rule.h"

namespace pbrbake {

inline constexpr int preview_side = 256;

struct MapPreview {
  int width = 0;
  int height = 0;
  /// A small JPEG of the map.
  std::string picture{};
  struct Overlay {
    Mark mark;
    std::string png;
  };
  /// By the names of the rules that found faults in it.
  std::map<std::string, Overlay> overlays{};
  /// Of the used texels' values from 0 to 255, in even bins that add up to 1.
  std::vector<float> histogram{};
};

/// Okabe and Ito's blue, orange, reddish purple and bluish green, which stay apart in every common
/// kind of colour blindness. By Mark.
inline constexpr std::array<std::array<std::uint8_t, 3>, 5> mark_colours = {
    {{}, {0, 114, 178}, {230, 159, 0}, {204, 121, 167}, {0, 158, 115}}};

/// A Mark for each texel of a map.
[[nodiscard]] Plane marks_of(const MapView& view, const std::vector<const Verdict*>& verdicts);

/// The map in pale grey, with its marks in colour.
[[nodiscard]] Raster overlay(const MapView& view, const Plane& marks);

[[nodiscard]] MapPreview preview_of(const MapView& view, const Plane& used);
/// As small as the preview.
[[nodiscard]] MapPreview::Overlay small_overlay(const Verdict& verdict);

}  // namespace pbrbake
