#pragma once

#include <map>
#include <mutex>
#include <nlohmann/json.hpp>
#include <optional>

#include "core/input_file.h"
#include "core/references.h"
#include "core/report.h"
#include "io/formats/module_interface.h"

namespace pbrbake {

/// glTF's JSON. Members keep their order, so that a model that is written again looks as it did.
using GltfJson = nlohmann::ordered_json;

inline constexpr const char* draco_extension = "KHR_draco_mesh_compression";
inline constexpr std::array meshopt_extensions = {"EXT_meshopt_compression",
                                                  "KHR_meshopt_compression"};

/// A .gltf or .glb file. Buffers are opened when first asked for, so its materials can be read
/// without its meshes, and even where those are missing. All calls throw Error with the cause
/// alone, or nlohmann's exception if the text is no JSON.
class GltfFile {
 public:
  GltfFile(const std::filesystem::path& file, const Context& context);

  [[nodiscard]] const GltfJson& json() const { return json_; }
  [[nodiscard]] Bytes bytes() const { return file_.bytes(); }
  [[nodiscard]] bool is_binary() const { return as_text(file_.bytes()).starts_with("glTF"); }
  [[nodiscard]] const std::filesystem::path& path() const { return file_.path(); }
  /// Empty unless it is a .glb.
  [[nodiscard]] Bytes binary_chunk() const { return binary_chunk_; }
  /// The file that a buffer or an image refers to. Unset if its data is embedded. One outside
  /// the project is refused.
  [[nodiscard]] std::optional<std::filesystem::path> file_of(const GltfJson& object) const;
  /// The bytes of the file and of those of its buffers.
  [[nodiscard]] std::size_t size();
  /// All of a buffer.
  [[nodiscard]] Bytes buffer(std::size_t index);
  /// The bytes of a buffer view, unpacked if meshopt has compressed them.
  [[nodiscard]] Bytes view(std::size_t index);
  /// Set if an accessor has its data only in a DracoMesh.
  [[nodiscard]] std::optional<long long> draco_id(std::size_t accessor) const {
    const auto found = in_draco_.find(accessor);
    return found == in_draco_.end() ? std::nullopt : std::optional(found->second.second);
  }
  /// The content of an embedded image.
  [[nodiscard]] std::string image(std::size_t index);
  /// All components of an accessor, with normalised integers scaled.
  [[nodiscard]] std::vector<double> values(std::size_t accessor, int components);
  /// The same for an attribute of a primitive.
  [[nodiscard]] std::vector<double> attribute(const GltfJson& primitive, const std::string& name,
                                              int components);
  /// Of a primitive that `has_triangles`, and has this many vertices.
  [[nodiscard]] std::vector<std::array<std::size_t, 3>> triangles(const GltfJson& primitive,
                                                                  std::size_t vertices);

 private:
  /// Throws Error if an accessor without data may not have so many elements.
  void check_unbacked(std::size_t count);
  void note_draco_accessors(const GltfJson& primitive);
  [[nodiscard]] bool has_data(std::size_t buffer) const;
  /// From a buffer view or its meshopt extension.
  Bytes stored_bytes(const GltfJson& range, std::size_t view);
  Bytes view_of(const GltfJson& user);
  const DracoValues& draco_values(std::size_t accessor);
  std::vector<double> read_accessor(std::size_t index, int components);

  Context context_;
  InputFile file_;
  ReferenceGuard guard_;
  GltfJson json_;
  Bytes binary_chunk_;
  /// The buffer view and the id within its mesh, by accessor.
  std::map<std::size_t, std::pair<std::size_t, long long>> in_draco_;
  /// Guards the members below, as images are fetched in parallel.
  std::recursive_mutex mutex_;
  std::size_t size_ = 0;
  std::map<std::size_t, std::string> embedded_;
  std::map<std::size_t, InputFile> external_;
  /// These two are by buffer view.
  std::map<std::size_t, std::string> unpacked_;
  std::map<std::size_t, DracoMesh> draco_meshes_;
  std::size_t unpacked_bytes_ = 0;
};

/// Without its escapes, and with forward slashes.
[[nodiscard]] std::string path_of_uri(const std::string& uri);

/// False for points and lines.
inline bool has_triangles(const GltfJson& primitive) {
  return primitive.value("mode", 4) >= 4;
}

/// An empty object if `object` does not have it.
[[nodiscard]] const GltfJson& member_of(const GltfJson& object, const char* key);

/// Null if the object does not have it.
[[nodiscard]] const GltfJson* extension_in(const GltfJson& object, const char* name);

/// For an extension without which something cannot be read.
[[noreturn]] void fail_extension(std::string_view name, std::string_view meaning);

/// Runs `read`, and turns nlohmann's exceptions into Error.
template <typename Read>
auto reading_gltf(Read read) {
  try {
    return read();
  } catch (const nlohmann::json::exception& error) {
    const std::string_view text = error.what();
    fail(Fault::damaged, "it is not valid glTF: {}", text.substr(text.find(' ') + 1));
  }
}

}  // namespace pbrbake
