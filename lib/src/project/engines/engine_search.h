#pragma once

#include "project/engines/engine_file.h"
#include "project/engines/project_tree.h"

namespace pbrbake {

/// Reads those of a project's material files that are among `asked`, or that use one of its
/// pictures or models. All paths are full. A map whose file is gone is moved to its material's
/// `absent`.
[[nodiscard]] std::vector<EngineFile> read_engine_files(
    const ProjectTree& tree, const std::set<std::filesystem::path>& asked, const Context& context);

}  // namespace pbrbake
