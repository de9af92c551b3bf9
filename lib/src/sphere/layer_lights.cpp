#include "sphere/layer_lights.h"

#include <algorithm>
#include <map>

namespace pbrbake {

std::vector<DirectionalLight> lights_of_array(
    std::span<const std::vector<DirectionalLight>> layers) {
  if (std::ranges::count(layers, layers.front()) == std::ssize(layers)) return layers.front();
  std::vector<DirectionalLight> all;
  for (int layer = 0; layer < std::ssize(layers); ++layer) {
    for (const DirectionalLight& light : layers[layer]) all.emplace_back(light).layer = layer;
  }
  return all;
}

std::vector<DirectionalLight> lights_of_layer(std::span<const DirectionalLight> lights, int layer) {
  std::vector<DirectionalLight> own;
  for (const DirectionalLight& light : lights) {
    if (light.layer.value_or(layer) == layer) own.emplace_back(light).layer.reset();
  }
  return own;
}

std::size_t most_in_one_layer(std::span<const DirectionalLight> lights) {
  std::map<int, std::size_t> counts;
  std::size_t shared = 0;
  std::size_t most = 0;
  for (const DirectionalLight& light : lights) {
    if (light.layer) most = std::max(most, ++counts[*light.layer]);
    if (!light.layer) ++shared;
  }
  return shared + most;
}

}  // namespace pbrbake
