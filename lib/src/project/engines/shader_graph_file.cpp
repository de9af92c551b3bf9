// Since Unity 2020.2 a graph is a row of JSON objects that refer to each other by `m_ObjectId`.
// Before, it was one object that held each of its parts as JSON within a string. The names of the
// members are from the sources of the Graphics repository.

#include "project/engines/shader_graph_file.h"

#include "core/report.h"
#include "core/text.h"
#include "io/json_text.h"
#include "project/engines/engine_file.h"

namespace pbrbake {
namespace {

using GraphJson = nlohmann::json;

std::vector<GraphJson> objects_in(std::string_view text) {
  std::vector<GraphJson> objects;
  std::size_t start = 0;
  long long depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\\') ++at;
    if (c == '"') quoted = !quoted;
    if (!quoted && c == '{') ++depth;
    if (quoted || c != '}' || --depth != 0) continue;
    if (objects.size() == ShaderGraph::max_objects)
      fail(Fault::over_limit, "it has more objects than the limit of {}", ShaderGraph::max_objects);
    objects.push_back(parse_json(text.substr(start, at + 1 - start)));
    start = at + 1;
  }
  if (objects.empty() || !trimmed(text.substr(start)).empty())
    fail(Fault::damaged, "the file is cut off");
  return objects;
}

const GraphJson& graph_member(const GraphJson& object, const char* key) {
  static const GraphJson none = GraphJson::object();
  return object.contains(key) ? object.at(key) : none;
}

/// -1 unless it is an integer.
long long integer_in(const GraphJson& object, const char* key) {
  return graph_member(object, key).is_number_integer() ? object.at(key).get<long long>() : -1;
}

std::string type_of(const GraphJson& object) {
  const std::string type = object.value("m_Type", "");
  return type.substr(type.rfind('.') + 1);
}

/// From a reference to an asset, which is JSON within a string.
std::string guid_in(const std::string& reference) {
  if (reference.empty()) return "";
  const GraphJson asset = parse_json(reference);
  return asset.empty() || !asset.begin()->is_object()
             ? ""
             : lower_case(asset.begin()->value("guid", ""));
}

float as_factor(const GraphJson& number) {
  return static_cast<float>(std::clamp(number.get<double>(), -1e20, 1e20));
}

GraphConstant constant_of(const GraphJson& value) {
  if (value.is_boolean()) return {splat(value.get<bool>() ? 1 : 0), 1};
  if (value.is_number()) return {splat(as_factor(value)), 1};
  if (value.contains("m_SerializedTexture")) {
    const std::string guid = guid_in(value.at("m_SerializedTexture"));
    return {splat(1), 4, true, guid.empty() ? value.value("m_Guid", "") : guid};
  }
  GraphConstant constant;
  // A slot that takes vectors or matrices has a vector in its first row.
  for (const auto& keys :
       {std::array{"x", "y", "z", "w"}, {"r", "g", "b", "a"}, {"e00", "e01", "e02", "e03"}}) {
    for (int lane = 0; lane < 4 && value.contains(keys[lane]); ++lane) {
      constant.numbers[lane] = as_factor(value.at(keys[lane]));
      constant.width = lane + 1;
    }
  }
  return constant;
}

GraphConstant linear_colour(GraphConstant colour) {
  const Float4 stored = colour.numbers;
  colour.numbers = from_editor(std::array{stored[0], stored[1], stored[2], stored[3]});
  colour.numbers[3] = stored[3];
  return colour;
}

GraphProperty property_of(const GraphJson& object) {
  // White, black, grey, a flat normal, linear grey and red.
  constexpr std::array<Float4, 6> blanks = {Float4{1, 1, 1, 1},
                                            Float4{0, 0, 0, 0},
                                            Float4{0.214F, 0.214F, 0.214F, 0.5F},
                                            Float4{0.5F, 0.5F, 1, 1},
                                            Float4{0.5F, 0.5F, 0.5F, 0.5F},
                                            Float4{1, 0, 0, 0}};
  GraphProperty property{
      object.value("m_OverrideReferenceName", ""),
      graph_member(object, "m_Guid").value("m_GuidSerialized", ""),
      constant_of(graph_member(object, "m_Value")),
      type_of(object) == "ColorShaderProperty" && integer_in(object, "m_ColorMode") <= 0};
  if (property.reference.empty()) property.reference = object.value("m_DefaultReferenceName", "");
  if (property.reference.ends_with("_ON") && object.contains("m_KeywordType"))
    property.reference.resize(property.reference.size() - 3);
  // A keyword with more than two values is not followed.
  if (!object.value("m_GeneratePropertyBlock", true) || integer_in(object, "m_KeywordType") > 0)
    property.reference.clear();
  if (property.in_srgb) property.value = linear_colour(property.value);
  if (property.value.is_texture)
    property.value.numbers = blanks[std::clamp(integer_in(object, "m_DefaultType"), 0LL, 5LL)];
  return property;
}

class GraphReader {
 public:
  explicit GraphReader(std::string_view text) : objects_(objects_in(text)) {
    for (const GraphJson& object : objects_)
      by_id_.emplace(object.value("m_ObjectId", ""), &object);
  }

  ShaderGraph read() && {
    const auto has_nodes = [](const GraphJson& object) {
      return object.contains("m_Nodes") || object.contains("m_SerializableNodes");
    };
    const auto root = std::ranges::find_if(objects_, has_nodes);
    if (root == objects_.end()) fail(Fault::damaged, "it has no nodes");
    graph_.menu = root->value("m_Path", "Shader Graphs");
    for (const char* list :
         {"m_Properties", "m_Keywords", "m_SerializedProperties", "m_SerializedKeywords"}) {
      for_each_part(*root, list, [&](const GraphJson& object) {
        const GraphProperty property = property_of(object);
        graph_.properties[object.value("m_ObjectId", property.guid)] = property;
      });
    }
    active_ = root->value("m_ActiveOutputNodeGuidSerialized", "");
    for (const char* list : {"m_Nodes", "m_SerializableNodes"})
      for_each_part(*root, list, [&](const GraphJson& object) { add_node(object); });
    for (const char* list : {"m_Edges", "m_SerializableEdges"}) {
      for_each_part(*root, list, [&](const GraphJson& edge) {
        graph_.edges[port_of(edge.at("m_InputSlot"))] = port_of(edge.at("m_OutputSlot"));
      });
    }
    for (const GraphJson& object : objects_) read_target(object);
    return std::move(graph_);
  }

 private:
  /// A list has the ids of objects, objects as strings, or objects themselves.
  template <typename Use>
  void for_each_part(const GraphJson& owner, const char* list, Use use) {
    for (const GraphJson& entry : graph_member(owner, list)) {
      if (++parts_ > 4 * ShaderGraph::max_objects) {
        fail(Fault::over_limit, "it has more parts than the limit of {}",
             4 * ShaderGraph::max_objects);
      }
      if (entry.contains("JSONnodeData")) {
        GraphJson part = parse_json(entry.at("JSONnodeData").get_ref<const std::string&>());
        part["m_Type"] = entry.at("typeInfo").at("fullName");
        use(part);
      } else if (!entry.contains("m_Id")) {
        use(entry);
      } else if (const auto found = by_id_.find(entry.at("m_Id")); found != by_id_.end()) {
        use(*found->second);
      } else {
        fail(Fault::damaged, "the file is cut off: it lacks the object {}",
             printable(entry.at("m_Id").get<std::string>()));
      }
    }
  }

  static GraphPort port_of(const GraphJson& end) {
    return {graph_member(end, "m_Node").value("m_Id", end.value("m_NodeGUIDSerialized", "")),
            integer_in(end, "m_SlotId")};
  }

  static std::string subject_of(const GraphJson& node) {
    for (const char* key : {"m_Property", "m_Keyword"}) {
      if (node.contains(key)) return node.at(key).value("m_Id", "");
    }
    for (const char* key :
         {"m_PropertyGuidSerialized", "m_KeywordGuidSerialized", "convertedMask"}) {
      if (node.contains(key)) return node.at(key);
    }
    return guid_in(node.value("m_SerializedSubGraph", ""));
  }

  void add_node(const GraphJson& object) {
    const std::string id = object.value("m_ObjectId", object.value("m_GuidSerialized", ""));
    GraphNode& node = graph_.nodes[id] = {.type = type_of(object), .subject = subject_of(object)};
    const bool is_master = node.type.ends_with("MasterNode") && (active_.empty() || active_ == id);
    const auto add_slot = [&](const GraphJson& slot) {
      const long long number = integer_in(slot, "m_Id");
      GraphConstant& value = node.slots[number] =
          constant_of(graph_member(slot, slot.contains("m_Texture") ? "m_Texture" : "m_Value"));
      if (type_of(slot).starts_with("Dynamic")) value.width = 0;
      if (type_of(slot).starts_with("Color") && integer_in(slot, "m_ColorMode") <= 0)
        value = linear_colour(value);
      if (is_master) graph_.surface[slot.value("m_ShaderOutputName", "")] = {id, number};
    };
    for (const char* list : {"m_Slots", "m_SerializableSlots"})
      for_each_part(object, list, add_slot);
    constexpr std::string_view block = "SurfaceDescription.";
    if (const std::string name = object.value("m_SerializedDescriptor", "");
        name.starts_with(block))
      graph_.surface[name.substr(block.size())] = {id, 0};
    if (is_master) read_target(object);
    if (node.type == "SubGraphOutputNode") graph_.output_node = id;
    if (node.type == "Texture2DAssetNode")
      node.value = constant_of(graph_member(object, "m_Texture"));
    if (node.type == "ColorNode") {
      const GraphJson& colour = graph_member(object, "m_Color");
      node.value = constant_of(graph_member(colour, "color"));
      if (integer_in(colour, "mode") <= 0) node.value = linear_colour(node.value);
    }
    const GraphJson& guids = graph_member(object, "m_PropertyGuids");
    for (std::size_t i = 0; i < guids.size(); ++i) {
      if (const GraphJson& slot = object.at("m_PropertyIds").at(i); slot.is_number_integer())
        node.arguments[guids.at(i)] = slot;
    }
  }

  void read_target(const GraphJson& object) {
    constexpr long long specular_colour = 4;
    const std::string type = type_of(object);
    if (type.ends_with("SubTarget") || type.ends_with("MasterNode")) {
      for (const char* word : {"Unlit", "Sprite", "Fullscreen", "FullScreen", "Canvas", "Vfx",
                               "Fog", "CustomTexture", "Sky", "Water"})
        graph_.lit &= type.find(word) == std::string::npos;
      graph_.by_specular |=
          integer_in(object, "m_WorkflowMode") == 0 || integer_in(object, "m_Model") == 0;
    }
    if (type == "HDLitData" || type == "HDLitMasterNode") {
      const long long kinds = integer_in(object, "m_MaterialTypeMask");
      graph_.by_specular |= kinds > 0 ? kinds == 1 << specular_colour
                                      : integer_in(object, "m_MaterialType") == specular_colour;
      graph_.has_material_types = kinds > 0 && (kinds & (kinds - 1)) != 0;
    }
    if (type == "UniversalTarget" || type == "BuiltInTarget") {
      graph_.cuts_out = object.value("m_AlphaClip", false);
      graph_.opaque = integer_in(object, "m_SurfaceType") == 0 && !graph_.cuts_out;
      graph_.overridable = object.value("m_AllowMaterialOverride", false);
    }
    if (type.ends_with("DecalSubTarget")) is_decal_ = true;
    graph_.opaque &= !is_decal_;
  }

  std::vector<GraphJson> objects_;
  std::map<std::string, const GraphJson*> by_id_;
  /// An old graph may have several master nodes.
  std::string active_;
  std::size_t parts_ = 0;
  bool is_decal_ = false;
  ShaderGraph graph_;
};

}  // namespace

ShaderGraph read_shader_graph(std::string_view text) {
  try {
    return GraphReader(text).read();
  } catch (const GraphJson::exception& error) {
    const std::string_view cause = error.what();
    fail(Fault::damaged, "it is no graph of Shader Graph's: {}", cause.substr(cause.find(' ') + 1));
  }
}

}  // namespace pbrbake
