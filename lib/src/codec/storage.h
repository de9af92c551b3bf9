#pragma once

#include <optional>

#include "codec/ceiling.h"
#include "codec/texel_formats.h"
#include "pbrbake/encode.h"
#include "platform/float4.h"
#include "sphere/levels.h"

namespace pbrbake {

/// EncodeOptions with every choice made.
struct Storage {
  TexelFormat format = TexelFormat::rgba16f;
  Quality quality = Quality::standard;
  bool srgb = false;
  float range_scale = 1;
  std::optional<float> alpha_cutoff{};
  /// BC1 is to keep the relative error of radiance low, rather than the error of its codes. This is
  /// the radiance, over the range scale, below which errors stop mattering more.
  std::optional<float> radiance_floor{};
  std::optional<float> keep_coverage{};
  /// The range scale is ours to choose, and may grow to hold the light.
  bool scale_may_grow = false;
  /// Set if blocks are to keep the sum of each level's light, within this share.
  std::optional<double> light_tolerance{};
  /// Halves keep negative values.
  bool keeps_sign = false;

  [[nodiscard]] const GpuFormat& gpu_format() const {
    return *find_gpu_format(format, srgb, alpha_cutoff.has_value());
  }
  [[nodiscard]] const Codec& codec() const { return *gpu_format().packing.codec; }
  [[nodiscard]] Float4 scaled(Float4 texel) const {
    return texel / Float4{range_scale, range_scale, range_scale, 1};
  }
};

/// Throws Error for an option that is out of range or means nothing to the format.
void check_encoding(const EncodeOptions& options);

/// Sets the format, if it is unset, to the block format that suits the texture. `is_light` says
/// that its colour needs floats even if it stays below 1.
void choose_format(EncodeOptions& options, const Texture& texture, std::optional<Target> target,
                   const Context& context, bool is_light = false);

/// An unset format is rgba16f, or rgba32f if halves cannot hold the texture.
[[nodiscard]] Storage choose_storage(const TextureView& texture, const EncodeOptions& options,
                                     const Context& context);

/// `fit_under` the ceiling of `storage`, whose range scale may grow for that, and which then also
/// says how well blocks must keep the light. `floats` is as in Ceiling. If it is empty, a --format
/// is named.
[[nodiscard]] FittedTexture fit_to(Storage& storage, const TextureView& texture, bool clip,
                                   std::string_view floats, const Context& context);

/// The public `encode`, for a view.
[[nodiscard]] EncodedTexture encode(const TextureView& view, const EncodeOptions& options,
                                    const Context& context);

[[nodiscard]] EncodedTexture encode_levels(const TextureView& texture, const Storage& storage,
                                           const Context& context);

}  // namespace pbrbake
