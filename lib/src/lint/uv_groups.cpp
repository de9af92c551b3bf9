#include "lint/uv_groups.h"

#include "material/uv_space.h"

namespace pbrbake {

std::vector<LoadedMaterial> uv_groups(const LoadedMaterial& material, const Context& context) {
  std::vector<const MapView*> anchors;
  for (const MapView& view : material.views) {
    const auto is_alike = [&](const MapView* anchor) { return lie_alike(view, *anchor); };
    if (view.map->mapping && std::ranges::none_of(anchors, is_alike)) anchors.push_back(&view);
  }
  std::vector<LoadedMaterial> groups;
  if (anchors.empty()) groups.push_back(material);
  for (const MapView* anchor : anchors) {
    std::vector<Role> needed = {Role::opacity};
    if (anchor->role() == Role::albedo)
      needed.insert(needed.end(), {Role::metallic, Role::specular, Role::occlusion});
    LoadedMaterial& group = groups.emplace_back(seen_from(material, *anchor, needed, context));
    std::erase_if(group.views, [&](MapView& view) {
      // Factors are judged once, and there they go with the albedo.
      view.borrowed |= !view.map->mapping && anchor != anchors.front();
      if (view.borrowed || lie_alike(view, *anchor)) return false;
      group.missing.insert(view.role());
      return true;
    });
  }
  for (LoadedMaterial& group : groups) {
    for (const auto& [role, reason] : material.material->without_pictures)
      group.missing.insert(role);
  }
  return groups;
}

}  // namespace pbrbake
