// Which block format suits a texture.

#include <algorithm>

#include "codec/losses.h"
#include "sphere/statistics.h"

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
                        bool has_range_scale = false) {
  const TextureView view(texture);
  const Image& base = *view.levels.front();
  const ChannelUse use = channel_use(base);
  if (!has_range_scale && std::ranges::max(measure(view.shape, base, context).max) > 1)
    return {bc6h, {use.alpha ? rgba16f : bc6h, astc4x4_hdr}};
  if (use.alpha) return {bc3, {bc7, astc4x4}};
  if (view.usage == Usage::normal) return {bc5, {bc5, astc4x4}};
  if (view.usage == Usage::colour) return {bc1, {bc7, astc6x6}};
  return use.colour ? FormatChoice{bc1, {bc7, astc5x5}} : FormatChoice{bc4, {bc4, astc6x6}};
}

}  // namespace

TexelFormat suitable_block_format(const Texture& texture, const Context& context) {
  return choice_for(texture, context).usual;
}

TexelFormat format_for_target(const Texture& texture, Target target, const Context& context) {
  return choice_for(texture, context).for_target.at(static_cast<std::size_t>(target));
}

void choose_format(EncodeOptions& options, const Texture& texture, std::optional<Target> target,
                   const Context& context) {
  if (options.format) return;
  const FormatChoice choice = choice_for(texture, context, target && options.range_scale);
  options.format = target ? choice.for_target.at(static_cast<std::size_t>(*target)) : choice.usual;
}

}  // namespace pbrbake
