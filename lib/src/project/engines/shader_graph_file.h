#pragma once

#include <map>
#include <string>
#include <string_view>

#include "platform/float4.h"

namespace pbrbake {

/// A node's id and the number of one of its slots.
using GraphPort = std::pair<std::string, long long>;

/// A value that a graph holds: in a slot that has no edge, in a node or in a property.
struct GraphConstant {
  /// Colours are linear.
  Float4 numbers{};
  /// How many of them count. 0 is as many as the node's other inputs have.
  int width = 0;
  bool is_texture = false;
  /// Of a texture. If it is empty, `numbers` is what the shader reads in its place.
  std::string guid{};
};

/// A property or a keyword.
struct GraphProperty {
  /// Its key in a material. Empty if scripts set it.
  std::string reference{};
  /// What a node that calls a sub graph knows it by.
  std::string guid{};
  GraphConstant value{};
  /// A material holds it as sRGB.
  bool in_srgb = false;
};

struct GraphNode {
  /// Without its namespace, as in `MultiplyNode`.
  std::string type{};
  std::map<long long, GraphConstant> slots{};
  /// Of a colour node or a texture node.
  GraphConstant value{};
  /// The id of its property or keyword, the guid of its sub graph, or the mask of its swizzle.
  std::string subject{};
  /// Of a sub graph's node: the slot for each property, by that one's guid.
  std::map<std::string, long long> arguments{};
};

/// A .shadergraph or .shadersubgraph file, of any version of Unity from 2018 on.
struct ShaderGraph {
  static constexpr std::size_t max_objects = 1 << 17;

  /// The start of its shader's name, such as "Shader Graphs".
  std::string menu{};
  std::map<std::string, GraphNode> nodes{};
  std::map<std::string, GraphProperty> properties{};
  /// The output that feeds each input.
  std::map<GraphPort, GraphPort> edges{};
  /// The inputs of the surface, by names such as `BaseColor`.
  std::map<std::string, GraphPort, std::less<>> surface{};
  /// Of a sub graph: the id of the node that has its results.
  std::string output_node{};
  bool lit = true;
  bool by_specular = false;
  /// Each material of HDRP's chooses its workflow.
  bool has_material_types = false;
  /// It neither blends nor cuts out, whatever its alpha is.
  bool opaque = false;
  bool cuts_out = false;
  /// Each material of URP's may choose its workflow, and whether it blends or cuts out.
  bool overridable = false;
};

/// Throws Error with the cause alone.
[[nodiscard]] ShaderGraph read_shader_graph(std::string_view text);

}  // namespace pbrbake
