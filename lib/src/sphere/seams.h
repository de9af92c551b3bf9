#pragma once

#include <optional>
#include <string>

#include "pbrbake/image.h"

namespace pbrbake {

struct BrokenSeams {
  /// Of the cube's twelve.
  int edges = 0;
  /// What would make the faces meet, such as "+Y and -Y were swapped". Empty if nothing does.
  std::string cure;
};

/// Unset if six stacked faces meet at their edges, or are too small or too plain to tell.
[[nodiscard]] std::optional<BrokenSeams> find_broken_seams(const Image& faces);

}  // namespace pbrbake
