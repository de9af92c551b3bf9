#pragma once

#include <set>

#include "pbrbake/material.h"
#include "project/file_names.h"

namespace pbrbake {

struct Search {
  /// Folders are searched to any depth. A file brings in the rest of its material.
  std::vector<std::filesystem::path> paths{};
  /// These replace what names say. A mask or the like joins every material.
  std::vector<Map> given{};
  std::function<const Naming&(const std::filesystem::path& folder)> naming{};
  /// Files and folders that are skipped without a message.
  std::function<bool(const std::filesystem::path& path)> excluded{};
  /// Reads the engines' own files too, and leaves out what they do not light.
  bool read_engine_files = false;
};

struct Found {
  std::vector<Material> materials{};
  std::vector<SkippedFile> left_out{};
  /// The files of `left_out` that do not seem to belong to any material.
  std::set<std::filesystem::path> unrelated{};
  std::vector<SkippedFile> unreadable{};
  /// What the engines' files led to, and the search has not seen: pictures of a wanted material
  /// whose shader is unknown, and models that use a wanted picture.
  std::set<std::filesystem::path> leads{};
  /// The entries of the settings' `[shaders]` that name a texture of some material.
  std::set<const std::vector<Slot>*> used_shader_slots{};
};

/// Opens no picture. One that a glTF file uses belongs to that file's materials, whatever its name.
[[nodiscard]] Found find_materials(const Search& search, const Context& context);

/// Makes materials of the pictures of one folder, by their names. Where a material has several
/// files for one role, such as two resolutions or both workflows, it comes once for each.
[[nodiscard]] Found group_by_name(const std::vector<std::filesystem::path>& files,
                                  const Naming& naming);

/// Adds the places where opacity and smoothness are often kept without a name saying so.
void add_alpha_channels(Material& material);

}  // namespace pbrbake
