#include "codec/losses.h"

#include <algorithm>

#include "codec/half.h"
#include "codec/hdr_in_bytes.h"
#include "core/colour.h"
#include "core/report.h"
#include "sphere/normals.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

using enum TexelFormat;

void report_channels(const TextureView& texture, const Storage& storage, const Context& context) {
  const TexelFormat format = storage.format;
  const Image& base = *texture.levels.front();
  const Codec& codec = storage.codec();
  if ((codec.keeps_alpha || !has_alpha(base.channels())) && codec.colours == 3) return;
  const ChannelUse use = channel_use(base);
  if (use.alpha) {
    warn(context, "alpha-dropped", "{} drops the alpha channel.\nPass <format={}> to keep it{}.",
         name_of(format), codec.ends_at_one() && !transfer_of(format) ? "bc3" : "rgba16f",
         format == bc1 ? phrase(", or for a cut-out give `compress` <alpha-cutoff=0.5>") : "");
  }
  if (codec.colours == 1 && use.colour) {
    warn(context, "channel-dropped", "{} keeps only red, and the texture is not grey",
         name_of(format));
  }
  if (codec.colours == 2 && use.blue &&
      (texture.usage != Usage::normal || has_inward_normals(base))) {
    warn(context, "channel-dropped", "{} drops the blue channel", codec.name);
  }
}

}  // namespace

ChannelUse channel_use(const Image& image) {
  ChannelUse use;
  const std::span<const float> values = image.values();
  for (std::size_t at = 0; at < values.size(); at += image.channels()) {
    const Float4 texel = load_rgba(&values[at], image.channels());
    use.alpha |= texel[3] < 1;
    use.colour |= texel[0] != texel[1] || texel[0] != texel[2];
    use.blue |= texel[2] != 0;
  }
  return use;
}

float least_value(const TextureView& texture) {
  float least = 0;
  for (const Image* level : texture.levels) {
    for (const float value : level->values()) least = value < least ? value : least;
  }
  return least;
}

bool is_signed(const TextureView& texture) {
  constexpr float rounding = 0.5F / 255;
  if (least_value(texture) == 0) return false;
  double negative = 0;
  double all = 0;
  for (const float value : texture.levels.front()->values()) {
    negative += std::max(-value, 0.0F);
    all += std::abs(value);
  }
  return negative > 0.05 * all ||
         (texture.usage == Usage::data && least_value(texture) < -rounding);
}

bool is_too_faint_for_halves(const TextureView& texture, const Context& context) {
  const double mean =
      std::ranges::max(measure(texture.shape, *texture.levels.back(), context).mean);
  return mean > 0 && mean < least_normal_half && least_value(texture) > -least_normal_half;
}

void report_losses(const TextureView& texture, const Storage& storage, const Context& context) {
  if (storage.format == rgba32f) return;
  report_channels(texture, storage, context);
  if (!storage.codec().ends_at_one() && is_too_faint_for_halves(texture, context)) {
    warn(context, "too-faint",
         "it is too faint for {} to hold accurately.\nPass <format=rgba32f>, or make the light "
         "brighter.",
         name_of(storage.format));
  }
}

}  // namespace pbrbake
