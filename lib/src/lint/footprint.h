#pragma once

#include "project/plane.h"
#include "scene/material.h"

namespace pbrbake {

/// What a picture costs.
struct GpuFootprint {
  /// As in Source.
  std::string part;
  /// In its file.
  Size size;
  /// On a GPU, with its mips.
  double bytes = 0;
};

/// That of a picture, or those of the pictures within a glTF file. Of PNG, JPEG and TGA it reads
/// only the header. Throws Error with the cause alone.
[[nodiscard]] std::vector<GpuFootprint> footprints_of(const std::filesystem::path& file,
                                                      const Context& context);

}  // namespace pbrbake
