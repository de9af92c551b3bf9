#pragma once

#include "lint/rule.h"
#include "pbrbake/image.h"

namespace pbrbake {

/// The rules that previews go by: those on ranges, and `metallic-not-binary`.
[[nodiscard]] std::vector<const Rule*> previewed_rules();

/// What those rules find in a material.
struct RangeFaults {
  std::vector<Finding> findings{};
  /// For the albedo's range view and the specular's: the shares of the texels under each of its own
  /// that are too dark, that are too bright or between ranges, and that are too dark for a metal.
  /// Unset if there are none.
  std::array<std::optional<Image>, 2> shares{};
  /// The rules that are waived for it, or do not apply to it.
  std::set<std::string_view> excused{};
};

/// Judges every texel, as lint does. No side of a picture of shares is above `largest_side`.
[[nodiscard]] RangeFaults find_range_faults(const LoadedMaterial& loaded, const Settings& settings,
                                            int largest_side, const Context& context);

}  // namespace pbrbake
