#pragma once

#include <deque>
#include <string_view>

#include "platform/float4.h"
#include "sphere/levels.h"
#include "sphere/spill.h"

/// Keeping the light that lies above what a format holds.
namespace pbrbake {

/// A level whose light was moved keeps each channel within this share.
inline constexpr double light_tolerance = 0.02;

struct Ceiling {
  float most;
  /// The name of the format.
  std::string_view holder;
  /// A phrase that says what would hold more.
  std::string_view floats;
};

/// A texture without values above a ceiling. It refers to the levels that did not have to change.
struct FittedTexture {
  TextureView view;
  /// For each level, as in Saved.
  std::vector<double> light_lost{};
  std::vector<double> light_moved{};
  /// The most that any channel of any layer has lost.
  double worst_lost = 0;
  std::deque<Image> changed{};
  /// Set if a level cannot keep its light. The rest then means nothing.
  std::optional<std::pair<int, Spill>> failure{};
};

/// Whether any colour is above `ceiling`.
[[nodiscard]] bool exceeds(const TextureView& texture, float ceiling, const Context& context);

/// Moves the light above the ceiling to the nearest texels that have room. Values that are no light
/// cannot move. With `clip`, it changes nothing and only measures what the format will cut off.
[[nodiscard]] FittedTexture fit_under(const TextureView& texture, Float4 ceiling, bool clip,
                                      const Context& context);

/// Throws Error, naming the choices, if the texture did not fit. With `clip`, it warns of the loss.
void report_fit(const FittedTexture& fitted, const Ceiling& ceiling, bool clip,
                const Context& context);

}  // namespace pbrbake
