#pragma once

#include "scene/gltf_file.h"
#include "scene/mesh_file.h"

namespace pbrbake {

struct Transform {
  Mat3 linear{};
  Vec3 shift{};

  [[nodiscard]] Vec3 operator*(Vec3 point) const { return linear * point + shift; }
  [[nodiscard]] Transform operator*(const Transform& inner) const {
    return {linear * inner.linear, *this * inner.shift};
  }
  [[nodiscard]] bool mirrors() const { return dot(cross(linear.x, linear.y), linear.z) < 0; }
  /// Up to its length.
  [[nodiscard]] Vec3 of_normal(Vec3 normal) const {
    const Mat3 cofactors{cross(linear.y, linear.z), cross(linear.z, linear.x),
                         cross(linear.x, linear.y)};
    return cofactors * normal * (mirrors() ? -1 : 1);
  }
  void add(const Transform& other, double weight) {
    linear = {linear.x + other.linear.x * weight, linear.y + other.linear.y * weight,
              linear.z + other.linear.z * weight};
    shift = shift + other.shift * weight;
  }
};

inline Vec3 vector_at(std::span<const double> values, std::size_t first) {
  return {values[first], values[first + 1], values[first + 2]};
}

/// Where the nodes of a glTF file's default scene are, before any animation. All calls throw as
/// GltfFile does.
class GltfNodes {
 public:
  explicit GltfNodes(GltfFile& gltf);

  /// The nodes of the scene. A file without scenes has none.
  [[nodiscard]] const std::vector<std::size_t>& shown() const { return shown_; }
  [[nodiscard]] const Transform& place_of(std::size_t node) const { return places_.at(node); }
  /// One transform, unless the node has EXT_mesh_gpu_instancing.
  [[nodiscard]] std::vector<Transform> instances_of(std::size_t node) const;
  /// What each joint of a node's skin does to its vertices. Empty if it has no skin.
  [[nodiscard]] std::vector<Transform> joints_of(std::size_t node) const;

 private:
  GltfFile& gltf_;
  std::vector<std::size_t> shown_;
  std::map<std::size_t, Transform> places_;
};

}  // namespace pbrbake
