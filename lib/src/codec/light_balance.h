#pragma once

#include "codec/storage.h"

namespace pbrbake {

/// Block formats keep ratios rather than sums, so a few blocks with a sun in them can change much
/// of a level's light. This encodes such blocks again, until the level has its light back. Throws
/// Error if a channel stays further off than the share `tolerance`.
void balance_light(const TextureView& texture, int level, const Storage& storage, double tolerance,
                   std::span<std::uint8_t> bytes, const Context& context);

}  // namespace pbrbake
