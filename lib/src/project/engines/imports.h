#pragma once

#include <map>
#include <set>

#include "project/engines/engine_file.h"

namespace pbrbake {

/// Where a channel of the engine's texture comes from.
struct ImportedChannel {
  /// Unset for white.
  std::optional<Channel> stored{};
  bool inverted = false;

  bool operator==(const ImportedChannel&) const = default;
};

/// What the .meta or .import file beside a picture says.
struct ImportSettings {
  Import import{};
  bool flips_green = false;
  /// The picture is a height, and the engine makes normals of it.
  bool makes_normals = false;
  std::array<ImportedChannel, 4> channels = {
      {{Channel::r, false}, {Channel::g, false}, {Channel::b, false}, {Channel::a, false}}};
  /// The engine compresses it for the GPU.
  bool in_blocks = true;
  /// The engine shrinks it until its longer side is within this. 0 is no limit.
  int max_size = 0;
  /// Why it is no map, if it is imported as something else.
  std::string other_use{};
};

/// In such a project, Unity decodes no texture. `project` may be empty.
[[nodiscard]] bool works_in_gamma(const std::filesystem::path& project, const Context& context);

/// Unset if there is no such file, or it is not understood.
[[nodiscard]] std::optional<ImportSettings> import_settings(const std::filesystem::path& picture,
                                                            bool in_gamma, const Context& context);
/// These two take the files' texts, and throw Error.
[[nodiscard]] ImportSettings unity_import(std::string_view text);
[[nodiscard]] ImportSettings godot_import(std::string_view text);

/// The text of a .meta file with `sRGBTexture` off, and nothing else changed. Unset if it is not
/// on.
[[nodiscard]] std::optional<std::string> without_srgb(std::string meta);

/// Makes a map of the texture that the engine has into one of the picture that it came from.
void apply_import(const ImportSettings& settings, Map& map);

/// The names of a model's materials that Godot never shows: its import settings give others in
/// their place, or all of its `instances` do.
[[nodiscard]] std::set<std::string> replaced_materials(const std::filesystem::path& model,
                                                       const std::vector<ModelInstance>& instances,
                                                       const Context& context);

/// The file that one of these belongs to. Empty if `file` is no .meta or .import.
[[nodiscard]] std::filesystem::path owner_of_sidecar(const std::filesystem::path& file);
/// Those of a file that exist.
[[nodiscard]] std::vector<std::filesystem::path> sidecars_of(const std::filesystem::path& file);

}  // namespace pbrbake
