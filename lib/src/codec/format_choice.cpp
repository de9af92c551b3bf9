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

FormatChoice choice_for(const FormatNeeds& needs) {
  if (needs.beyond_halves) return {rgba32f, {rgba32f, rgba32f}};
  if (needs.floats) {
    const TexelFormat desktop = needs.alpha ? rgba16f : needs.negative ? bc6h_signed : bc6h;
    return {desktop, {desktop, needs.negative ? rgba16f : astc4x4_hdr}};
  }
  if (needs.inward_normals) return {bc7, {bc7, astc4x4}};
  if (needs.alpha) return {bc3, {bc7, astc4x4}};
  if (needs.usage == Usage::normal) return {bc5, {bc5, astc4x4}};
  if (needs.usage == Usage::colour) return {bc1, {bc7, astc6x6}};
  return needs.colour ? FormatChoice{bc1, {bc7, astc5x5}} : FormatChoice{bc4, {bc4, astc6x6}};
}

}  // namespace

void FormatNeeds::add(const FormatNeeds& other) {
  usage = other.usage;
  for (const auto need :
       {&FormatNeeds::alpha, &FormatNeeds::colour, &FormatNeeds::negative, &FormatNeeds::floats,
        &FormatNeeds::beyond_halves, &FormatNeeds::inward_normals})
    this->*need |= other.*need;
}

FormatNeeds needs_of(const Texture& texture, const EncodeOptions& options, bool is_light,
                     const Context& context) {
  const TextureView view(texture);
  const ChannelUse use = channel_use(*view.levels.front());
  FormatNeeds needs{view.usage, use.alpha, use.colour, !options.clip && is_signed(view)};
  needs.floats = !options.range_scale && (is_light || needs.negative || exceeds(view, 1, context));
  needs.beyond_halves = needs.floats && !options.clip &&
                        (exceeds(view, max_half, context) || least_value(view) < -max_half);
  needs.inward_normals =
      !needs.floats && view.usage == Usage::normal && has_inward_normals(*view.levels.front());
  return needs;
}

TexelFormat format_for_needs(const FormatNeeds& needs, const EncodeOptions& options,
                             std::optional<Target> target) {
  const FormatChoice choice = choice_for(needs);
  if (target) return choice.for_target.at(static_cast<std::size_t>(*target));
  return options.range_scale && choice.usual != bc3 ? bc1 : choice.usual;
}

void choose_format(EncodeOptions& options, const Texture& texture, std::optional<Target> target,
                   const Context& context, bool is_light) {
  options.keep_sign = true;
  if (!options.format) {
    options.format =
        format_for_needs(needs_of(texture, options, is_light, context), options, target);
  }
}

}  // namespace pbrbake
