#pragma once

#include "codec/storage.h"

/// Rate-distortion optimisation: more error, for blocks that pack smaller.
namespace pbrbake {

/// Changes the encoded blocks of an image of `faces` stacked faces. Those on the rim of a face stay
/// as they are if it is to `keep_rims`.
void optimise_rate(const Image& image, int faces, bool keep_rims, const Storage& storage,
                   std::span<std::uint8_t> bytes, const Context& context);

}  // namespace pbrbake
