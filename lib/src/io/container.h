#pragma once

#include <filesystem>

namespace pbrbake {

/// What we write textures in. The first four hold a cube and its mips as such.
enum class Container { dds, ktx, ktx2, env, exr, hdr, png };

/// By the extension. Throws Error for an unknown one.
[[nodiscard]] Container container_of(const std::filesystem::path& file);

/// Whether files of this name hold a cube and its mips as such, rather than in a layout.
[[nodiscard]] bool holds_cubes(const std::filesystem::path& file);

inline bool takes_any_format(Container container) {
  return container <= Container::ktx2;
}

/// `sky.exr` and `m0` give `sky_m0.exr`.
[[nodiscard]] std::filesystem::path with_suffix(std::filesystem::path file,
                                                std::string_view suffix);

}  // namespace pbrbake
