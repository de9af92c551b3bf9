#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "pbrbake/context.h"

namespace pbrbake {

/// A new texture for a material.
struct GltfTexture {
  /// The full path of its picture. If that is empty, `content` is embedded.
  std::filesystem::path file{};
  std::string content{};
  /// The use of a texture whose sampler, UV set and transform it takes. It may be empty.
  std::string like{};
};

/// Places in the file are JSON pointers.
struct GltfEdits {
  /// These go before anything is set.
  std::set<std::string> removed{};
  /// One number is written as a scalar. Three leave a colour's alpha as it is.
  std::map<std::string, std::vector<float>> factors{};
  std::map<std::string, GltfTexture> textures{};
  /// By the index of a material and then by any name: full paths, which its `extras` get as URIs.
  std::map<std::size_t, std::map<std::string, std::filesystem::path>> mips{};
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
