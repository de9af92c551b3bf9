#pragma once

#include "console.h"
#include "pbrbake/io.h"

/// Words and JSON that several commands print.
namespace pbrbake::cli {

/// "128 px cube, 8 levels"
[[nodiscard]] std::string describe_size(Shape shape, const Image& base, std::size_t levels);
/// "blinn-brdf lobe, gloss scale 10, bias 1"
[[nodiscard]] std::string describe_recipe(const Recipe& recipe);
/// "power 2048", "roughness 0.25" or "mirror"
[[nodiscard]] std::string describe_gloss(const LevelGloss& gloss);
/// "sky.dds", or "sky_m0.exr and 7 more"
[[nodiscard]] std::string describe_files(const std::vector<std::filesystem::path>& files);

[[nodiscard]] Json recipe_json(const Recipe& recipe);
/// The size of a level's face or picture, and its power or roughness if it has one.
[[nodiscard]] Json level_json(Shape shape, const Image& level, const LevelGloss& gloss = {});

}  // namespace pbrbake::cli
