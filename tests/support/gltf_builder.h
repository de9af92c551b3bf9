#pragma once

#include <nlohmann/json.hpp>

#include "core/base64.h"
#include "io/encoded.h"

namespace pbrbake::test {

/// Adds these floats to a model in a buffer of their own, and returns their accessor.
inline std::size_t add_floats(nlohmann::json& gltf, const std::vector<float>& values,
                              int components) {
  std::string bytes;
  for (const float value : values) bytes += raw_bytes(value);
  gltf["buffers"].push_back(
      {{"byteLength", bytes.size()}, {"uri", "data:;base64," + to_base64(bytes)}});
  gltf["bufferViews"].push_back(
      {{"buffer", gltf["buffers"].size() - 1}, {"byteLength", bytes.size()}});
  gltf["accessors"].push_back({{"bufferView", gltf["bufferViews"].size() - 1},
                               {"componentType", 5126},
                               {"count", values.size() / components}});
  return gltf["accessors"].size() - 1;
}

}  // namespace pbrbake::test
