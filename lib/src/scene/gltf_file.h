#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include <optional>

#include "core/input_file.h"
#include "core/references.h"
#include "core/report.h"

namespace pbrbake {

/// A .gltf or .glb file. Buffers are opened when first asked for, so its materials can be read
/// without its meshes, and even where those are missing. All calls throw Error with the cause
/// alone, or nlohmann's exception if the text is no JSON.
class GltfFile {
 public:
  GltfFile(const std::filesystem::path& file, const Context& context);

  [[nodiscard]] const nlohmann::json& json() const { return json_; }
  [[nodiscard]] Bytes bytes() const { return file_.bytes(); }
  [[nodiscard]] bool is_binary() const { return as_text(file_.bytes()).starts_with("glTF"); }
  /// As the file has them. Only a .glb has the second.
  [[nodiscard]] Bytes json_chunk() const { return json_chunk_; }
  [[nodiscard]] Bytes binary_chunk() const { return binary_chunk_; }
  /// The file that a buffer or an image refers to. Unset if its data is embedded. One outside
  /// the project is refused.
  [[nodiscard]] std::optional<std::filesystem::path> file_of(const nlohmann::json& object) const;
  /// The bytes of the file and of those of its buffers.
  [[nodiscard]] std::size_t size();
  /// All of a buffer.
  [[nodiscard]] Bytes buffer(std::size_t index);
  /// The content of an embedded image.
  [[nodiscard]] std::string image(std::size_t index);
  /// All components of an accessor, with normalised integers scaled.
  [[nodiscard]] std::vector<double> values(std::size_t accessor, int components);
  /// The same for an attribute of a primitive.
  [[nodiscard]] std::vector<double> attribute(const nlohmann::json& primitive,
                                              const std::string& name, int components);
  /// Of a primitive that `has_triangles`, and has this many vertices.
  [[nodiscard]] std::vector<std::array<std::size_t, 3>> triangles(const nlohmann::json& primitive,
                                                                  std::size_t vertices);

 private:
  /// Throws Error if an accessor without data may not have so many elements.
  void check_unbacked(std::size_t count);
  Bytes view(const nlohmann::json& user);
  std::vector<double> read_accessor(const nlohmann::json& object, int components);

  const Context& context_;
  InputFile file_;
  ReferenceGuard guard_;
  nlohmann::json json_;
  Bytes json_chunk_;
  Bytes binary_chunk_;
  std::size_t size_ = 0;
  std::map<std::size_t, std::string> embedded_;
  std::map<std::size_t, InputFile> external_;
};

/// Without its escapes, and with forward slashes.
[[nodiscard]] std::string path_of_uri(const std::string& uri);

/// False for points and lines.
inline bool has_triangles(const nlohmann::json& primitive) {
  return primitive.value("mode", 4) >= 4;
}

/// Null if the object does not have it.
[[nodiscard]] const nlohmann::json* extension_in(const nlohmann::json& object, const char* name);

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
