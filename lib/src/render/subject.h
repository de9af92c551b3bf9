#pragma once

#include <map>

#include "lint/limits.h"
#include "material/loader.h"
#include "pbrbake/texture.h"

namespace pbrbake {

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
};

/// Maps are averaged down until no side is above `largest_side`.
[[nodiscard]] Subject subject_of(const LoadedMaterial& as_read, const Limits& limits,
                                 int largest_side, const Context& context);

/// Silvery metal, or dark red plastic.
[[nodiscard]] Subject plain_subject(std::string name, bool metal, float gloss);

}  // namespace pbrbake
