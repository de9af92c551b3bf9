#pragma once

#include <nlohmann/json.hpp>

namespace pbrbake {

/// Removes the textures, images, accessors, buffer views and buffers that nothing uses, and numbers
/// the rest anew. If the model has an extension that may use them in an unknown way, only buffers
/// without a view go. Throws nlohmann's exception for an index that is out of range.
void drop_unused_data(nlohmann::ordered_json& gltf);

}  // namespace pbrbake
