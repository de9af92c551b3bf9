#pragma once

#include <nlohmann/json.hpp>
#include <span>
#include <string>

#include "core/input_file.h"

namespace pbrbake {

/// A .glb file of these two chunks. Throws Error if it would be too large.
[[nodiscard]] std::string glb_file(std::string json, std::string binary);

/// Builds a glTF file that holds all its data in one buffer.
class GltfWriter {
 public:
  using Json = nlohmann::ordered_json;

  /// An empty asset.
  GltfWriter();
  /// The caller moves the data of its buffers over, with `append`.
  explicit GltfWriter(Json json) : json_(std::move(json)) {}

  [[nodiscard]] Json& json() { return json_; }

  /// Returns where the bytes start in the buffer.
  std::size_t append(Bytes bytes);
  /// These three return the accessor. `like` has its type, its component type and whatever else it
  /// is to say. Normalised integers come scaled, as GltfFile gives them.
  std::size_t add_attribute(Json like, std::span<const double> values);
  std::size_t add_floats(std::span<const double> values, int components);
  std::size_t add_indices(std::span<const std::uint32_t> indices);
  /// Makes an entry of `images` hold this file. Throws Error unless glTF has a type for it.
  void embed_image(Json& image, Bytes content);

  /// A .gltf has the buffer as a data URI.
  [[nodiscard]] std::string finish(bool binary) &&;

  /// Of an accessor's `type`.
  [[nodiscard]] static int components_of(const Json& accessor);

 private:
  std::size_t add_view(Bytes bytes, Json view);

  Json json_;
  std::string binary_;
};

}  // namespace pbrbake
