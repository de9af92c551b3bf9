#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <string>

#include "pbrbake/context.h"

namespace pbrbake {

struct GltfEdits {
  /// By JSON pointer. A factor with an alpha keeps that.
  std::map<std::string, std::array<float, 3>> colours{};
  /// By index, the new content of embedded images, in the formats that they have.
  std::map<std::size_t, std::string> images{};
};

/// A .gltf or .glb file with these changes, and with all else as it was. Throws Error with the
/// cause alone.
[[nodiscard]] std::string edited_gltf(const std::filesystem::path& file, const GltfEdits& edits,
                                      const Context& context);

}  // namespace pbrbake
