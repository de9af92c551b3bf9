#pragma once

#include "material/file_names.h"
#include "pbrbake/material.h"

namespace pbrbake {

struct Groups {
  std::vector<Material> materials{};
  std::vector<SkippedFile> left_out{};
};

/// Makes materials of the pictures of one folder, by their names. Where a material has several
/// files for one role, such as two resolutions or both workflows, it comes once for each.
[[nodiscard]] Groups group_by_name(const std::vector<std::filesystem::path>& files,
                                   const Naming& naming);

/// Adds the places where opacity and smoothness are often kept without a name saying so.
void add_alpha_channels(Material& material);

}  // namespace pbrbake
