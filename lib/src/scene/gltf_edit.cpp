#include "scene/gltf_edit.h"

#include "core/base64.h"
#include "io/formats/formats.h"
#include "io/formats/gpu_texture.h"
#include "scene/gltf_pruning.h"
#include "scene/gltf_writer.h"

namespace pbrbake {
namespace {

using Pointer = GltfJson::json_pointer;

/// Stands for the URI of a new picture, until the model's own have been led to their copies.
constexpr const char* new_file_key = "new file";

/// Whether the first buffer is a .glb's own chunk.
bool has_chunk(const GltfJson& gltf) {
  return gltf.contains("buffers") && !gltf.at("buffers").empty() &&
         !gltf.at("buffers").at(0).contains("uri");
}

/// The views of the first buffer, and those of their extensions.
std::vector<GltfJson*> views_of_chunk(GltfJson& gltf) {
  std::vector<GltfJson*> views;
  if (!gltf.contains("bufferViews")) return views;
  for (GltfJson& view : gltf.at("bufferViews")) {
    views.push_back(&view);
    if (!view.contains("extensions")) continue;
    for (GltfJson& extension : view.at("extensions")) views.push_back(&extension);
  }
  std::erase_if(views, [](const GltfJson* view) {
    return !view->contains("buffer") || view->at("buffer") != 0;
  });
  return views;
}

/// Other models may share a buffer that is a file, so only a .glb's own chunk takes it.
void embed(GltfJson& gltf, std::string& binary, std::size_t index, const std::string& content) {
  const std::string type = content.starts_with(png_signature) ? "image/png" : "image/jpeg";
  GltfJson& image = gltf.at("images").at(index);
  image["mimeType"] = type;
  if (binary.empty() || !has_chunk(gltf) || image.contains("uri")) {
    image.erase("bufferView");
    image["uri"] = fmt::format("data:{};base64,{}", type, to_base64(content));
    return;
  }
  binary.resize(round_up_to(binary.size(), 4));
  const auto view = image.value("bufferView", gltf["bufferViews"].size());
  image["bufferView"] = view;
  gltf["bufferViews"][view] = {
      {"buffer", 0}, {"byteOffset", binary.size()}, {"byteLength", content.size()}};
  binary += content;
}

void set_factors(GltfJson& gltf, const GltfEdits& edits) {
  for (const auto& [place, numbers] : edits.factors) {
    const auto rounded = [](float number) {
      return std::round(1e6 * std::clamp(number, 0.0F, 1.0F)) / 1e6;
    };
    GltfJson& factor = gltf[Pointer(place)];
    if (factor.is_null() &&
        (place.ends_with("baseColorFactor") || place.ends_with("diffuseFactor")))
      factor = {1, 1, 1, 1};
    if (numbers.size() == 1) factor = rounded(numbers[0]);
    for (std::size_t c = 0; c < numbers.size() && numbers.size() > 1; ++c)
      factor[c] = rounded(numbers[c]);
  }
}

/// `before` is the model as it was.
void set_textures(GltfJson& gltf, std::string& binary, const GltfJson& before,
                  const GltfEdits& edits) {
  std::map<std::pair<std::filesystem::path, std::string_view>, std::size_t> images;
  std::map<std::string, std::size_t> textures;
  for (const auto& [place, texture] : edits.textures) {
    const auto [image, is_new] =
        images.try_emplace({texture.file, texture.content}, gltf["images"].size());
    if (is_new) {
      gltf["images"].push_back(GltfJson::object());
      if (texture.file.empty()) embed(gltf, binary, image->second, texture.content);
      if (!texture.file.empty())
        gltf["images"].back()[new_file_key] = texture.file.generic_string();
    }
    GltfJson use = texture.like.empty() ? GltfJson::object() : before.at(Pointer(texture.like));
    GltfJson entry = {{"source", image->second}};
    if (use.contains("index")) {
      const GltfJson& old = before.at("textures").at(use.at("index").get<std::size_t>());
      if (old.contains("sampler")) entry["sampler"] = old.at("sampler");
    }
    const auto [index, is_unseen] = textures.try_emplace(entry.dump(), gltf["textures"].size());
    if (is_unseen) gltf["textures"].push_back(entry);
    use["index"] = index->second;
    for (const char* key : {"scale", "strength"}) {
      if (texture.like != place) use.erase(key);
    }
    gltf[Pointer(place)] = use;
  }
}

/// The extension of the specular workflow is listed while a material has it, and is required if one
/// has nothing else.
void declare_workflows(GltfJson& gltf) {
  const std::string name = "KHR_materials_pbrSpecularGlossiness";
  bool used = false;
  bool required = false;
  for (GltfJson& material : gltf.at("materials")) {
    const bool has_it = material.contains(Pointer("/extensions/" + name));
    used |= has_it;
    required |= has_it && !material.contains("pbrMetallicRoughness");
    if (material.contains("extensions") && material.at("extensions").empty())
      material.erase("extensions");
  }
  for (const auto& [key, listed] :
       {std::pair("extensionsUsed", used), {"extensionsRequired", required}}) {
    auto names = gltf.value(key, std::vector<std::string>());
    std::erase(names, name);
    if (listed) names.push_back(name);
    gltf[key] = names;
    if (names.empty()) gltf.erase(key);
  }
}

void edit_materials(GltfJson& gltf, std::string& binary, const GltfEdits& edits) {
  const GltfJson before = {{"materials", gltf.at("materials")},
                           {"textures", gltf.value("textures", GltfJson())}};
  for (const std::string& place : edits.removed) {
    const Pointer pointer(place);
    if (gltf.contains(pointer)) gltf.at(pointer.parent_pointer()).erase(pointer.back());
  }
  set_factors(gltf, edits);
  set_textures(gltf, binary, before, edits);
  if (!edits.removed.empty()) declare_workflows(gltf);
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
std::vector<std::pair<GltfJson*, bool>> file_users(GltfJson& gltf) {
  std::vector<std::pair<GltfJson*, bool>> users;
  for (const auto& [list, is_picture] : {std::pair("buffers", false), {"images", true}}) {
    for (std::size_t i = 0; gltf.contains(list) && i < gltf.at(list).size(); ++i) {
      if (!gltf.at(list).at(i).value("uri", "data:").starts_with("data:"))
        users.emplace_back(&gltf.at(list).at(i), is_picture);
    }
  }
  return users;
}

bool has_unused_files(GltfJson gltf) {
  const std::size_t count = file_users(gltf).size();
  drop_unused_data(gltf);
  return file_users(gltf).size() < count;
}

/// Returns whether that changed anything.
bool refer_to_copies(GltfJson& gltf, const GltfFile& original, const GltfEdits& edits) {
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

void refer_to_new_files(GltfJson& gltf, const GltfEdits& edits) {
  const auto uri_of = [&](const std::filesystem::path& file) {
    return as_uri(file.lexically_proximate(edits.copy.parent_path()));
  };
  for (std::size_t i = 0; gltf.contains("images") && i < gltf.at("images").size(); ++i) {
    GltfJson& image = gltf.at("images").at(i);
    if (image.contains(new_file_key))
      image = {{"uri", uri_of(image.at(new_file_key).get<std::string>())}};
  }
  for (const auto& [material, files] : edits.mips) {
    GltfJson& extras = gltf.at("materials").at(material)["extras"];
    if (!extras.is_null() && !extras.is_object()) continue;
    extras["mips"] = GltfJson::object();
    for (const auto& [name, file] : files) extras["mips"][name] = uri_of(file);
  }
}

}  // namespace

std::string edited_gltf(const std::filesystem::path& file, const GltfEdits& edits,
                        const Context& context) {
  return reading_gltf([&] {
    const GltfFile original(file, context);
    GltfWriter writer(original.json());
    GltfJson& gltf = writer.json();
    std::string binary(as_text(original.binary_chunk()));
    const bool new_maps = !edits.removed.empty() || !edits.textures.empty();
    const bool new_values = new_maps || !edits.factors.empty();
    const bool prunes = new_maps || has_unused_files(gltf);
    if (new_values) edit_materials(gltf, binary, edits);
    for (const auto& [index, content] : edits.images) embed(gltf, binary, index, content);
    if (prunes) drop_unused_data(gltf);
    if (!refer_to_copies(gltf, original, edits) && !prunes && !new_values && edits.images.empty() &&
        edits.mips.empty())
      return std::string(as_text(original.bytes()));
    refer_to_new_files(gltf, edits);
    if (has_chunk(gltf) && !binary.empty()) {
      GltfJson whole = {{"buffer", 0}, {"byteLength", binary.size()}};
      writer.take_over(prunes || !edits.images.empty() ? views_of_chunk(gltf) : std::vector{&whole},
                       [&](std::size_t) { return as_bytes(binary); });
    }
    return std::move(writer).finish_as_listed(original.is_binary());
  });
}

}  // namespace pbrbake
