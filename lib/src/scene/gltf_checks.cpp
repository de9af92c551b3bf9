#include "scene/gltf_checks.h"

#include <cmath>

#include "core/report.h"
#include "core/text.h"
#include "core/wording.h"

namespace pbrbake {
namespace {

using GltfValue = nlohmann::ordered_json;

enum class GltfKind { object, list, text, toggle, number, numbers, whole, index };

/// What the members at a place must be. In a place, `[]` is each entry of a list, and a name that
/// starts with `*` is each one that ends as it does. A name that ends in `!` must be there. Spaces
/// separate several last names.
struct GltfRule {
  std::string_view owner;
  std::string_view names;
  GltfKind kind;
  /// For an index, the JSON pointer of its list.
  std::string_view list{};
  /// For numbers, how many there are. 0 is any.
  std::size_t count = 0;
};

constexpr std::string_view each_primitive = "meshes[].primitives[]";
constexpr std::string_view lamp_list = "/extensions/KHR_lights_punctual/lights";
constexpr std::string_view each_lamp = "extensions.KHR_lights_punctual.lights[]";

const std::vector<GltfRule>& texture_use_rules() {
  using enum GltfKind;
  static const std::vector<GltfRule> all = {
      {"", "index!", index, "/textures"},
      {"", "texCoord", whole},
      {"", "scale strength", number},
      {"extensions.KHR_texture_transform", "offset scale", numbers, "", 2},
      {"extensions.KHR_texture_transform", "rotation", number},
      {"extensions.KHR_texture_transform", "texCoord", whole}};
  return all;
}

/// A list is checked before the indices into it.
const std::vector<GltfRule>& gltf_rules() {
  using enum GltfKind;
  static const std::vector<GltfRule> all = {
      {"",
       "accessors[] animations[] buffers[] bufferViews[] images[] materials[] meshes[] nodes[] "
       "samplers[] scenes[] skins[] textures[]",
       object},
      {"", "extensionsUsed[] extensionsRequired[]", text},
      {"", "scene", index, "/scenes"},
      {"buffers[]", "uri", text},
      {"buffers[]", "byteLength", whole},
      {"bufferViews[]", "buffer!", index, "/buffers"},
      {"bufferViews[]", "byteLength! byteOffset byteStride", whole},
      {"bufferViews[].extensions.*_meshopt_compression", "buffer!", index, "/buffers"},
      {"bufferViews[].extensions.*_meshopt_compression",
       "byteLength! byteOffset byteStride! count!", whole},
      {"bufferViews[].extensions.*_meshopt_compression", "mode! filter", text},
      {"accessors[]", "bufferView", index, "/bufferViews"},
      {"accessors[]", "componentType! count! byteOffset", whole},
      {"accessors[]", "type", text},
      {"accessors[]", "normalized", toggle},
      {"accessors[].sparse", "count!", whole},
      {"accessors[].sparse", "indices! values!", object},
      {"accessors[].sparse.indices", "componentType! byteOffset", whole},
      {"accessors[].sparse.values", "byteOffset", whole},
      {"accessors[].sparse.indices", "bufferView!", index, "/bufferViews"},
      {"accessors[].sparse.values", "bufferView!", index, "/bufferViews"},
      {"images[]", "uri name mimeType", text},
      {"images[]", "bufferView", index, "/bufferViews"},
      {"samplers[]", "wrapS wrapT", whole},
      {"textures[]", "source", index, "/images"},
      {"textures[]", "sampler", index, "/samplers"},
      {"textures[].extensions.*", "source", index, "/images"},
      {"materials[]", "name alphaMode", text},
      {"materials[]", "alphaCutoff", number},
      {"materials[]", "doubleSided", toggle},
      {"materials[]", "emissiveFactor", numbers, "", 3},
      {"materials[].pbrMetallicRoughness", "baseColorFactor", numbers, "", 4},
      {"materials[].pbrMetallicRoughness", "metallicFactor roughnessFactor", number},
      {"materials[].extensions.KHR_materials_pbrSpecularGlossiness", "diffuseFactor", numbers, "",
       4},
      {"materials[].extensions.KHR_materials_pbrSpecularGlossiness", "specularFactor", numbers, "",
       3},
      {"materials[].extensions.KHR_materials_pbrSpecularGlossiness", "glossinessFactor", number},
      {"materials[].extensions.KHR_materials_transmission", "transmissionFactor", number},
      {"materials[].extensions.KHR_materials_emissive_strength", "emissiveStrength", number},
      {"meshes[]", "primitives!", list},
      {"meshes[]", "name", text},
      {"meshes[]", "weights", numbers},
      {each_primitive, "attributes", object},
      {each_primitive, "mode", whole},
      {each_primitive, "material", index, "/materials"},
      {each_primitive, "indices", index, "/accessors"},
      {"meshes[].primitives[].attributes", "*", index, "/accessors"},
      {"meshes[].primitives[].targets[]", "*", index, "/accessors"},
      {"meshes[].primitives[].extensions.KHR_draco_mesh_compression", "bufferView!", index,
       "/bufferViews"},
      {"meshes[].primitives[].extensions.KHR_draco_mesh_compression.attributes", "*", whole},
      {"meshes[].primitives[].extensions.KHR_materials_variants.mappings[]", "material", index,
       "/materials"},
      {each_lamp, "type!", text},
      {each_lamp, "color", numbers, "", 3},
      {each_lamp, "intensity range", number},
      {"extensions.KHR_lights_punctual.lights[].spot", "innerConeAngle outerConeAngle", number},
      {"nodes[]", "name", text},
      {"nodes[]", "children[]", index, "/nodes"},
      {"nodes[]", "mesh", index, "/meshes"},
      {"nodes[]", "skin", index, "/skins"},
      {"nodes[]", "matrix", numbers, "", 16},
      {"nodes[]", "rotation", numbers, "", 4},
      {"nodes[]", "translation scale", numbers, "", 3},
      {"nodes[]", "weights", numbers},
      {"nodes[].extensions.KHR_lights_punctual", "light!", index, lamp_list},
      {"nodes[].extensions.KHR_node_visibility", "visible", toggle},
      {"nodes[].extensions.EXT_mesh_gpu_instancing", "attributes!", object},
      {"nodes[].extensions.EXT_mesh_gpu_instancing.attributes", "*", index, "/accessors"},
      {"skins[]", "joints!", list},
      {"skins[]", "joints[]", index, "/nodes"},
      {"skins[]", "inverseBindMatrices", index, "/accessors"},
      {"animations[].samplers[]", "input output", index, "/accessors"},
      {"scenes[]", "nodes[]", index, "/nodes"}};
  return all;
}

/// Those that pbrbake reads, names where their data is needed, or can do without.
constexpr std::string_view known_extensions =
    "EXT_mesh_gpu_instancing EXT_meshopt_compression EXT_texture_avif EXT_texture_webp "
    "KHR_animation_pointer KHR_draco_mesh_compression KHR_lights_punctual KHR_materials_anisotropy "
    "KHR_materials_clearcoat KHR_materials_diffuse_transmission KHR_materials_dispersion "
    "KHR_materials_emissive_strength KHR_materials_ior KHR_materials_iridescence "
    "KHR_materials_pbrSpecularGlossiness KHR_materials_sheen KHR_materials_specular "
    "KHR_materials_transmission KHR_materials_unlit KHR_materials_variants KHR_materials_volume "
    "KHR_mesh_quantization KHR_meshopt_compression KHR_texture_basisu KHR_texture_transform "
    "KHR_node_visibility KHR_xmp_json_ld MOZ_lightmap MSFT_texture_dds";

/// A way down from the top of the file. It is only spelt out for a message.
struct GltfPlace {
  const GltfPlace* parent = nullptr;
  std::string_view name{};
  std::size_t entry = 0;

  [[nodiscard]] std::string text() const {
    if (parent == nullptr) return "";
    const std::string above = parent->text();
    return name.empty() ? fmt::format("{}[{}]", above, entry)
                        : fmt::format("{}{}{}", above, above.empty() ? "" : ".", printable(name));
  }
};

template <typename... Args>
[[noreturn]] void fail_at(const std::string& place, MessageFormat<Args...> format,
                          const Args&... args) {
  Diagnostic error = make_error(Fault::damaged, "it is not valid glTF: {} {}", place,
                                phrase<Args...>(format, args...));
  error.place = place;
  throw Error(error);
}

[[noreturn]] void fail_member(const GltfPlace& place, const GltfValue& value,
                              std::string_view expected) {
  const std::string found = value.is_array()    ? fmt::format("a list of {}", value.size())
                            : value.is_object() ? "an object"
                            : value.is_string() ? "text"
                                                : value.dump();
  fail_at(place.parent == nullptr ? "its JSON" : place.text(), "is {}, but must be {}", found,
          expected);
}

using GltfVisitor = std::function<void(GltfValue&, const GltfPlace&)>;

/// Calls `use` with each member that `path` leads to.
void visit_gltf(GltfValue& value, const GltfPlace& place, std::string_view path,
                const GltfVisitor& use) {
  if (path.starts_with('.')) path.remove_prefix(1);
  if (path.empty()) {
    use(value, place);
  } else if (path.starts_with("[]")) {
    if (!value.is_array()) fail_member(place, value, "a list");
    for (std::size_t i = 0; i < value.size(); ++i)
      visit_gltf(value[i], {&place, {}, i}, path.substr(2), use);
  } else {
    if (!value.is_object()) fail_member(place, value, "an object");
    const std::string_view step = path.substr(0, path.find_first_of(".["));
    const std::string_view name = step.substr(0, step.find('!'));
    if (step.ends_with('!') && !value.contains(name))
      fail_at(GltfPlace{&place, name}.text(), "is missing");
    for (auto at = value.begin(); at != value.end(); ++at) {
      if (name.starts_with('*') ? at.key().ends_with(name.substr(1)) : at.key() == name)
        visit_gltf(*at, {&place, at.key()}, path.substr(step.size()), use);
    }
  }
}

void check_member(GltfValue& value, const GltfPlace& place, const GltfRule& rule,
                  std::size_t entries) {
  const auto require = [&](bool holds, std::string_view expected) {
    if (!holds) fail_member(place, value, expected);
  };
  switch (rule.kind) {
    case GltfKind::object:
      require(value.is_object(), "an object");
      break;
    case GltfKind::list:
      require(value.is_array(), "a list");
      break;
    case GltfKind::text:
      require(value.is_string(), "text");
      break;
    case GltfKind::toggle:
      require(value.is_boolean(), "true or false");
      break;
    case GltfKind::number:
      require(value.is_number(), "a number");
      break;
    case GltfKind::numbers:
      if (!value.is_array() || (rule.count > 0 && value.size() != rule.count) ||
          !std::all_of(value.begin(), value.end(),
                       [](const GltfValue& one) { return one.is_number(); }))
        fail_member(place, value, rule.count > 0 ? counted(rule.count, "number") : "numbers");
      break;
    default: {
      const double number = value.is_number() ? value.get<double>() : -1;
      require(number >= 0 && number < 0x1p53 && number == std::floor(number),
              "a whole number from 0");
      value = static_cast<std::uint64_t>(number);
      if (rule.kind == GltfKind::index && number >= static_cast<double>(entries)) {
        fail_at(place.text(), "is {}, but the list of {} has {}", number,
                rule.list.substr(rule.list.rfind('/') + 1),
                entries == 0 ? "no entry" : fmt::format("only {}", entries));
      }
    }
  }
}

void apply_rules(const GltfValue& gltf, GltfValue& start, const GltfPlace& place,
                 const std::vector<GltfRule>& rules) {
  for (const GltfRule& rule : rules) {
    const GltfValue::json_pointer list{std::string(rule.list)};
    const std::size_t entries = gltf.contains(list) ? gltf.at(list).size() : 0;
    for (const std::string& name : split(rule.names, ' ')) {
      visit_gltf(
          start, place, fmt::format("{}.{}", rule.owner, name),
          [&](GltfValue& value, const GltfPlace& at) { check_member(value, at, rule, entries); });
    }
  }
}

/// Of an accessor. 0 if glTF has no such type.
std::size_t element_bytes(const GltfValue& accessor) {
  static const std::map<std::string, std::size_t> components = {
      {"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4}, {"MAT2", 4}, {"MAT3", 9}, {"MAT4", 16}};
  const auto found = components.find(accessor.value("type", ""));
  const std::size_t type = accessor.at("componentType").get<std::size_t>() - 5120;
  return found == components.end() || type > 6
             ? 0
             : found->second << std::min<std::size_t>(type / 2, 2);
}

void check_accessor(const GltfValue& accessor, const GltfValue& view) {
  const std::size_t size = element_bytes(accessor);
  const std::size_t stride = view.value("byteStride", size);
  const std::size_t count = accessor.at("count");
  if (stride < size) {
    fail(Fault::damaged, "its elements have {} bytes, but the byteStride of its view is only {}",
         size, stride);
  }
  if (count > 0 && accessor.value("byteOffset", std::size_t{0}) + (count - 1) * stride + size >
                       view.at("byteLength").get<std::size_t>())
    fail(Fault::damaged, "it is longer than its buffer view");
}

/// A node is in a loop if it is never reached from those that are nobody's child.
void check_no_loop(const GltfValue& nodes) {
  const auto children = [&](std::size_t node) {
    return nodes[node].value("children", std::vector<std::size_t>());
  };
  std::vector<std::size_t> parents(nodes.size());
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    for (const std::size_t child : children(node)) ++parents[child];
  }
  std::vector<std::size_t> reached;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    if (parents[node] == 0) reached.push_back(node);
  }
  for (std::size_t i = 0; i < reached.size(); ++i) {
    for (const std::size_t child : children(reached[i])) {
      if (--parents[child] == 0) reached.push_back(child);
    }
  }
  if (reached.size() < nodes.size()) {
    fail(Fault::damaged, "its nodes form a loop, at nodes[{}]",
         std::ranges::max_element(parents) - parents.begin());
  }
}

}  // namespace

void check_gltf(nlohmann::ordered_json& gltf) {
  const GltfPlace top;
  apply_rules(gltf, gltf, top, {{"asset!", "version!", GltfKind::text}});
  const std::string version = gltf.at("asset").at("version");
  if (!version.starts_with('2'))
    fail(Fault::unsupported, "it is glTF {}, and pbrbake reads glTF 2", printable(version));
  apply_rules(gltf, gltf, top, gltf_rules());
  for (const std::string_view uses :
       {"materials[].*Texture", "materials[].pbrMetallicRoughness.*Texture",
        "materials[].extensions.KHR_materials_pbrSpecularGlossiness.*Texture",
        "materials[].extensions.KHR_materials_transmission.*Texture"}) {
    visit_gltf(gltf, top, uses, [&](GltfValue& use, const GltfPlace& at) {
      apply_rules(gltf, use, at, texture_use_rules());
    });
  }
  visit_gltf(gltf, top, "bufferViews[].byteStride", [](GltfValue& stride, const GltfPlace& at) {
    if (stride < 4 || stride > 252 || stride.get<int>() % 4 != 0)
      fail_member(at, stride, "a multiple of 4, from 4 to 252");
  });
  visit_gltf(gltf, top, "accessors[]", [&](GltfValue& accessor, const GltfPlace& at) {
    if (!accessor.contains("bufferView")) return;
    locating(at_place(at.text()), [&] {
      check_accessor(accessor, gltf["bufferViews"][accessor["bufferView"].get<std::size_t>()]);
    });
  });
  visit_gltf(gltf, top, "nodes", [](GltfValue& nodes, const GltfPlace&) { check_no_loop(nodes); });
  visit_gltf(gltf, top, "meshes[].primitives[].mode", [](GltfValue& mode, const GltfPlace& at) {
    if (mode > 6) fail_member(at, mode, "from 0 to 6");
  });
  visit_gltf(gltf, top, "extensionsRequired[]", [](GltfValue& name, const GltfPlace&) {
    const auto& text = name.get_ref<const std::string&>();
    if (!is_among(text, known_extensions)) {
      fail(Fault::unsupported,
           "it requires the extension {}, which pbrbake does not know.\nExport it without that.",
           printable(text));
    }
  });
}

}  // namespace pbrbake
