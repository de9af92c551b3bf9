#include "codec/losses.h"

#include <algorithm>

#include "codec/half.h"
#include "codec/hdr_in_bytes.h"
#include "core/colour.h"
#include "core/report.h"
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
    warn(context, "{} drops the alpha channel. Pass --format {} to keep it{}.", name_of(format),
         codec.ends_at_one() && !transfer_of(format) ? "bc3" : "rgba16f",
         format == bc1 ? ", or `compress --alpha-cutoff 0.5` for a cut-out" : "");
  }
  if (codec.colours == 1 && use.colour)
    warn(context, "{} keeps only red, and the texture is not grey", codec.name);
  if (codec.colours == 2 && use.blue && texture.usage != Usage::normal) {
    warn(context, "{} drops the blue channel", codec.name);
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

bool is_too_faint_for_halves(const TextureView& texture, const Context& context) {
  const double mean =
      std::ranges::max(measure(texture.shape, *texture.levels.back(), context).mean);
  return mean > 0 && mean < least_normal_half;
}

void report_losses(const TextureView& texture, const Storage& storage, const Context& context) {
  if (storage.format == rgba32f) return;
  report_channels(texture, storage, context);
  if (!storage.codec().ends_at_one() && is_too_faint_for_halves(texture, context)) {
    warn(context,
         "it is too faint for {} to hold accurately.\nPass --format rgba32f, or make the light "
         "brighter.",
         name_of(storage.format));
  }
}

}  // namespace pbrbake
