#include "codec/losses.h"

#include <algorithm>
#include <cfloat>

#include "codec/half.h"
#include "codec/hdr_in_bytes.h"
#include "core/colour.h"
#include "core/report.h"
#include "sphere/stack.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

using enum TexelFormat;

constexpr double most_change_of_light = 0.1;

void report_faintness(const TextureView& texture, TexelFormat format, const Context& context) {
  const auto [red, green, blue] = measure(texture.shape, *texture.levels.back(), context).mean;
  if (const double mean = std::max({red, green, blue}); mean > 0 && mean < least_normal_half) {
    warn(context,
         "a mean of {:.3g} is too faint for {} to hold accurately.\nPass --format rgba32f, or make "
         "the light brighter.",
         mean, name_of(format));
  }
}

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

std::vector<double> report_clipping(const TextureView& texture, Float4 ceiling,
                                    std::string_view holder, std::string_view remedy,
                                    const Context& context) {
  std::vector<double> shares;
  std::string losses;
  for (int level = 0; level < texture.count(); ++level) {
    shares.push_back(share_above(texture, level, ceiling, context));
    if (shares.back() == 0) continue;
    losses += fmt::format("{}{:.3g} %", losses.empty() ? "" : ", ", 100 * shares.back());
    if (texture.count() > 1) losses += fmt::format(" in level {}", level);
  }
  if (!losses.empty()) {
    const bool may_have_sun =
        !texture.without_lights &&
        (texture.shape != Shape::flat || texture.octahedral || texture.recipe || texture.atlas);
    warn(context, "{} holds nothing above {:g}, so light is lost: {}.\n{}{}", holder,
         float{ceiling[0]}, losses, remedy,
         may_have_sun
             ? "\nIf it is the light of a sun or of lamps, --extract-lights N of prefilter and "
               "convert keeps them as directional lights."
             : "");
  }
  return shares;
}

void report_changed_light(const TextureView& texture, const Storage& storage,
                          const EncodedTexture& encoded, const Context& context) {
  if (storage.format < astc4x4_hdr || storage.format > astc12x12_hdr) return;
  const Packing& packing = storage.gpu_format().packing;
  const int layers = std::max(texture.extent().layers, 1);
  const auto mean_of = [&](const Image& image) {
    const auto [red, green, blue] = measure(texture.shape, image, context).mean;
    return Vec3{red, green, blue};
  };
  std::pair<double, int> worst;
  for (int level = 0; level < texture.count(); ++level) {
    for (int layer = 0; layer < layers; ++layer) {
      const Image source = band_of(*texture.levels[level], layer, layers);
      const std::size_t size = encoded.levels[level].size() / layers;
      const Image stored =
          packing.unpacked(encoded.levels[level].subspan(layer * size, size), source.width(),
                           source.height(), texture.extent().pictures(level) / layers, context);
      const Vec3 before = mean_of(source);
      const Vec3 after = mean_of(stored);
      if (length(before) > 0)
        worst = std::max(worst, {length(after - before) / length(before), level});
    }
  }
  if (worst.first <= most_change_of_light) return;
  warn(context,
       "{} changes the light of level {} by {:.0f} %.\nUse smaller blocks, or take a sun out first "
       "with "
       "--extract-lights N of prefilter and convert.",
       name_of(storage.format), worst.second, 100 * worst.first);
}

std::vector<double> report_losses(const TextureView& texture, const Storage& storage,
                                  const Context& context) {
  if (storage.codec().ceiling[0] == FLT_MAX) return std::vector<double>(texture.levels.size());
  report_channels(texture, storage, context);
  const bool scaled = storage.codec().ends_at_one();
  if (!scaled) report_faintness(texture, storage.format, context);
  return report_clipping(texture, storage.codec().ceiling * storage.range_scale,
                         name_of(storage.format),
                         scaled ? "Raise --range-scale, or use a format of floats, to keep it."
                                : "Pass --format rgba32f, or make the light dimmer, to keep it.",
                         context);
}

}  // namespace pbrbake
