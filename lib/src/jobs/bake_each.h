#pragma once

#include "material/loader.h"
#include "pbrbake/bake_material.h"
#include "pbrbake/error.h"
#include "project/project.h"

namespace pbrbake {

/// Runs `bake` on each material that is whole, and writes the files only if none fails. `bake`
/// throws Error, with the cause alone, if one does. `after` runs between the last material and the
/// writing. With `only_to_show`, an engine's material may lack a map, and files that belong to no
/// material go unmentioned.
BakedMaterials bake_each(const Project& project, OutputFiles& files, const Context& context,
                         const std::function<void(const LoadedMaterial&)>& bake,
                         const std::function<void()>& after = {}, bool only_to_show = false);

/// For BakedMaterials::textures: a map's name, with its material's in front if there are several.
/// Where that is taken, a number follows.
void keep_map(std::map<std::string, Texture>& textures, const Project& project,
              const Material& material, const std::string& name, Texture map);

}  // namespace pbrbake
