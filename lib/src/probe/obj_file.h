#pragma once

#include "pbrbake/mesh.h"

namespace pbrbake {

inline constexpr std::size_t most_triangles = std::size_t{1} << 26;

/// Adds the vertices and faces of a Wavefront OBJ text. Throws Error with the line and the cause.
void read_obj(std::string_view text, Mesh& mesh);

}  // namespace pbrbake
