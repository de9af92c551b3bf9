#pragma once

#include <string_view>
#include <vector>

#include "codec/storage.h"

/// What a format cannot hold of a texture, in warnings.
namespace pbrbake {

struct ChannelUse {
  bool alpha = false;   ///< Not all is opaque.
  bool colour = false;  ///< Not all is grey.
  bool blue = false;    ///< Not all blue is 0.
};

[[nodiscard]] ChannelUse channel_use(const Image& image);

/// Returns the share of each level's light that lies above `ceiling`. `holder` names the format,
/// and `remedy` is a sentence.
std::vector<double> report_clipping(const TextureView& texture, Float4 ceiling,
                                    std::string_view holder, std::string_view remedy,
                                    const Context& context);

/// HDR ASTC keeps ratios and not sums, so a block that holds a sun can change much of a sky's
/// light.
void report_changed_light(const TextureView& texture, const Storage& storage,
                          const EncodedTexture& encoded, const Context& context);

/// Clipping, faintness and dropped channels. Returns the same as `report_clipping`.
std::vector<double> report_losses(const TextureView& texture, const Storage& storage,
                                  const Context& context);

}  // namespace pbrbake
