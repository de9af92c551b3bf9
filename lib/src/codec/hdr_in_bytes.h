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

}  // namespace pbrbake
