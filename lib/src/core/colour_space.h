#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include "core/vector.h"

namespace pbrbake {

/// x and y of red, green, blue and white.
using Primaries = std::array<float, 8>;

/// Takes linear RGB to Rec. 709's, with white adapted by Bradford's method. XYZ keeps its colours.
/// Unset for Rec. 709 itself, for Radiance's near copy of it, and for numbers that mean nothing.
[[nodiscard]] std::optional<Mat3> rec709_from(const Primaries& primaries);

/// How stored values rise with light.
struct ToneCurve {
  enum class Kind { power, srgb, bt709, pq, hlg };
  Kind kind = Kind::power;
  double gamma = 1;

  bool operator==(const ToneCurve&) const = default;

  /// White is 1, which PQ has at 203 nits. HLG still needs `hlg_display_gain`. A negative value
  /// keeps its sign.
  [[nodiscard]] double decode(double stored) const;
};

inline constexpr ToneCurve linear_curve{};
inline constexpr ToneCurve srgb_curve{ToneCurve::Kind::srgb};

/// What a display of 1000 nits multiplies HLG's scene light by, for a white of 1 at 203 nits.
[[nodiscard]] double hlg_display_gain(Vec3 scene_light);

/// What a file says about its colours. Whatever it does not say is unset.
struct ColourSpace {
  std::optional<ToneCurve> curve{};
  std::optional<Mat3> to_rec709{};
  /// Black and white are the codes 16 and 235, as in video.
  bool narrow = false;
  /// What the file calls a space that pbrbake does not know.
  std::string unknown{};

  [[nodiscard]] bool is_srgb() const {
    return curve.value_or(srgb_curve) == srgb_curve && !to_rec709 && !narrow && unknown.empty();
  }
  [[nodiscard]] bool is_hdr() const { return curve && curve->kind >= ToneCurve::Kind::pq; }
};

/// By the numbers of ITU-T H.273, which PNG's cICP has.
[[nodiscard]] ColourSpace space_of_code_points(int primaries, int transfer, bool narrow);
/// By the numbers of the Khronos Data Format Specification, which KTX2 has.
[[nodiscard]] ColourSpace space_of_khronos(int primaries, int transfer);
/// By an ID of the Color Interop Forum, such as "lin_ap1_scene".
[[nodiscard]] ColourSpace space_of_interop_id(std::string_view id);

}  // namespace pbrbake
