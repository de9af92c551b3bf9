#pragma once

#include <functional>

#include "project/engines/engine_file.h"
#include "project/engines/shader_graph_file.h"

namespace pbrbake {

/// Gives a sub graph by its guid, or null.
using SubGraphs = std::function<const ShaderGraph*(const std::string& guid)>;

/// An output whose nodes take more steps than this, or lie deeper, is not followed.
inline constexpr int max_graph_steps = 4096;
inline constexpr int max_graph_depth = 64;

/// Adds the maps of a material of Unity's, by following its graph from the outputs back to the
/// textures. In place of each picture's path it gives the guid.
void follow_graph(const ShaderGraph& graph, const SubGraphs& sub_graphs, const UnityFile& values,
                  MaterialBuilder& builder);

}  // namespace pbrbake
