#pragma once

#include <deque>
#include <map>
#include <set>

#include "material/map_view.h"
#include "pbrbake/material.h"
#include "project/file_names.h"

namespace pbrbake {

/// A material with the texels of those maps that could be read.
struct LoadedMaterial {
  const Material* material = nullptr;
  /// One for each role, but any number of masks and opacities. All guesses have been settled.
  std::vector<MapView> views{};
  /// Roles whose files could not be read.
  std::set<Role> missing{};
  /// The maps that the views refer to, with the roles that their texels confirm.
  std::shared_ptr<const std::deque<Map>> maps{};
  /// Maps that are not among the views: those that are absent or could not be read, and those whose
  /// role another has already.
  std::vector<MapView> others{};
  /// Files that proved to be no map, and why.
  std::vector<SkippedFile> refuted{};
  /// For lint: maps each duplicate picture, by its source's key, to the first picture with the same
  /// texels.
  std::map<std::string, std::filesystem::path> twins{};

  [[nodiscard]] const MapView* find(Role role) const;
  /// A key that is equal for two materials if they have the same maps and factors in these roles.
  [[nodiscard]] std::string signature(const std::vector<Role>& roles) const;
  /// The roughness or the smoothness.
  [[nodiscard]] const MapView* gloss() const {
    return find(Role::roughness) != nullptr ? find(Role::roughness) : find(Role::smoothness);
  }
};

/// Calls `use` for each material, in order and on the calling thread. Pictures are decoded a few at
/// a time, in parallel, and are dropped after their last use. If those that wait for a later
/// material take much memory, they are dropped too, and decoded again. Returns those that cannot be
/// read.
std::vector<SkippedFile> for_each_loaded(const std::vector<Material>& materials,
                                         const Context& context,
                                         const std::function<void(const LoadedMaterial&)>& use,
                                         bool find_twins = false);

}  // namespace pbrbake
