#pragma once

#include "pbrbake/material.h"

namespace pbrbake {

/// Adds to the context's `allowed_paths` what the user has named, and what the user's own settings
/// allow: `sources.settings`, or else the pbrbake.toml nearest to the current folder and the one at
/// the top of each source's project. Settings that came with a delivery of files allow nothing.
[[nodiscard]] Context with_allowed_paths(Context context, const MaterialSources& sources);

}  // namespace pbrbake
