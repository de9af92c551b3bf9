#pragma once

#include "lint/project.h"
#include "material/loader.h"
#include "pbrbake/bake_material.h"
#include "pbrbake/error.h"

namespace pbrbake {

/// Runs `bake` on each material that is whole, and writes the files only if none fails. `bake`
/// returns the cause if one does. `after` runs between the last material and the writing.
BakedMaterials bake_each(const Project& project, OutputFiles& files, const Context& context,
                         const std::function<std::string(const LoadedMaterial&)>& bake,
                         const std::function<void()>& after = {});

/// The message of the Error that `action` throws, or nothing.
template <typename Action>
std::string cause_of_failure(Action action) {
  try {
    action();
    return {};
  } catch (const Error& error) {
    return error.what();
  }
}

}  // namespace pbrbake
