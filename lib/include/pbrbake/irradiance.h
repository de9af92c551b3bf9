#pragma once

#include <array>
#include <optional>
#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/environment.h"
#include "pbrbake/prefilter.h"

/// Diffuse light. All of it is irradiance over π: what a white matte surface reflects.
namespace pbrbake {

/// RGB factors of polynomials in the unit normal. The first nine are 1, y, z, x, yx, yz, 3z² − 1,
/// zx and x² − y², and docs/lighting.md has the rest.
struct Harmonics {
  std::vector<std::array<double, 3>> coefficients{};  ///< 9 or 25.
  /// The width of the window that has been applied, if one has and that is known.
  std::optional<double> window{};
};

struct HarmonicsOptions {
  /// 9 or 25.
  int count = 9;
  /// Band l is scaled by sinc⁴(πl / window), which trades contrast for less ringing. Unset is none.
  std::optional<double> window{};
  /// Narrows the window, as little as it takes, if any normal would get negative light.
  bool never_negative = true;
  Adjustment adjustment{};
};

/// Throws Error for options out of range, and for a source with negative or non-finite texels.
[[nodiscard]] Harmonics irradiance_harmonics(const Environment& source,
                                             const HarmonicsOptions& options,
                                             const Context& context = {});

/// The light for a normal, which need not have unit length.
[[nodiscard]] std::array<double, 3> evaluate(const Harmonics& harmonics,
                                             const std::array<double, 3>& normal);

/// The options with which `prefilter` makes a diffuse cube: one level, convolved with the cosine.
[[nodiscard]] PrefilterOptions diffuse_cube_options();

}  // namespace pbrbake
