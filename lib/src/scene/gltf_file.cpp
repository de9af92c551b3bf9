#include "scene/gltf_file.h"

#include <charconv>
#include <numeric>
#include <set>

#include "core/base64.h"
#include "core/report.h"
#include "core/text.h"
#include "io/decoded.h"
#include "io/formats/formats.h"
#include "io/json_text.h"
#include "scene/gltf_checks.h"

namespace pbrbake {
namespace {

constexpr std::uint32_t binary_chunk_type = 0x004E4942;
constexpr std::size_t float_type = 5126;
constexpr std::size_t max_elements = std::size_t{1} << 28;
/// No buffer bounds an accessor that starts as zeros. A sound one has as many elements as another
/// that has data, so beyond this many, it may have one for each byte of the model.
constexpr std::size_t free_zero_elements = 1 << 16;
/// meshopt unpacks to at most this many times its size.
constexpr std::size_t max_meshopt_ratio = 1024;

std::string data_of(const GltfJson& object) {
  const auto& uri = object.at("uri").get_ref<const std::string&>();
  return from_base64(std::string_view(uri).substr(uri.find(',') + 1));
}

/// How the elements of an accessor are stored.
struct Elements {
  std::size_t component_type = 0;
  std::size_t count = 0;
  int components = 0;
  std::size_t stride = 0;
  bool normalised = false;
};

template <typename Component>
std::vector<double> read_as(Bytes bytes, const Elements& elements) {
  const std::size_t components = elements.components;
  const std::size_t size = components * sizeof(Component);
  const std::size_t stride = elements.stride > 0 ? elements.stride : size;
  if (elements.count > max_elements)
    fail(Fault::over_limit, "it has more than {} elements", max_elements);
  if (elements.count > 0 && (elements.count - 1) * stride + size > bytes.size())
    fail(Fault::damaged, "it is longer than its buffer view");
  std::vector<double> values(elements.count * components);
  for (std::size_t i = 0; i < values.size(); ++i) {
    Bytes one = bytes.subspan(i / components * stride + i % components * sizeof(Component));
    values[i] = take<Component>(one);
    if (elements.normalised)
      values[i] = std::max(values[i] / std::numeric_limits<Component>::max(), -1.0);
  }
  return values;
}

std::vector<double> read_elements(Bytes bytes, const Elements& elements) {
  // By componentType, from 5120.
  constexpr std::array readers = {
      read_as<std::int8_t>,  read_as<std::uint8_t>,  read_as<std::int16_t>, read_as<std::uint16_t>,
      read_as<std::int32_t>, read_as<std::uint32_t>, read_as<float>};
  const std::size_t type = elements.component_type - 5120;
  if (type >= readers.size()) fail(Fault::damaged, "its componentType is unknown");
  return readers[type](bytes, elements);
}

}  // namespace

std::string path_of_uri(const std::string& uri) {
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
  return name;
}

GltfFile::GltfFile(const std::filesystem::path& file, const Context& context)
    : context_(context), file_(file, context), guard_(file, context_) {
  Bytes text = file_.bytes();
  if (is_binary()) {
    Bytes rest = text;
    const auto [magic, version, length, json_bytes, json_type] =
        take<std::array<std::uint32_t, 5>>(rest);
    if (version != 2) fail(Fault::unsupported, "it is glTF {}, and pbrbake reads glTF 2", version);
    if (length > text.size() || json_bytes > rest.size())
      fail(Fault::damaged, "the file is cut off");
    text = take_bytes(rest, json_bytes);
    if (!rest.empty()) {
      const auto [bytes, type] = take<std::array<std::uint32_t, 2>>(rest);
      if (type == binary_chunk_type) binary_chunk_ = take_bytes(rest, bytes);
    }
  }
  json_ = parse_json<GltfJson>(to_utf8(as_text(text)));
  check_gltf(json_);
  if (!json_.contains("accessors")) return;
  for (const GltfJson& mesh : member_of(json_, "meshes")) {
    for (const GltfJson& primitive : member_of(mesh, "primitives")) note_draco_accessors(primitive);
  }
  for (std::size_t i = 0; i < json_.at("accessors").size(); ++i) {
    const GltfJson& accessor = json_.at("accessors").at(i);
    if (accessor.contains("bufferView") || draco_id(i)) continue;
    locating(at_place(fmt::format("accessors[{}]", i)),
             [&] { check_unbacked(accessor.at("count")); });
  }
}

void GltfFile::note_draco_accessors(const GltfJson& primitive) {
  const GltfJson* draco = extension_in(primitive, draco_extension);
  if (draco == nullptr) return;
  const auto note = [&](std::size_t accessor, long long id) {
    // A file may hold the plain data too, for readers without the extension.
    if (!json_.at("accessors").at(accessor).contains("bufferView"))
      in_draco_.try_emplace(accessor, draco->at("bufferView").get<std::size_t>(), id);
  };
  if (primitive.contains("indices")) note(primitive.at("indices"), draco_indices);
  for (const auto& [name, accessor] : member_of(primitive, "attributes").items()) {
    if (member_of(*draco, "attributes").contains(name))
      note(accessor, draco->at("attributes").at(name));
  }
}

void GltfFile::check_unbacked(std::size_t count) {
  if (count > free_zero_elements && count > size()) {
    fail(Fault::over_limit,
         "it has no data, and its {} elements are over the limit for a model of this size, {}",
         count, std::max(free_zero_elements, size()));
  }
}

std::optional<std::filesystem::path> GltfFile::file_of(const GltfJson& object) const {
  if (!object.contains("uri")) return std::nullopt;
  const auto& uri = object.at("uri").get_ref<const std::string&>();
  if (uri.starts_with("data:")) return std::nullopt;
  std::filesystem::path file = (file_.path().parent_path() / path_of_uri(uri)).lexically_normal();
  guard_.check(file);
  return file;
}

Bytes GltfFile::buffer(std::size_t index) {
  const std::scoped_lock lock(mutex_);
  const GltfJson& object = json_.at("buffers").at(index);
  if (!object.contains("uri")) return binary_chunk_;
  if (const auto file = file_of(object)) {
    return locating(at_place(file->filename().string()), [&] {
      return external_.try_emplace(index, *file, context_).first->second.bytes();
    });
  }
  std::string& data = embedded_[index];
  if (data.empty()) data = data_of(object);
  return as_bytes(data);
}

bool GltfFile::has_data(std::size_t buffer) const {
  const GltfJson& object = json_.at("buffers").at(buffer);
  if (!object.contains("uri")) return buffer == 0 && !binary_chunk_.empty();
  const std::optional<std::filesystem::path> file = file_of(object);
  std::error_code ignored;
  return !file || std::filesystem::exists(*file, ignored);
}

Bytes GltfFile::stored_bytes(const GltfJson& range, std::size_t view) {
  const std::size_t index = range.at("buffer");
  if (!json_.at("buffers").at(index).contains("uri") && !has_data(index))
    fail(Fault::damaged, "its buffer {} has no uri, and so no data", index);
  const Bytes whole = buffer(index);
  const auto start = range.value("byteOffset", std::size_t{0});
  const std::size_t length = range.at("byteLength");
  if (start + length > whole.size()) {
    fail(Fault::damaged, "bufferViews[{}] ends at byte {}, but buffers[{}] is cut off at {}", view,
         start + length, index, whole.size());
  }
  return whole.subspan(start, length);
}

Bytes GltfFile::view(std::size_t index) {
  const GltfJson& object = json_.at("bufferViews").at(index);
  const GltfJson* packed = extension_in(object, meshopt_extensions[0]);
  if (packed == nullptr) packed = extension_in(object, meshopt_extensions[1]);
  // A file may hold the plain data too, for readers without the extension.
  if (packed == nullptr || has_data(object.at("buffer"))) return stored_bytes(object, index);
  const std::scoped_lock lock(mutex_);
  if (const auto found = unpacked_.find(index); found != unpacked_.end())
    return as_bytes(found->second);
  const Bytes content = stored_bytes(*packed, index);
  const MeshoptStream stream{packed->at("mode"), packed->value("filter", "NONE"),
                             packed->at("count"), packed->at("byteStride")};
  if (stream.count >
      (max_meshopt_ratio * size() - unpacked_bytes_) / std::max<std::size_t>(stream.stride, 1)) {
    fail(Fault::over_limit, "its meshopt data would unpack to over {} times the model's size",
         max_meshopt_ratio);
  }
  const std::string& elements =
      unpacked_.emplace(index, read_meshopt_with_module(content, stream)).first->second;
  unpacked_bytes_ += elements.size();
  return as_bytes(elements);
}

Bytes GltfFile::view_of(const GltfJson& user) {
  const Bytes whole = view(user.at("bufferView"));
  return whole.subspan(std::min(user.value("byteOffset", std::size_t{0}), whole.size()));
}

const DracoValues& GltfFile::draco_values(std::size_t accessor) {
  const auto [index, id] = in_draco_.at(accessor);
  const std::scoped_lock lock(mutex_);
  if (!draco_meshes_.contains(index))
    draco_meshes_.emplace(index, read_draco_with_module(view(index)));
  const DracoMesh& mesh = draco_meshes_.at(index);
  if (!mesh.contains(id)) fail(Fault::damaged, "its Draco data has no attribute {}", id);
  return mesh.at(id);
}

std::size_t GltfFile::size() {
  const std::scoped_lock lock(mutex_);
  if (size_ > 0) return size_;
  // Several buffers may name one file.
  std::set<std::filesystem::path> files;
  for (const GltfJson& object : json_.value("buffers", GltfJson::array())) {
    if (const auto file = file_of(object)) files.insert(*file);
  }
  size_ = bytes().size();
  for (const std::filesystem::path& file : files) size_ += status_of(file).bytes;
  return size_;
}

std::string GltfFile::image(std::size_t index) {
  const GltfJson& object = json_.at("images").at(index);
  if (!object.contains("uri") && !object.contains("bufferView"))
    fail(Fault::damaged, "images[{}] has neither a uri nor a bufferView", index);
  return object.contains("uri") ? data_of(object) : std::string(as_text(view_of(object)));
}

std::vector<double> GltfFile::values(std::size_t accessor, int components) {
  return locating(at_place(fmt::format("accessors[{}]", accessor)),
                  [&] { return read_accessor(accessor, components); });
}

std::vector<double> GltfFile::read_accessor(std::size_t index, int components) {
  const GltfJson& object = json_.at("accessors").at(index);
  const std::string type = components == 1    ? "SCALAR"
                           : components == 16 ? "MAT4"
                                              : fmt::format("VEC{}", components);
  if (object.value("type", type) != type) {
    fail(Fault::damaged, "its type is {}, where {} is needed",
         printable(object.at("type").get<std::string>()), type);
  }
  const std::size_t count = object.at("count");
  const bool normalised = object.value("normalized", false);
  std::vector<double> result;
  if (object.contains("bufferView")) {
    const auto stride = json_.at("bufferViews")
                            .at(object.at("bufferView").get<std::size_t>())
                            .value("byteStride", std::size_t{0});
    result = read_elements(view_of(object),
                           {object.at("componentType"), count, components, stride, normalised});
  } else if (draco_id(index)) {
    // Draco may split or join vertices, so its count holds and not the accessor's.
    const DracoValues& stored = draco_values(index);
    if (stored.components != components) {
      fail(Fault::damaged, "its Draco data has {} components, where {} are needed",
           stored.components, components);
    }
    result = read_elements(stored.bytes, {stored.component_type, stored.count, components, 0,
                                          normalised && stored.component_type != float_type});
  } else {
    check_unbacked(count);
    result.resize(count * components);
  }
  if (!object.contains("sparse")) return result;

  const GltfJson& sparse = object.at("sparse");
  const std::size_t changes = sparse.at("count");
  const std::vector<double> places = read_elements(
      view_of(sparse.at("indices")), {sparse.at("indices").at("componentType"), changes, 1});
  const std::vector<double> values =
      read_elements(view_of(sparse.at("values")),
                    {object.at("componentType"), changes, components, 0, normalised});
  for (std::size_t i = 0; i < changes; ++i) {
    if (!(places[i] >= 0 && places[i] * components < static_cast<double>(result.size())))
      fail(Fault::damaged, "its sparse.indices has an index out of range");
    std::copy_n(&values[i * components], components,
                &result[static_cast<std::size_t>(places[i]) * components]);
  }
  return result;
}

std::vector<double> GltfFile::attribute(const GltfJson& primitive, const std::string& name,
                                        int components) {
  const GltfJson& attributes = primitive.at("attributes");
  if (!attributes.contains(name)) fail(Fault::damaged, "a mesh has no {}", name);
  return values(attributes.at(name), components);
}

std::vector<std::array<std::size_t, 3>> GltfFile::triangles(const GltfJson& primitive,
                                                            std::size_t vertices) {
  enum { list = 4, strip, fan };
  const bool of_draco = primitive.contains("indices") && draco_id(primitive.at("indices"));
  const int mode = of_draco ? list : primitive.value("mode", int{list});
  std::vector<double> indices(vertices);
  std::iota(indices.begin(), indices.end(), 0);
  if (primitive.contains("indices")) indices = values(primitive.at("indices"), 1);
  const auto corner = [&](std::size_t i) {
    if (!(indices[i] >= 0 && indices[i] < static_cast<double>(vertices))) {
      fail(Fault::damaged, "accessors[{}] names a vertex that does not exist",
           primitive.at("indices").dump());
    }
    return static_cast<std::size_t>(indices[i]);
  };
  std::vector<std::array<std::size_t, 3>> all;
  for (std::size_t i = 0; i + 2 < indices.size(); i += mode == list ? 3 : 1) {
    const std::size_t swap = mode == strip ? i % 2 : 0;
    all.push_back({corner(mode == fan ? 0 : i), corner(i + 1 + swap), corner(i + 2 - swap)});
  }
  return all;
}

const GltfJson& member_of(const GltfJson& object, const char* key) {
  static const GltfJson none = GltfJson::object();
  return object.contains(key) ? object.at(key) : none;
}

const GltfJson* extension_in(const GltfJson& object, const char* name) {
  return object.contains("extensions") && object.at("extensions").contains(name)
             ? &object.at("extensions").at(name)
             : nullptr;
}

void fail_extension(std::string_view name, std::string_view meaning) {
  fail(Fault::unsupported, "it uses {} ({}), which pbrbake does not read.\nExport it without that.",
       name, meaning);
}

}  // namespace pbrbake
