#pragma once

#include <map>
#include <string>

#include "core/input_file.h"
#include "pbrbake/image.h"

namespace pbrbake {

/// What a picture tells viewers and paint programs about its colours and which way is up. Engines
/// ignore all of it.
struct PictureTags {
  /// ICC.
  std::string profile{};
  /// PNG's cICP, sRGB, gAMA and cHRM, by those names.
  std::map<std::string, std::string, std::less<>> chunks{};
  /// As EXIF and TIFF number it, from 1 for upright to 8.
  int orientation = 1;

  /// The profile, if it is for a picture of so many channels. One for inks never is.
  [[nodiscard]] std::string profile_for(int channels) const {
    constexpr std::size_t space_at = 16;
    const bool fits = profile.size() > space_at &&
                      profile.compare(space_at, 4, channels < 3 ? "GRAY" : "RGB ") == 0;
    return fits ? profile : "";
  }
  [[nodiscard]] bool has_colour() const { return !profile.empty() || !chunks.empty(); }
};

/// A larger one counts as damaged.
inline constexpr std::size_t most_profile_bytes = std::size_t{16} << 20;

/// 1 if the data does not say, or is damaged.
[[nodiscard]] int exif_orientation(Bytes exif);
/// EXIF data that says nothing else.
[[nodiscard]] std::string exif_with(int orientation);

[[nodiscard]] Image upright(const Image& stored, int orientation, const Context& context);

}  // namespace pbrbake
