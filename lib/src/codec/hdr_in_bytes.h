#pragma once

#include "pbrbake/io.h"
#include "platform/float4.h"

namespace pbrbake {

/// A way of keeping HDR colour in the four bytes of RGBA, where alpha is no transparency.
struct HdrInBytes {
  Transfer transfer;
  /// Takes the bytes over 255.
  Float4 (*decode)(Float4 stored);
  /// What most of its writers multiply that by.
  float usual_scale;
};

/// Null for a transfer that leaves alpha alone.
[[nodiscard]] const HdrInBytes* hdr_in_bytes(std::optional<Transfer> transfer);

/// The transfer of a format whose alpha is part of its colour. Unset for any other.
[[nodiscard]] inline std::optional<Transfer> transfer_of(TexelFormat format) {
  if (format == TexelFormat::rgbm) return Transfer::rgbm;
  return format == TexelFormat::rgbp ? std::optional(Transfer::rgbp) : std::nullopt;
}

}  // namespace pbrbake
