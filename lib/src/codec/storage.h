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
  /// As in EncodeOptions.
  float rdo = 0;
  /// As in HdrSearch.
  float peak_weight = 1;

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

/// What the choice of a format goes by.
struct FormatNeeds {
  Usage usage = Usage::colour;
  bool alpha = false;
  bool colour = false;
  bool negative = false;
  /// It is light, or has values beyond 0 to 1.
  bool floats = false;
  bool beyond_halves = false;
  bool inward_normals = false;

  /// Makes these the needs of both textures together.
  void add(const FormatNeeds& other);
};

/// `is_light` says that its colour needs floats even if it stays below 1.
[[nodiscard]] FormatNeeds needs_of(const Texture& texture, const EncodeOptions& options,
                                   bool is_light, const Context& context);
[[nodiscard]] TexelFormat format_for_needs(const FormatNeeds& needs, const EncodeOptions& options,
                                           std::optional<Target> target);

/// Sets the format, if it is unset, to the block format that suits the texture.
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

/// Room for the levels of a texture, zeroed.
[[nodiscard]] EncodedTexture blank_levels(const Extent& extent, const Storage& storage);
/// A level of a texture that is still being encoded.
inline std::span<std::uint8_t> bytes_to_fill(EncodedTexture& texture, int level) {
  const auto bytes = texture.levels.at(level);
  return {const_cast<std::uint8_t*>(bytes.data()), bytes.size()};
}

[[nodiscard]] EncodedTexture encode_levels(const TextureView& texture, const Storage& storage,
                                           const Context& context);

}  // namespace pbrbake
