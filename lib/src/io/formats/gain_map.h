#pragma once

#include <array>
#include <optional>

#include "io/decoded.h"

namespace pbrbake {

/// A second JPEG within a JPEG, which says how much brighter each texel really is.
struct GainMap {
  /// From the map's first byte to the end of the file, as long as that is open.
  Bytes jpeg;
  struct Channel {
    /// The gains of the codes 0 and 255.
    double least_stops = 0;
    double most_stops = 1;
    double gamma = 1;
    /// Added to the base before the gain, and taken from the result.
    double base_offset = 1.0 / 64;
    double result_offset = 1.0 / 64;
  };
  std::array<Channel, 3> channels{};
  /// Apple's: the gain rises from 1 in proportion to the code's linear value, and not by stops.
  bool apple = false;
  /// The decoded `jpeg`, from 0 to 1.
  Image codes{};
};

/// Unset if the base picture is all that there is, or is the HDR one. Warns of a map that the file
/// announces but that cannot be used.
[[nodiscard]] std::optional<GainMap> find_gain_map(Bytes content, const Context& context);

/// Replaces a decoded JPEG by the linear picture with the whole gain.
void apply_gain_map(const GainMap& map, Decoded& base, const Context& context);

}  // namespace pbrbake
