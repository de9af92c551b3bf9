#pragma once

#include <map>
#include <set>

#include "project/discovery.h"

namespace pbrbake {

/// Corrects the materials that names and glTF files gave, by the engines' materials and import
/// settings.
///
/// `found` has the materials of the `wanted` files, which are keyed by their full paths. It gets
/// those of the engines' files that are wanted or use a wanted picture, and loses what they
/// outrank.
void apply_engine_files(const std::map<std::filesystem::path, std::filesystem::path>& wanted,
                        const Search& search, Found& found, const Context& context);

}  // namespace pbrbake
