#pragma once

#include <span>

#include "codec/storage.h"

/// Coverage is the share of a cut-out's texels that pass the alpha test. Averaging pulls alpha
/// towards its mean, so plain mips make grass vanish and fences solid.
namespace pbrbake {

/// Enough to keep an 8-bit alpha on its side of the cut-off, whether the test is > or ≥.
inline constexpr float least_coverage_margin = 1.0F / 255;

[[nodiscard]] double coverage(const Image& image, float cutoff);

/// Lets the texels of most alpha pass, as near to `share` of them as can be, and leaves none within
/// `margin` of the cut-off. Alphas keep their order, and 0 stays 0. The image must have alpha.
[[nodiscard]] Image with_coverage(Image image, float cutoff, double share,
                                  float margin = least_coverage_margin);

/// As `Codec::encode`, with alpha changed until the decoded texels have this coverage. With
/// `may_stay`, the image is first tried as it is. Returns the coverage that it reached.
double encode_with_coverage(const Image& image, int faces, const Storage& storage, double share,
                            bool may_stay, std::span<std::uint8_t> bytes, const Context& context);

}  // namespace pbrbake
