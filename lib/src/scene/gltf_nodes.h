#pragma once

#include "scene/gltf_file.h"
#include "scene/mesh_file.h"
#include "scene/transform.h"

namespace pbrbake {

inline Vec3 vector_at(std::span<const double> values, std::size_t first) {
  return {values[first], values[first + 1], values[first + 2]};
}

/// Where the nodes of a glTF file's default scene are, before any animation. All calls throw as
/// GltfFile does.
class GltfNodes {
 public:
  explicit GltfNodes(GltfFile& gltf);

  /// The nodes of the scene that KHR_node_visibility does not hide. A file without scenes has none.
  [[nodiscard]] const std::vector<std::size_t>& shown() const { return shown_; }
  [[nodiscard]] const Transform& place_of(std::size_t node) const { return states_.at(node).place; }
  /// The product of `lightmap_scale` in its extras and in those of the nodes above it. NaN if one
  /// is no number, or is negative.
  [[nodiscard]] double lightmap_scale_of(std::size_t node) const {
    return states_.at(node).lightmap_scale;
  }
  /// One transform, unless the node has EXT_mesh_gpu_instancing.
  [[nodiscard]] std::vector<Transform> instances_of(std::size_t node) const;
  /// What each joint of a node's skin does to its vertices. Empty if it has no skin.
  [[nodiscard]] std::vector<Transform> joints_of(std::size_t node) const;

 private:
  /// What a node hands down to its children.
  struct State {
    Transform place{};
    double lightmap_scale = 1;
    bool visible = true;
  };

  GltfFile& gltf_;
  std::vector<std::size_t> shown_;
  std::map<std::size_t, State> states_;
};

}  // namespace pbrbake
