#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/vector.h"

namespace pbrbake {

using Polyline = std::vector<Vec3>;

/// The `l` statements of a Wavefront OBJ text, as lists of vertex numbers from 0.
struct ObjLines {
  std::vector<Vec3> vertices{};
  std::vector<std::vector<std::uint32_t>> lines{};
};

/// Throws Error with the line and the cause.
[[nodiscard]] ObjLines read_obj_lines(std::string_view text);

/// Blender writes a curve as lines of two points. Such lines are joined wherever just two of them
/// meet, and the chain starts at its end with the lower number. Other lines stay as they are.
[[nodiscard]] std::vector<Polyline> joined_polylines(const ObjLines& obj);

}  // namespace pbrbake
