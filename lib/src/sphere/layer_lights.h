#pragma once

#include <span>

#include "pbrbake/lights.h"

/// The lights of an array, whose layers may each have their own.
namespace pbrbake {

/// From those of each layer. If all layers have the same, they are given once.
[[nodiscard]] std::vector<DirectionalLight> lights_of_array(
    std::span<const std::vector<DirectionalLight>> layers);

/// The reverse.
[[nodiscard]] std::vector<DirectionalLight> lights_of_layer(
    std::span<const DirectionalLight> lights, int layer);

[[nodiscard]] std::size_t most_in_one_layer(std::span<const DirectionalLight> lights);

}  // namespace pbrbake
