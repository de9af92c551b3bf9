#pragma once

#include "io/raster.h"
#include "scene/material.h"

namespace pbrbake {

/// What a picture proved to be.
struct Settled {
  /// None is a guess.
  std::vector<Map> maps{};
  /// Why there are none, if that is worth a word.
  std::string reason{};
  /// The map is there, but says nothing without a material's file.
  bool unknown = false;
};

/// Checks a map's role against its texels. What a material's file or the user says is believed.
[[nodiscard]] Settled settle(const Map& map, const Raster& raster, const Material& material);

}  // namespace pbrbake
