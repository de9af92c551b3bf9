#pragma once

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "support/engines.h"

namespace pbrbake::test {

/// Builds the text of a .shadergraph file, as Unity saves it.
class GraphText {
 public:
  /// A node, and one of its slots.
  using Port = std::pair<std::string, int>;

  /// `values` are those of its inputs that have no edge, by slot.
  std::string node(const std::string& type, const std::map<int, Port>& inputs,
                   const std::map<int, nlohmann::json>& values = {},
                   nlohmann::json members = nlohmann::json::object()) {
    for (const auto& [slot, value] : values) {
      members["m_Slots"].push_back(
          {{"m_Id", add(value.is_number() ? "Vector1MaterialSlot" : "DynamicValueMaterialSlot",
                        {{"m_Id", slot}, {"m_Value", value}})}});
    }
    const std::string id = add(type, members);
    root_["m_Nodes"].push_back({{"m_Id", id}});
    const auto end = [](const Port& port) {
      return nlohmann::json{{"m_Node", {{"m_Id", port.first}}}, {"m_SlotId", port.second}};
    };
    for (const auto& [slot, from] : inputs)
      root_["m_Edges"].push_back({{"m_OutputSlot", end(from)}, {"m_InputSlot", end({id, slot})}});
    return id;
  }

  /// `kind` is such as "Color".
  Port property(const std::string& kind, const std::string& key, const nlohmann::json& value) {
    const std::string id = add("Internal." + kind + "ShaderProperty",
                               {{"m_Guid", {{"m_GuidSerialized", "guid" + key}}},
                                {"m_DefaultReferenceName", key},
                                {"m_OverrideReferenceName", ""},
                                {"m_Value", value}});
    root_["m_Properties"].push_back({{"m_Id", id}});
    return {node("PropertyNode", {}, {}, {{"m_Property", {{"m_Id", id}}}}), 0};
  }

  Port texture(const std::string& key) {
    return property("Texture2D", key, {{"m_SerializedTexture", R"({"texture":{"instanceID":0}})"}});
  }
  /// Its outputs are 0 for all channels, and 4 to 7 for each.
  std::string sample(const std::string& key) {
    return node("SampleTexture2DNode", {{1, texture(key)}});
  }
  void output(const std::string& name, const Port& from) {
    node("BlockNode", {{0, from}}, {}, {{"m_SerializedDescriptor", "SurfaceDescription." + name}});
  }

  std::string add(const std::string& type, nlohmann::json object) {
    const std::string id = guid_of(std::to_string(objects_.size()));
    object.update({{"m_Type", "UnityEditor.ShaderGraph." + type}, {"m_ObjectId", id}});
    objects_ += object.dump(4) + "\n\n";
    return id;
  }

  [[nodiscard]] std::string text() const { return root_.dump(4) + "\n\n" + objects_; }

 private:
  nlohmann::json root_ = {{"m_Type", "UnityEditor.ShaderGraph.GraphData"}, {"m_Path", "Studio"}};
  std::string objects_;
};

/// A graph from before Unity 2020.2, whose albedo is the texture `_Skin`.
inline std::string old_graph_text() {
  const auto part = [](const std::string& type, const nlohmann::json& data) {
    return nlohmann::json{{"typeInfo", {{"fullName", "UnityEditor.ShaderGraph." + type}}},
                          {"JSONnodeData", data.dump(4)}};
  };
  const auto edge = [&](const char* from, const char* to, int slot) {
    return part("Edge", {{"m_OutputSlot", {{"m_SlotId", 0}, {"m_NodeGUIDSerialized", from}}},
                         {"m_InputSlot", {{"m_SlotId", slot}, {"m_NodeGUIDSerialized", to}}}});
  };
  const nlohmann::json skin = {{"m_Guid", {{"m_GuidSerialized", "skin"}}},
                               {"m_DefaultReferenceName", "Texture2D_1E627A89"},
                               {"m_OverrideReferenceName", "_Skin"},
                               {"m_Value", {{"m_SerializedTexture", ""}}}};
  const nlohmann::json slot =
      part("ColorRGBMaterialSlot", {{"m_Id", 0}, {"m_ShaderOutputName", "Albedo"}});
  return nlohmann::json{
      {"m_SerializedProperties",
       nlohmann::json::array({part("Internal.Texture2DShaderProperty", skin)})},
      {"m_SerializableNodes",
       {part("PropertyNode", {{"m_GuidSerialized", "a"}, {"m_PropertyGuidSerialized", "skin"}}),
        part("SampleTexture2DNode", {{"m_GuidSerialized", "b"}}),
        part("PBRMasterNode", {{"m_GuidSerialized", "c"},
                               {"m_Model", 1},
                               {"m_SerializableSlots", nlohmann::json::array({slot})}})}},
      {"m_SerializableEdges", {edge("a", "b", 1), edge("b", "c", 0)}}}
      .dump(4);
}

}  // namespace pbrbake::test
