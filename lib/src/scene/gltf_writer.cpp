#include "scene/gltf_writer.h"

#include <cmath>
#include <limits>

#include "core/base64.h"
#include "core/report.h"
#include "io/decoded.h"
#include "io/formats/formats.h"
#include "io/formats/gpu_texture.h"
#include "io/own_files.h"

namespace pbrbake {
namespace {

constexpr int float_component = 5126;
constexpr int vertex_target = 34962;
constexpr int index_target = 34963;

std::string glb_number(std::size_t number) {
  if (number > UINT32_MAX)
    fail(Fault::over_limit, "it would be over the 4 GiB that a .glb can hold");
  std::string bytes;
  for (int i = 0; i < 4; ++i) bytes += static_cast<char>(number >> 8 * i);
  return bytes;
}

std::string glb_chunk(std::string_view type, std::string content, char padding) {
  content.resize((content.size() + 3) / 4 * 4, padding);
  return glb_number(content.size()).append(type) + content;
}

/// Each element is padded to four bytes, as vertex attributes must be.
template <typename Component>
std::string packed_elements(std::span<const double> values, int components, bool normalised) {
  std::string bytes;
  for (std::size_t i = 0; i < values.size(); ++i) {
    double value = values[i];
    if (normalised) value = std::round(value * std::numeric_limits<Component>::max());
    bytes += raw_bytes(static_cast<Component>(value));
    if ((i + 1) % components == 0) bytes.resize((bytes.size() + 3) / 4 * 4);
  }
  return bytes;
}

void set_bounds(GltfJson& accessor, std::span<const double> values, int components) {
  std::vector<double> least(components, HUGE_VAL);
  std::vector<double> most(components, -HUGE_VAL);
  for (std::size_t i = 0; i < values.size(); ++i) {
    least[i % components] = std::min<double>(least[i % components], static_cast<float>(values[i]));
    most[i % components] = std::max<double>(most[i % components], static_cast<float>(values[i]));
  }
  accessor.update({{"min", least}, {"max", most}});
}

}  // namespace

GltfWriter::GltfWriter() : json_({{"asset", {{"version", "2.0"}}}}) {}

std::size_t GltfWriter::append(Bytes bytes, std::size_t misalignment) {
  binary_.resize(round_up_to(binary_.size(), 4) + misalignment);
  const std::size_t start = binary_.size();
  binary_ += as_text(bytes);
  return start;
}

void GltfWriter::take_over(std::span<GltfJson* const> views,
                           const std::function<Bytes(std::size_t buffer)>& source) {
  std::multimap<std::array<std::size_t, 2>, GltfJson*> by_place;
  for (GltfJson* view : views) {
    by_place.emplace(std::array{view->at("buffer").get<std::size_t>(),
                                view->value("byteOffset", std::size_t{0})},
                     view);
  }
  for (auto first = by_place.begin(); first != by_place.end();) {
    const auto [buffer, start] = first->first;
    const Bytes whole = source(buffer);
    std::size_t length = 0;
    auto last = first;
    for (; last != by_place.end() && last->first[0] == buffer && last->first[1] - start <= length;
         ++last) {
      const Bytes own = part_of(whole, last->first[1], last->second->at("byteLength"));
      length = std::max(length, last->first[1] - start + own.size());
    }
    const std::size_t place = append(whole.subspan(start, length), start % 4);
    for (; first != last; ++first)
      first->second->update({{"buffer", 0}, {"byteOffset", place + first->first[1] - start}});
  }
}

std::size_t GltfWriter::add_view(Bytes bytes, GltfJson view) {
  view.update({{"buffer", 0}, {"byteOffset", append(bytes)}, {"byteLength", bytes.size()}});
  json_["bufferViews"].push_back(std::move(view));
  return json_["bufferViews"].size() - 1;
}

int GltfWriter::components_of(const GltfJson& accessor) {
  const std::string type = accessor.at("type");
  if (type == "SCALAR") return 1;
  if (type != "VEC2" && type != "VEC3" && type != "VEC4")
    fail(Fault::damaged, "a mesh has an attribute that is no vector");
  return type.back() - '0';
}

std::size_t GltfWriter::add_attribute(GltfJson like, std::span<const double> values) {
  // By componentType, from 5120.
  constexpr std::array packers = {packed_elements<std::int8_t>,  packed_elements<std::uint8_t>,
                                  packed_elements<std::int16_t>, packed_elements<std::uint16_t>,
                                  packed_elements<std::int32_t>, packed_elements<std::uint32_t>,
                                  packed_elements<float>};
  const int type = like.at("componentType");
  const int components = components_of(like);
  const std::size_t count = values.size() / components;
  const std::string bytes = packers.at(type - 5120)(
      values, components, type != float_component && like.value("normalized", false));
  // The bounds must be exact, and those of a compressed mesh are from before it was rounded.
  if (type == float_component && like.contains("min")) set_bounds(like, values, components);
  like.erase("byteOffset");
  like.erase("sparse");
  like["bufferView"] = add_view(
      as_bytes(bytes),
      {{"byteStride", bytes.size() / std::max<std::size_t>(count, 1)}, {"target", vertex_target}});
  like["count"] = count;
  json_["accessors"].push_back(std::move(like));
  return json_["accessors"].size() - 1;
}

std::size_t GltfWriter::add_floats(std::span<const double> values, int components) {
  return add_attribute({{"componentType", float_component},
                        {"type", components == 1 ? "SCALAR" : fmt::format("VEC{}", components)},
                        {"min", nullptr}},
                       values);
}

std::size_t GltfWriter::add_indices(std::span<const std::uint32_t> indices) {
  const Bytes bytes(reinterpret_cast<const std::uint8_t*>(indices.data()), indices.size_bytes());
  const std::size_t view = add_view(bytes, {{"target", index_target}});
  json_["accessors"].push_back({{"bufferView", view},
                                {"componentType", 5125},
                                {"count", indices.size()},
                                {"type", "SCALAR"}});
  return json_["accessors"].size() - 1;
}

void GltfWriter::embed_image(GltfJson& image, Bytes content) {
  const std::string_view text = as_text(content);
  const std::string_view type = text.starts_with(png_signature)    ? "png"
                                : text.starts_with(jpeg_signature) ? "jpeg"
                                : text.starts_with(ktx2_signature) ? "ktx2"
                                : looks_like_webp(content)         ? "webp"
                                                                   : "";
  const bool is_picture = recognise_container(content) != nullptr || text.find("ftyp") == 4;
  if (type.empty() && !(is_picture && image.contains("mimeType")))
    fail(Fault::unsupported, "it is not PNG, JPEG, WebP or KTX2, which glTF can hold");
  image.erase("uri");
  if (!type.empty()) image["mimeType"] = fmt::format("image/{}", type);
  image["bufferView"] = add_view(content, GltfJson::object());
}

void GltfWriter::list_extension(const std::string& name) {
  auto names = json_.value("extensionsUsed", std::vector<std::string>());
  if (std::ranges::count(names, name) == 0) names.push_back(name);
  json_["extensionsUsed"] = names;
}

void GltfWriter::unlist_extension(const std::string& name) {
  for (const char* key : {"extensionsUsed", "extensionsRequired"}) {
    auto names = json_.value(key, std::vector<std::string>());
    std::erase(names, name);
    json_[key] = names;
    if (names.empty()) json_.erase(key);
  }
}

std::string GltfWriter::finish(bool binary) && {
  json_["asset"]["generator"] = own_generator;
  json_["buffers"] = GltfJson::array({{{"byteLength", binary_.size()}}});
  if (!binary)
    json_["buffers"][0]["uri"] = "data:application/octet-stream;base64," + to_base64(binary_);
  return std::move(*this).finish_as_listed(binary);
}

std::string GltfWriter::finish_as_listed(bool binary) && {
  if (!binary_.empty()) json_["buffers"][0]["byteLength"] = binary_.size();
  std::string text = json_.dump(binary ? -1 : 2, ' ', false, GltfJson::error_handler_t::replace);
  if (!binary) return text + '\n';
  std::string chunks = glb_chunk("JSON", std::move(text), ' ');
  if (!binary_.empty()) chunks += glb_chunk({"BIN\0", 4}, std::move(binary_), '\0');
  return "glTF" + glb_number(2) + glb_number(12 + chunks.size()) + chunks;
}

}  // namespace pbrbake
