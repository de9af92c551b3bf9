#pragma once

#include <functional>
#include <span>
#include <string>

#include "scene/gltf_file.h"

namespace pbrbake {

/// A glTF file that is being written. Its new data goes into the first buffer.
class GltfWriter {
 public:
  /// An empty asset.
  GltfWriter();
  /// Starts from an existing model. The data of its views must follow, by `take_over`.
  explicit GltfWriter(GltfJson json) : json_(std::move(json)) {}

  [[nodiscard]] GltfJson& json() { return json_; }

  /// Copies the bytes that these buffer views name from the buffers that `source` gives, and points
  /// the views at the copies. Views that overlap still share their bytes, and each keeps its
  /// alignment.
  void take_over(std::span<GltfJson* const> views,
                 const std::function<Bytes(std::size_t buffer)>& source);
  /// These three return the accessor. `like` has its type, its component type and whatever else it
  /// is to say. Normalised integers come scaled, as GltfFile gives them.
  std::size_t add_attribute(GltfJson like, std::span<const double> values);
  std::size_t add_floats(std::span<const double> values, int components);
  std::size_t add_indices(std::span<const std::uint32_t> indices);
  /// Makes an entry of `images` hold this file. Throws Error unless glTF has a type for it.
  void embed_image(GltfJson& image, Bytes content);

  /// Adds an extension to the list of those that are used.
  void list_extension(const std::string& name);
  /// Takes an extension off the lists of those that are used and required.
  void unlist_extension(const std::string& name);

  /// A file that holds all of its data. A .gltf has the buffer as a data URI.
  [[nodiscard]] std::string finish(bool binary) &&;
  /// A file with the buffers that the JSON lists. If the writer has data, that is the first of
  /// them.
  [[nodiscard]] std::string finish_as_listed(bool binary) &&;

  /// Of an accessor's `type`.
  [[nodiscard]] static int components_of(const GltfJson& accessor);

 private:
  /// Returns where the bytes start in the buffer, which is `misalignment` past a multiple of four.
  std::size_t append(Bytes bytes, std::size_t misalignment = 0);
  std::size_t add_view(Bytes bytes, GltfJson view);

  GltfJson json_;
  std::string binary_;
};

}  // namespace pbrbake
