#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "platform/float4.h"

namespace pbrbake {

/// An ICC profile, as Little CMS reads it.
struct Profile {
  /// Turns stored RGB into linear Rec. 709, in place and on any thread. Alpha stays. It is empty
  /// for a profile that stands for sRGB.
  std::function<void(std::span<Float4>)> to_light{};
  /// A colour's light is the sum of that of its three channels.
  bool additive = false;
  /// As in PNG's cICP. They say more than the rest of a profile, which ends at white.
  std::string code_points{};
};

/// Little CMS is loaded on the first call. Throws Error, with the cause alone, for a profile that
/// is damaged or is not of RGB or grey.
[[nodiscard]] Profile open_profile(std::string_view content);

}  // namespace pbrbake
