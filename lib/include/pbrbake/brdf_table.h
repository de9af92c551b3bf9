#pragma once

#include <array>
#include <string_view>

#include "pbrbake/context.h"
#include "pbrbake/names.h"
#include "pbrbake/texture.h"

namespace pbrbake {

enum class Brdf {
  ggx,    ///< With height-correlated Smith masking. Rows are perceptual roughness.
  blinn,  ///< F·(n + 2)/8π·(N·H)ⁿ with n = 2^(10s + 1). Rows are the smoothness s.
  /// Sheen, by perceptual roughness. Red is the share that it reflects, and blue what the glTF
  /// Sample Renderer multiplies its cube by. docs/lighting.md defines all three channels.
  charlie,
};
template <>
struct Names<Brdf> {
  static constexpr auto all = std::to_array<std::string_view>({"ggx", "blinn", "charlie"});
};

struct BrdfTableOptions {
  Brdf brdf = Brdf::ggx;
  /// From 1 to 4096.
  int size = 128;
};

/// The split sum's second half, with Schlick's Fresnel term: GGX or Blinn reflects F0·red + green
/// of an even white light. N·V grows to the right, and roughness or smoothness downwards, each from
/// 0 to 1 and taken at texel centres. Throws Error for a size out of range.
[[nodiscard]] Texture brdf_table(const BrdfTableOptions& options, const Context& context = {});

}  // namespace pbrbake
