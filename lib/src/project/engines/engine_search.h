#pragma once

#include "project/discovery.h"
#include "project/engines/engine_file.h"
#include "project/engines/project_tree.h"

namespace pbrbake {

/// Reads those of a project's material files that are among `asked`, or that use one of its
/// pictures or models. All paths are full. A map whose file is gone is moved to its material's
/// `absent`. glTF files are read only `with_models`.
[[nodiscard]] std::vector<EngineFile> read_engine_files(
    const ProjectTree& tree, const std::set<std::filesystem::path>& asked, const Search& search,
    bool with_models, const Context& context);

}  // namespace pbrbake
