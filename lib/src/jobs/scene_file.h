#pragma once

#include <span>

#include "probe/scene.h"

namespace pbrbake {

/// A scene whose cubes may not exist yet. It reads no other file, so it has no parallax meshes.
[[nodiscard]] SceneContent read_scene_alone(const std::filesystem::path& file,
                                            const Context& context);

/// The text of a `copy` of a sound scene, in which each probe has the parallax box of its place.
[[nodiscard]] std::string scene_with_boxes(const std::filesystem::path& file,
                                           const std::filesystem::path& copy,
                                           std::span<const ParallaxBox> boxes,
                                           const Context& context);

/// The files that a scene names, whether they exist or not. Empty if it cannot be read. The
/// paths start at `root`.
[[nodiscard]] std::vector<std::filesystem::path> files_named_in(const std::filesystem::path& root,
                                                                const std::filesystem::path& scene);

}  // namespace pbrbake
