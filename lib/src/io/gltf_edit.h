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
  /// Where the result goes, as a full path.
  std::filesystem::path copy{};
  /// Gives the full path of the copy of a file that the model uses, which is a picture or a buffer.
  std::function<std::filesystem::path(const std::filesystem::path& file, bool is_picture)>
      copy_of{};
};

/// A .gltf or .glb file with these changes, which refers to the copies of the files that it uses
/// and to no others. If that changes nothing, it has the same bytes. Throws Error with the
/// cause alone.
[[nodiscard]] std::string edited_gltf(const std::filesystem::path& file, const GltfEdits& edits,
                                      const Context& context);

}  // namespace pbrbake
