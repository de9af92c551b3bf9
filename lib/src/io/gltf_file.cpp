#include "io/gltf_file.h"

#include <charconv>

#include "core/base64.h"
#include "core/json_text.h"
#include "core/report.h"
#include "core/text.h"
#include "io/decoded.h"

namespace pbrbake {
namespace {

constexpr std::uint32_t binary_chunk_type = 0x004E4942;
constexpr std::size_t max_elements = std::size_t{1} << 28;

std::string data_of(const nlohmann::json& object) {
  const auto& uri = object.at("uri").get_ref<const std::string&>();
  return from_base64(std::string_view(uri).substr(uri.find(',') + 1));
}

template <typename Component>
void read_as(Bytes bytes, std::size_t stride, bool normalised, int components,
             std::vector<double>& values) {
  stride = std::max(stride, components * sizeof(Component));
  for (std::size_t i = 0; i < values.size(); ++i) {
    Bytes one = part_of(bytes, i / components * stride + i % components * sizeof(Component),
                        sizeof(Component));
    values[i] = take<Component>(one);
    if (normalised) values[i] = std::max(values[i] / std::numeric_limits<Component>::max(), -1.0);
  }
}

}  // namespace

GltfFile::GltfFile(const std::filesystem::path& file, const Context& context)
    : context_(context), file_(file, context) {
  Bytes text = file_.bytes();
  if (as_text(text).starts_with("glTF")) {
    Bytes rest = text;
    const auto [magic, version, length, json_bytes, json_type] =
        take<std::array<std::uint32_t, 5>>(rest);
    if (version != 2) fail("it is glTF {}, and pbrbake reads glTF 2", version);
    if (length > text.size() || json_bytes > rest.size()) fail("the file is cut off");
    text = take_bytes(rest, json_bytes);
    if (!rest.empty()) {
      const auto [bytes, type] = take<std::array<std::uint32_t, 2>>(rest);
      if (type == binary_chunk_type) binary_chunk_ = take_bytes(rest, bytes);
    }
  }
  json_ = parse_json(to_utf8(as_text(text)));
  make_whole(json_,
             {"buffer",        "bufferView", "byteLength", "byteOffset", "byteStride", "children",
              "componentType", "count",      "index",      "indices",    "material",   "mesh",
              "mode",          "nodes",      "sampler",    "scene",      "source",     "texCoord",
              "wrapS",         "wrapT",      "POSITION",   "TEXCOORD_0", "TEXCOORD_1"});
  const std::string version = json_.at("asset").at("version");
  if (!version.starts_with('2')) fail("it is glTF {}, and pbrbake reads glTF 2", version);
}

std::optional<std::filesystem::path> GltfFile::file_of(const nlohmann::json& object) const {
  if (!object.contains("uri")) return std::nullopt;
  const auto& uri = object.at("uri").get_ref<const std::string&>();
  if (uri.starts_with("data:")) return std::nullopt;
  std::string name;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    unsigned char byte = uri[i] == '\\' ? '/' : uri[i];
    const char* digits = uri.data() + i + 1;
    if (unsigned char escaped = 0;
        uri[i] == '%' && i + 2 < uri.size() &&
        std::from_chars(digits, digits + 2, escaped, 16).ptr == digits + 2) {
      byte = escaped;
      i += 2;
    }
    name += static_cast<char>(byte);
  }
  return (file_.path().parent_path() / name).lexically_normal();
}

Bytes GltfFile::buffer(std::size_t index) {
  const nlohmann::json& object = json_.at("buffers").at(index);
  if (!object.contains("uri")) return binary_chunk_;
  if (const auto file = file_of(object)) {
    return with_error_prefix(file->filename().string(), [&] {
      return external_.try_emplace(index, *file, context_).first->second.bytes();
    });
  }
  std::string& data = embedded_[index];
  if (data.empty()) data = data_of(object);
  return as_bytes(data);
}

Bytes GltfFile::view(const nlohmann::json& user) {
  if (!user.contains("bufferView")) fail("its data is compressed or sparse");
  const nlohmann::json& object =
      json_.at("bufferViews").at(user.at("bufferView").get<std::size_t>());
  if (object.contains("extensions") || user.contains("sparse"))
    fail("its data is compressed or sparse");
  Bytes bytes = part_of(buffer(object.at("buffer")), object.value("byteOffset", std::size_t{0}),
                        object.at("byteLength"));
  take_bytes(bytes, user.value("byteOffset", std::size_t{0}));
  return bytes;
}

std::string GltfFile::image(std::size_t index) {
  const nlohmann::json& object = json_.at("images").at(index);
  return object.contains("uri") ? data_of(object) : std::string(as_text(view(object)));
}

std::vector<double> GltfFile::values(std::size_t accessor, int components) {
  const nlohmann::json& object = json_.at("accessors").at(accessor);
  const Bytes bytes = view(object);
  const std::size_t count = object.at("count");
  const auto stride = json_.at("bufferViews")
                          .at(object.at("bufferView").get<std::size_t>())
                          .value("byteStride", std::uint8_t{0});
  if (count > std::min(bytes.size(), max_elements)) fail("an accessor is longer than its buffer");
  // By componentType, from 5120.
  constexpr std::array readers = {
      read_as<std::int8_t>,  read_as<std::uint8_t>,  read_as<std::int16_t>, read_as<std::uint16_t>,
      read_as<std::int32_t>, read_as<std::uint32_t>, read_as<float>};
  const std::size_t type = object.at("componentType").get<std::size_t>() - 5120;
  if (type >= readers.size()) fail("an accessor has an unknown componentType");
  std::vector<double> result(count * components);
  readers[type](bytes, stride, object.value("normalized", false), components, result);
  return result;
}

}  // namespace pbrbake
