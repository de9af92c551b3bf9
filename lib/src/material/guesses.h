#pragma once

#include "material/loader.h"

namespace pbrbake {

/// What a picture proved to be.
struct Settled {
  /// The maps that the picture really is. Their roles are no longer guesses.
  std::vector<Map> maps{};
  /// Why `maps` is empty, if the user should be told.
  std::string reason{};
  /// The map exists, but its values mean nothing without the material's file.
  bool unknown = false;
  /// The picture was no F0, but might be, and then the albedo is rightly black.
  bool may_hide_metal = false;
};

/// Checks a map's role against its texels. What a material's file or the user says is believed.
/// `loaded` has the maps that come before this one.
[[nodiscard]] Settled settle(const Map& map, const Raster& raster, const LoadedMaterial& loaded);

}  // namespace pbrbake
