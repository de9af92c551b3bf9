#pragma once

#include "codec/storage.h"

/// What a format cannot hold of a texture, in warnings.
namespace pbrbake {

struct ChannelUse {
  bool alpha = false;   ///< Not all is opaque.
  bool colour = false;  ///< Not all is grey.
  bool blue = false;    ///< Not all blue is 0.
};

[[nodiscard]] ChannelUse channel_use(const Image& image);

/// Of any channel and level, or 0 if none is negative.
[[nodiscard]] float least_value(const TextureView& texture);

/// Whether the negative values mean something. In colour, a few small ones come from ringing or
/// from a wider gamut.
[[nodiscard]] bool is_signed(const TextureView& texture);

/// Whether its mean is so low that halves would lose its precision.
[[nodiscard]] bool is_too_faint_for_halves(const TextureView& texture, const Context& context);

/// Warns of the channels and the precision that a format which the user chose drops.
void report_losses(const TextureView& texture, const Storage& storage, const Context& context);

}  // namespace pbrbake
