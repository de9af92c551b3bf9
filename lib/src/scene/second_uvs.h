#pragma once

#include "scene/gltf_writer.h"
#include "scene/model.h"

namespace pbrbake {

/// For each triangle of a model, where its corners lie in a picture: from 0 to 1, with v downwards.
using CornerUvs = std::vector<std::array<std::array<float, 2>, 3>>;

/// One part's vertices once each has a single UV: its own, and then copies of those on seams.
struct SplitPart {
  /// For each vertex, the one of the part that it stands for.
  std::vector<std::uint32_t> sources;
  std::vector<double> uvs;
  std::vector<std::uint32_t> indices;
};
[[nodiscard]] SplitPart split_part(const Model& model, std::size_t part, const CornerUvs& uvs);

/// The glTF file that `model` was read from, with the data and the pictures that it uses within it.
/// Unless `uvs` is empty, they are its TEXCOORD_1, and each instance has a mesh of its own. Throws
/// as GltfFile does.
[[nodiscard]] GltfWriter gltf_with_second_uvs(const Model& model, const CornerUvs& uvs,
                                              const Context& context);

}  // namespace pbrbake
