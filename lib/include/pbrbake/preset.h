#pragma once

#include <array>
#include <filesystem>
#include <string_view>

#include "pbrbake/io.h"

/// Bakes for one engine each. docs/engines.md says what they write and how to load it.
namespace pbrbake {

enum class Preset {
  remember_me,
  filament,
  gltf,
  bevy,
  unity,
  babylon,
  threejs,
  threejs_cubeuv,
  playcanvas
};
template <>
struct Names<Preset> {
  static constexpr auto all =
      std::to_array<std::string_view>({"remember-me", "filament", "gltf", "bevy", "unity",
                                       "babylon", "threejs", "threejs-cubeuv", "playcanvas"});
};

/// The size and recipe that the engine expects, to be changed at will.
[[nodiscard]] PrefilterOptions preset_options(Preset preset);

/// Prefilters `source` into `file`, and writes whatever else the engine needs beside it. No file is
/// replaced until all are written. A level count of 0, an unset format and an unset zstd level are
/// the engine's. The adjustment is applied after the turn into the engine's own frame.
/// The lights of `saving` are in the axes of `source`, and are turned with it.
/// The result describes `file`, and lists all files with that one first.
Saved bake_preset(Preset preset, const Environment& source, const std::filesystem::path& file,
                  const PrefilterOptions& options, const SaveOptions& saving = {},
                  const Context& context = {});

/// Throws Error if `bake_preset` is sure to refuse this name with these options.
void check_output(Preset preset, const std::filesystem::path& file, const SaveOptions& saving);

}  // namespace pbrbake
