#pragma once

#include <map>
#include <set>

#include "material/loader.h"
#include "pbrbake/texture.h"
#include "project/limits.h"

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
struct SubjectMesh {
  std::vector<PreviewVertex> vertices{};
  /// Seen from outside, their corners go anticlockwise.
  std::vector<std::array<std::uint32_t, 3>> triangles{};
  bool double_sided = false;
  bool blends = false;
  std::array<Wrap, 2> wrap{};
  /// These maps take the second pair of UVs.
  std::set<Role> second_roles{};
};

/// What a preview shows on one object.
struct Subject {
  std::string name;
  /// Linear, from 0 to 1, and with normals whose green is up. There is smoothness and no roughness.
  /// Only specular and porosity may be missing.
  std::map<Role, Image> maps;
  Limits limits;
  /// Across and down a square. The shorter side of the largest map repeats, so that texels are
  /// square.
  std::array<float, 2> repeats{1, 1};
  SubjectMesh mesh{};
};

/// Maps are averaged down until no side is above `largest_side`. Unless it is to go `on_model`,
/// those with other UVs than the albedo's are resampled to its.
[[nodiscard]] Subject subject_of(const LoadedMaterial& as_read, const Limits& limits,
                                 int largest_side, bool on_model, const Context& context);

/// Matte grey.
[[nodiscard]] Subject blank_subject(std::string name);

/// Silvery metal, or dark red plastic.
[[nodiscard]] Subject plain_subject(std::string name, bool metal, float gloss);

}  // namespace pbrbake
