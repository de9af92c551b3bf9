#pragma once

#include <map>
#include <set>

#include "material/file_names.h"
#include "material/map_view.h"
#include "pbrbake/material.h"

namespace pbrbake {

/// A material with the texels of those maps that could be read.
struct LoadedMaterial {
  const Material* material = nullptr;
  /// One for each role, but any number of masks and opacities. Each passes `MapView::holds`.
  std::vector<MapView> views{};
  /// Roles whose files could not be read.
  std::set<Role> missing{};

  [[nodiscard]] const MapView* find(Role role) const;
  /// The same for two materials if their maps for these roles are, factors and all.
  [[nodiscard]] std::string signature(const std::vector<Role>& roles) const;
  /// The roughness or the smoothness.
  [[nodiscard]] const MapView* gloss() const {
    return find(Role::roughness) != nullptr ? find(Role::roughness) : find(Role::smoothness);
  }
};

/// Calls `use` for each material, in order and on the calling thread. Pictures are decoded a few at
/// a time, in parallel, once each, and are dropped after their last use. Returns those that cannot
/// be read.
std::vector<SkippedFile> for_each_loaded(const std::vector<Material>& materials,
                                         const Context& context,
                                         const std::function<void(const LoadedMaterial&)>& use);

}  // namespace pbrbake
