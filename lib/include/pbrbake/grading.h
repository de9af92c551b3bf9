#pragma once

#include <filesystem>
#include <vector>

#include "pbrbake/io.h"

/// Colour grading by depth. docs/grading.md has the shader.
namespace pbrbake {

/// Up to four colour tables of 16³, for as many ranges of depth. They take and give the display's
/// values, which are sRGB-encoded.
struct GradingVolume {
  /// A 256×16 RGB strip for each layer, from near to far. Red grows to the right within each
  /// square, green downwards, and blue from square to square.
  std::vector<Image> layers{};
  GradingDepths depths{};
};

/// The strip that changes nothing.
[[nodiscard]] Image neutral_strip();

/// Stacks the tables in .cube files, strips, and volumes that `save` wrote. Without `depths`, those
/// of a volume are kept. Throws Error, naming the file, for one that is none of those.
[[nodiscard]] GradingVolume load_grading(const Inputs& files, const GradingDepths& depths = {},
                                         const Context& context = {});

/// Writes a 16×16×64 volume as .dds or .ktx2, and as any other container a 256×64 strip. The last
/// layer is repeated to make four. An unset format is rgba8, except in .exr.
Saved save(const std::filesystem::path& file, const GradingVolume& volume,
           const SaveOptions& options = {}, const Context& context = {});

/// Grades a picture of linear colour as the shader would. `depth` may have any size, and its first
/// channel times `depth_scale` is the depth.
[[nodiscard]] Image apply_grading(const GradingVolume& volume, const Image& picture,
                                  const Image& depth, double depth_scale = 1,
                                  const Context& context = {});

}  // namespace pbrbake
