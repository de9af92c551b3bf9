#pragma once

#include <string_view>
#include <vector>

#include "core/input_file.h"

namespace pbrbake {

/// A part of a JPEG file's header.
struct JpegSegment {
  int marker = 0;
  Bytes data;
};

/// Those before the first scan, or before any damage.
[[nodiscard]] std::vector<JpegSegment> jpeg_segments(Bytes content);

}  // namespace pbrbake
