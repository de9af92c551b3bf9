#pragma once

#include <set>

#include "material/loader.h"
#include "pbrbake/texture.h"
#include "project/limits.h"
#include "scene/sampler.h"

namespace pbrbake {

/// As viewer.vert reads it. Its members are those of Hit.
struct PreviewVertex {
  std::array<float, 3> position;
  std::array<float, 3> normal;
  std::array<float, 4> tangent;
  std::array<float, 4> uvs;
  std::array<float, 3> tint;
};

/// The part of a model that has one material.
struct PreviewMesh {
  std::vector<PreviewVertex> vertices{};
  /// Seen from outside, their corners go anticlockwise.
  std::vector<std::array<std::uint32_t, 3>> triangles{};
  bool double_sided = false;
  bool blends = false;
  std::array<Wrap, 2> wrap{};
  /// These maps take the second pair of UVs.
  std::set<Role> second_roles{};
};

/// One object of a preview, with its material.
struct PreviewObject {
  std::string name;
  /// Its maps run from 0 to 1, and its normals have green up. It has smoothness rather than
  /// roughness. Only specular and porosity may be missing.
  SurfaceMaterial material;
  Limits limits;
  /// How often the maps repeat across and down a square. The largest map repeats along its shorter
  /// side, so that its texels are square.
  std::array<float, 2> repeats{1, 1};
  PreviewMesh mesh{};

  [[nodiscard]] bool has(Role role) const { return !material[role].levels().empty(); }
};

/// Maps are averaged down until no side is above `largest_side`. Unless the material goes
/// `on_model`, maps with other UVs than the albedo's are resampled to the albedo's.
[[nodiscard]] PreviewObject preview_object(const LoadedMaterial& as_read, const Limits& limits,
                                           int largest_side, bool on_model, const Context& context);

/// Matte grey.
[[nodiscard]] PreviewObject blank_object(std::string name);

/// Silvery metal, or dark red plastic.
[[nodiscard]] PreviewObject plain_object(std::string name, bool metal, float gloss);

}  // namespace pbrbake
