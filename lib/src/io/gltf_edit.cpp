#include "io/gltf_edit.h"

#include "core/base64.h"
#include "core/text.h"
#include "io/decoded.h"
#include "io/formats.h"
#include "io/gltf_file.h"
#include "io/gltf_pruning.h"
#include "io/gltf_writer.h"
#include "io/json_text.h"

namespace pbrbake {
namespace {

using OrderedJson = nlohmann::ordered_json;

/// Calls `use` with each object that names a range of the first buffer.
template <typename Use>
void for_each_range(OrderedJson& gltf, Use use) {
  for (OrderedJson& view : gltf.at("bufferViews")) {
    if (view.at("buffer") == 0) use(view);
    if (!view.contains("extensions")) continue;
    for (OrderedJson& extension : view.at("extensions")) {
      if (extension.contains("buffer") && extension.at("buffer") == 0) use(extension);
    }
  }
}

/// Puts `content` in the place of a view's bytes, and moves what follows by a multiple of 4.
void splice(OrderedJson& gltf, std::string& binary, OrderedJson& view, const std::string& content) {
  const auto start = view.value("byteOffset", std::size_t{0});
  const std::size_t length = part_of(as_bytes(binary), start, view.at("byteLength")).size();
  const std::size_t room = content.size() + (length - content.size()) % 4;
  binary.replace(start, length, content + std::string(room - content.size(), '\0'));
  for_each_range(gltf, [&](OrderedJson& range) {
    const auto offset = range.value("byteOffset", std::size_t{0});
    if (offset >= start + length) range["byteOffset"] = offset + room - length;
  });
  view["byteLength"] = content.size();
  gltf.at("buffers").at(0)["byteLength"] = binary.size();
}

void replace_image(OrderedJson& gltf, std::string& binary, std::size_t index,
                   const std::string& content) {
  OrderedJson& image = gltf.at("images").at(index);
  if (!image.contains("uri") && !binary.empty()) {
    OrderedJson& view = gltf.at("bufferViews").at(image.at("bufferView").get<std::size_t>());
    if (view.at("buffer") == 0 && !gltf.at("buffers").at(0).contains("uri")) {
      splice(gltf, binary, view, content);
      return;
    }
  }
  // Other models may share a buffer that is a file, so that stays as it is.
  image.erase("bufferView");
  image["uri"] =
      fmt::format("data:image/{};base64,{}", content.starts_with(png_signature) ? "png" : "jpeg",
                  to_base64(content));
}

std::string as_uri(const std::filesystem::path& path) {
  std::string uri;
  for (const unsigned char c : path.generic_string()) {
    const bool plain =
        c < 0x80 && (std::isalnum(c) != 0 || c == '/' || c == '.' || c == '-' || c == '_');
    uri += plain ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02X}", c);
  }
  return uri;
}

/// The buffers and the images that are files.
std::vector<std::pair<OrderedJson*, bool>> file_users(OrderedJson& gltf) {
  std::vector<std::pair<OrderedJson*, bool>> users;
  for (const auto& [list, is_picture] : {std::pair("buffers", false), {"images", true}}) {
    for (std::size_t i = 0; gltf.contains(list) && i < gltf.at(list).size(); ++i) {
      if (!gltf.at(list).at(i).value("uri", "data:").starts_with("data:"))
        users.emplace_back(&gltf.at(list).at(i), is_picture);
    }
  }
  return users;
}

bool has_unused_files(OrderedJson gltf) {
  const std::size_t count = file_users(gltf).size();
  drop_unused_data(gltf);
  return file_users(gltf).size() < count;
}

/// Returns whether that changed anything.
bool refer_to_copies(OrderedJson& gltf, const GltfFile& original, const GltfEdits& edits) {
  bool changed = false;
  const std::filesystem::path folder = edits.copy.parent_path();
  for (const auto& [user, is_picture] : file_users(gltf)) {
    const std::string uri = user->at("uri");
    const std::filesystem::path file = original.file_of({{"uri", uri}}).value_or("");
    const std::filesystem::path copy = edits.copy_of(file, is_picture);
    if ((folder / path_of_uri(uri)).lexically_normal() == copy) continue;
    user->at("uri") = as_uri(copy.lexically_proximate(folder));
    if (copy.extension() != file.extension()) user->erase("mimeType");
    changed = true;
  }
  return changed;
}

}  // namespace

std::string edited_gltf(const std::filesystem::path& file, const GltfEdits& edits,
                        const Context& context) {
  return reading_gltf([&] {
    const GltfFile original(file, context);
    auto gltf = parse_json<OrderedJson>(to_utf8(as_text(original.json_chunk())));
    std::string binary(as_text(original.binary_chunk()));
    const bool prunes = has_unused_files(gltf);
    for (const auto& [place, colour] : edits.colours) {
      OrderedJson& factor = gltf[OrderedJson::json_pointer(place)];
      if (factor.is_null() && !place.ends_with("specularFactor")) factor = {1, 1, 1, 1};
      for (std::size_t c = 0; c < 3; ++c) factor[c] = std::round(1e6 * colour[c]) / 1e6;
    }
    for (const auto& [index, content] : edits.images) replace_image(gltf, binary, index, content);
    if (prunes) drop_unused_data(gltf);
    if (!refer_to_copies(gltf, original, edits) && !prunes && edits.colours.empty() &&
        edits.images.empty())
      return std::string(as_text(original.bytes()));
    // The binary chunk is the first buffer, if anything still uses that.
    if (!gltf.contains("buffers") || gltf.at("buffers").at(0).contains("uri")) binary.clear();
    if (!original.is_binary()) return gltf.dump(2) + '\n';
    return glb_file(gltf.dump(), std::move(binary));
  });
}

}  // namespace pbrbake
