#pragma once

#include "project/engines/engine_file.h"
#include "project/engines/unity_file.h"

namespace pbrbake {

/// A .mat with what it inherits, or a .terrainlayer. In place of each picture's path it gives the
/// guid.
[[nodiscard]] EngineFile unity_materials(const std::filesystem::path& file,
                                         const UnityFile& values);

}  // namespace pbrbake
