#pragma once

#include "pbrbake/mesh.h"

namespace pbrbake {

/// Negates the voxels of a field that are inside the mesh. Only its closed parts have an inside. Of
/// those round a voxel, the smallest decides: it is solid, or faces inwards and is a room.
void negate_inside(const Mesh& mesh, Volume& field, const Context& context);

}  // namespace pbrbake
