#pragma once

#include <map>
#include <set>

#include "project/discovery.h"

namespace pbrbake {

/// Turns what names and glTF files say into what the engines make of it.
///
/// `found` has the materials of the `wanted` files, which are keyed by their full paths. It gets
/// those of the engines' files that are wanted or use a wanted picture, and loses what they
/// outrank.
void see_as_engines(const std::map<std::filesystem::path, std::filesystem::path>& wanted,
                    const Search& search, Found& found, const Context& context);

}  // namespace pbrbake
