#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "pbrbake/context.h"

namespace pbrbake {

/// The names that we give loose faces.
inline constexpr std::array<std::string_view, 6> face_suffixes = {"px", "nx", "py",
                                                                  "ny", "pz", "nz"};

/// The places in `files` of +X −X +Y −Y +Z −Z: by their names, or with a warning as given.
/// Throws Error if the names tell of a face twice, or of only some.
[[nodiscard]] std::array<int, 6> order_faces(const std::vector<std::filesystem::path>& files,
                                             const Context& context);

[[nodiscard]] bool are_named_as_faces(const std::vector<std::filesystem::path>& files);

/// The end of a message, such as ". Missing: -Z.", if the names say that.
[[nodiscard]] std::string missing_faces(const std::vector<std::filesystem::path>& files);

}  // namespace pbrbake
