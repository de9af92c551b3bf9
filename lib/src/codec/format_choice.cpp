// Which block format suits a texture.

#include "codec/half.h"
#include "codec/losses.h"
#include "sphere/normals.h"

namespace pbrbake {
namespace {

using enum TexelFormat;

struct FormatChoice {
  /// For scripts that name no target.
  TexelFormat usual;
  /// In the order of Target.
  std::array<TexelFormat, 2> for_target;
};

FormatChoice choice_for(const Texture& texture, const Context& context,
                        const EncodeOptions& options, bool is_light) {
  const TextureView view(texture);
  const ChannelUse use = channel_use(*view.levels.front());
  const bool negative = !options.clip && is_signed(view);
  if (!options.range_scale && (is_light || negative || exceeds(view, 1, context))) {
    if (!options.clip && (exceeds(view, max_half, context) || least_value(view) < -max_half))
      return {rgba32f, {rgba32f, rgba32f}};
    const TexelFormat desktop = use.alpha ? rgba16f : negative ? bc6h_signed : bc6h;
    return {desktop, {desktop, negative ? rgba16f : astc4x4_hdr}};
  }
  if (view.usage == Usage::normal && has_inward_normals(*view.levels.front()))
    return {bc7, {bc7, astc4x4}};
  if (use.alpha) return {bc3, {bc7, astc4x4}};
  if (view.usage == Usage::normal) return {bc5, {bc5, astc4x4}};
  if (view.usage == Usage::colour) return {bc1, {bc7, astc6x6}};
  return use.colour ? FormatChoice{bc1, {bc7, astc5x5}} : FormatChoice{bc4, {bc4, astc6x6}};
}

}  // namespace

void choose_format(EncodeOptions& options, const Texture& texture, std::optional<Target> target,
                   const Context& context, bool is_light) {
  options.keep_sign = true;
  if (options.format) return;
  const FormatChoice choice = choice_for(texture, context, options, is_light);
  options.format = target ? choice.for_target.at(static_cast<std::size_t>(*target)) : choice.usual;
  if (!target && options.range_scale && options.format != bc3) options.format = bc1;
}

}  // namespace pbrbake
