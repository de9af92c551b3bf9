#pragma once

#include <cstdint>

#include "pbrbake/volume.h"

namespace pbrbake {

using Position = std::array<double, 3>;

struct Mesh {
  std::vector<std::array<float, 3>> vertices{};
  /// The outside of a, b, c is towards (b − a) × (c − a).
  std::vector<std::array<std::uint32_t, 3>> triangles{};
  /// Those that it was read from.
  std::vector<std::filesystem::path> files{};
};

/// The triangles of an .obj file, or of the default scene of a .gltf or .glb file with their nodes'
/// transforms. Throws Error, naming the file, if it cannot be read or has none.
[[nodiscard]] Mesh load_mesh(const std::filesystem::path& file, const Context& context = {});

struct FieldOptions {
  /// Voxels along the longest side, from 8 to 512. They are cubes.
  int size = 64;
  /// The room round the mesh, in voxels.
  int margin = 2;
  /// Within closed parts of the mesh, distances are negative.
  bool is_signed = true;
};

/// The distance from each voxel's centre to the nearest triangle, in the mesh's units.
/// Throws Error for options out of range, and for a mesh that is empty, broken or a single point.
[[nodiscard]] Volume distance_field(const Mesh& mesh, const FieldOptions& options,
                                    const Context& context = {});

}  // namespace pbrbake
