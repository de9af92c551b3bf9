#pragma once

#include <nlohmann/json.hpp>

namespace pbrbake {

/// Checks all that pbrbake reads of a glTF file's JSON, and makes integers of indices and counts
/// that are written as 1.0. Throws Error, with a place such as `meshes[0].primitives[0].material`,
/// for a member that is missing, has the wrong type or names nothing, and for a required extension
/// that pbrbake does not know.
void check_gltf(nlohmann::ordered_json& gltf);

}  // namespace pbrbake
