// Each of the four components on an edge of the graph is a constant, or a channel of one texture
// times a factor plus an offset, or unknown. That follows tints, sliders, remaps and any packing of
// channels exactly. Where a node mixes a texture with something else that varies, the texture is
// kept as a guess. The numbers of the nodes' slots are from the Graphics repository.

#include "project/engines/shader_graph.h"

#include "core/text.h"
#include "project/file_names.h"

namespace pbrbake {
namespace {

struct Component {
  enum class Kind { unknown, constant, texture, vertex_colour };

  Kind kind = Kind::unknown;
  float offset = 0;
  float factor = 0;
  std::string guid{};
  int channel = 0;
  /// The texture is multiplied by the mesh's colours, or changed in a way that is not followed.
  bool tinted = false;
  bool changed = false;
  /// Its slot is named as a colour.
  bool named_colour = false;

  [[nodiscard]] bool is_constant() const { return kind == Kind::constant; }
  [[nodiscard]] bool is_texture() const { return kind == Kind::texture; }
};

Component constant_part(float value) {
  return {Component::Kind::constant, value};
}

Component scaled_part(Component one, float factor, float offset) {
  if (factor == 0) return constant_part(offset);
  if (one.kind == Component::Kind::vertex_colour) return {};
  one.factor *= factor;
  one.offset = one.offset * factor + offset;
  return std::abs(one.factor) + std::abs(one.offset) < 1e20F ? one : Component{};
}

/// As a guess: the texture that is named as a colour, or else the first.
Component mixed_part(const Component& a, const Component& b) {
  Component result = a.is_texture() && (a.named_colour || !b.named_colour) ? a : b;
  result.changed = true;
  return result.is_texture() ? result : Component{};
}

Component product_of(const Component& a, const Component& b) {
  if (a.is_constant()) return scaled_part(b, a.offset, 0);
  if (b.is_constant()) return scaled_part(a, b.offset, 0);
  Component result = mixed_part(a, b);
  if (a.kind == Component::Kind::vertex_colour || b.kind == Component::Kind::vertex_colour)
    std::tie(result.tinted, result.changed) = std::pair(true, a.changed || b.changed);
  return result;
}

Component sum_of_parts(const Component& a, const Component& b) {
  if (a.is_constant()) return scaled_part(b, 1, a.offset);
  return b.is_constant() ? scaled_part(a, 1, b.offset) : mixed_part(a, b);
}

Component lerp_of(const Component& a, const Component& b, const Component& share) {
  if (share.is_constant())
    return sum_of_parts(scaled_part(a, 1 - share.offset, 0), scaled_part(b, share.offset, 0));
  return a.is_constant() && b.is_constant() ? scaled_part(share, b.offset - a.offset, a.offset)
                                            : mixed_part(a, b);
}

/// What an edge carries. A single number is in all four components.
struct GraphValue {
  std::array<Component, 4> parts{};
  int width = 4;
};

GraphValue graph_value(const GraphConstant& stored) {
  GraphValue value{.width = stored.width};
  for (int c = 0; c < 4; ++c) {
    value.parts[c] = stored.guid.empty()
                         ? constant_part(stored.numbers[c])
                         : Component{Component::Kind::texture, 0, 1, stored.guid, c};
  }
  return value;
}

GraphValue in_all_parts(const Component& one) {
  return {{one, one, one, one}, 1};
}

/// Finds what one output of a graph gets, for one material.
class GraphWalk {
 public:
  /// A graph, and for a sub graph the node that calls it.
  struct Frame {
    const ShaderGraph& graph;
    const Frame* outer = nullptr;
    const std::string* caller = nullptr;
  };

  GraphWalk(const SubGraphs& sub_graphs, const UnityFile& values)
      : sub_graphs_(sub_graphs), values_(values) {}

  GraphValue input(const Frame& frame, const GraphPort& port, int depth) {
    if (++steps_ > max_graph_steps || depth > max_graph_depth) return {};
    const auto edge = frame.graph.edges.find(port);
    const bool linked = edge != frame.graph.edges.end();
    const auto node = frame.graph.nodes.find(linked ? edge->second.first : port.first);
    if (node == frame.graph.nodes.end()) return {};
    if (!linked) {
      const auto slot = node->second.slots.find(port.second);
      return slot == node->second.slots.end() ? GraphValue{} : graph_value(slot->second);
    }
    const Visit visit{*this, frame, node->first, node->second, edge->second.second, depth + 1};
    const auto* kind = std::ranges::find_if(
        kinds, [&](const Kind& one) { return is_among(node->second.type, one.types); });
    return kind == kinds.end() ? GraphValue{} : kind->output(visit);
  }

 private:
  /// A node, and the one of its outputs that is wanted.
  struct Visit {
    GraphWalk& walk;
    const Frame& frame;
    const std::string& id;
    const GraphNode& node;
    long long output;
    int depth;

    [[nodiscard]] GraphValue in(long long slot) const {
      return walk.input(frame, {id, slot}, depth);
    }

    /// Applies `combine` to each component of the first inputs.
    template <typename Combine>
    [[nodiscard]] GraphValue each(int count, Combine combine) const {
      std::array<GraphValue, 3> inputs;
      GraphValue result{.width = 1};
      for (int slot = 0; slot < count; ++slot) {
        inputs[slot] = in(slot);
        result.width = std::max(result.width, inputs[slot].width);
      }
      for (int c = 0; c < 4; ++c) {
        const int lane = result.width == 1 ? 0 : c;
        result.parts[c] =
            combine(inputs[0].parts[lane], inputs[1].parts[lane], inputs[2].parts[lane]);
      }
      return result;
    }

    /// The input `if_set` or the one after it.
    [[nodiscard]] GraphValue choice(const Component& condition, long long if_set) const {
      if (condition.is_constant()) return in(condition.offset != 0 ? if_set : if_set + 1);
      GraphValue result = in(if_set + 1);
      const GraphValue other = in(if_set);
      for (int c = 0; c < 4; ++c) result.parts[c] = mixed_part(result.parts[c], other.parts[c]);
      return result;
    }

    [[nodiscard]] GraphValue channel(const GraphValue& whole, long long first) const {
      return output >= first && output < first + 4 ? in_all_parts(whole.parts[output - first])
                                                   : whole;
    }

    [[nodiscard]] GraphValue joined(long long first, int width) const {
      GraphValue result{.width = width};
      for (int c = 0; c < 4; ++c) result.parts[c] = in(first + (width == 1 ? 0 : c)).parts[0];
      return result;
    }
  };

  static GraphValue property(const Visit& visit) {
    const Frame& frame = visit.frame;
    const auto found = frame.graph.properties.find(visit.node.subject);
    if (found == frame.graph.properties.end()) return {};
    const GraphProperty& own = found->second;
    if (frame.outer != nullptr && visit.node.type == "PropertyNode") {
      const auto& arguments = frame.outer->graph.nodes.at(*frame.caller).arguments;
      const auto slot = arguments.find(own.guid);
      return slot == arguments.end()
                 ? GraphValue{}
                 : visit.walk.input(*frame.outer, {*frame.caller, slot->second}, visit.depth);
    }
    if (own.reference.empty()) return {};
    GraphConstant value = own.value;
    const UnityValue& set = visit.walk.values_[own.reference];
    if (value.is_texture) {
      if (visit.walk.values_.has(own.reference)) value.guid = set.file_id == 0 ? "" : set.guid;
    } else if (const auto& colour = set.colour) {
      value.numbers = own.in_srgb ? from_editor(colour) : load4(colour->data());
      value.numbers[3] = (*colour)[3];
    } else if (set.number) {
      value.numbers = splat(*set.number);
    }
    GraphValue result = graph_value(value);
    for (Component& part : result.parts) {
      part.named_colour =
          part.is_texture() && has_word(own.reference, "base albedo diffuse main color colour");
    }
    return result;
  }

  static GraphValue sub_graph(const Visit& visit) {
    const ShaderGraph* graph = visit.walk.sub_graphs_(visit.node.subject);
    if (graph == nullptr) return {};
    return visit.walk.input({*graph, &visit.frame, &visit.id}, {graph->output_node, visit.output},
                            visit.depth);
  }

  static GraphValue remap(const Visit& visit) {
    const auto from = visit.in(1).parts;
    const auto to = visit.in(2).parts;
    const bool known = from[0].is_constant() && from[1].is_constant() && to[0].is_constant() &&
                       to[1].is_constant();
    if (!known || from[0].offset == from[1].offset) return {};
    const float factor = (to[1].offset - to[0].offset) / (from[1].offset - from[0].offset);
    return visit.each(1, [&](const auto& a, const auto&, const auto&) {
      return scaled_part(a, factor, to[0].offset - factor * from[0].offset);
    });
  }

  static GraphValue swizzle(const Visit& visit) {
    const std::string& mask = visit.node.subject;
    if (mask.empty() || mask.size() > 4 || mask.find_first_not_of("xyzw") != std::string::npos)
      return {};
    const GraphValue whole = visit.in(0);
    GraphValue result{.width = static_cast<int>(mask.size())};
    for (std::size_t c = 0; c < 4; ++c) {
      result.parts[c] =
          whole.parts[std::string_view("xyzw").find(mask[std::min(c, mask.size() - 1)])];
    }
    return result;
  }

  using Part = const Component&;
  struct Kind {
    std::string_view types;
    GraphValue (*output)(const Visit&);
  };
  static const std::array<Kind, 23> kinds;

  const SubGraphs& sub_graphs_;
  const UnityFile& values_;
  int steps_ = 0;
};

// NOLINTNEXTLINE(bugprone-throwing-static-initialization): constinit rules that out.
constinit const std::array<GraphWalk::Kind, 23> GraphWalk::kinds = {{
    {"PropertyNode", property},
    {"SubGraphNode", sub_graph},
    {"RemapNode", remap},
    {"SwizzleNode", swizzle},
    {"ColorNode Texture2DAssetNode", [](const Visit& v) { return graph_value(v.node.value); }},
    {"VertexColorNode",
     [](const Visit&) { return GraphValue{in_all_parts({Component::Kind::vertex_colour}).parts}; }},
    {"SampleTexture2DNode", [](const Visit& v) { return v.channel(v.in(1), 4); }},
    {"SampleTexture2DLODNode", [](const Visit& v) { return v.channel(v.in(1), 5); }},
    {"TriplanarNode", [](const Visit& v) { return v.in(1); }},
    {"SplitNode", [](const Visit& v) { return v.channel(v.in(0), 1); }},
    {"CombineNode", [](const Visit& v) { return v.joined(0, 4); }},
    {"Vector1Node", [](const Visit& v) { return v.joined(1, 1); }},
    {"Vector2Node Vector3Node Vector4Node", [](const Visit& v) { return v.joined(1, 4); }},
    {"RedirectNodeData PreviewNode SaturateNode NormalizeNode NormalStrengthNode NormalUnpackNode",
     [](const Visit& v) { return v.in(0); }},
    {"MultiplyNode",
     [](const Visit& v) {
       return v.each(2, [](Part a, Part b, Part) { return product_of(a, b); });
     }},
    {"AddNode",
     [](const Visit& v) {
       return v.each(2, [](Part a, Part b, Part) { return sum_of_parts(a, b); });
     }},
    {"SubtractNode",
     [](const Visit& v) {
       return v.each(2,
                     [](Part a, Part b, Part) { return sum_of_parts(a, scaled_part(b, -1, 0)); });
     }},
    {"OneMinusNode",
     [](const Visit& v) {
       return v.each(1, [](Part a, Part, Part) { return scaled_part(a, -1, 1); });
     }},
    {"LerpNode", [](const Visit& v) { return v.each(3, lerp_of); }},
    {"BranchNode", [](const Visit& v) { return v.choice(v.in(0).parts[0], 1); }},
    {"KeywordNode", [](const Visit& v) { return v.choice(property(v).parts[0], 1); }},
    {"BlendNode NormalBlendNode",
     [](const Visit& v) {
       return v.each(2, [](Part a, Part b, Part) { return mixed_part(a, b); });
     }},
    {"HueNode SaturationNode ContrastNode ClampNode PowerNode ReplaceColorNode WhiteBalanceNode",
     [](const Visit& v) {
       return v.each(1, [](Part a, Part, Part) { return mixed_part(a, {}); });
     }},
}};

class GraphMaterial {
 public:
  GraphMaterial(const ShaderGraph& graph, const SubGraphs& sub_graphs, const UnityFile& values,
                MaterialBuilder& builder)
      : graph_(graph), sub_graphs_(sub_graphs), values_(values), builder_(builder) {}

  void read() {
    add(Role::albedo, "BaseColor Albedo");
    constexpr float specular_colour = 4;
    const bool by_specular = graph_.has_material_types
                                 ? values_.number("_MaterialID", 1) == specular_colour
                                 : !is_set("_WorkflowMode", !graph_.by_specular);
    add(by_specular ? Role::specular : Role::metallic, by_specular ? "Specular" : "Metallic");
    add(Role::smoothness, "Smoothness");
    add(Role::normal, "NormalTS Normal");
    add(Role::occlusion, "Occlusion");
    add(Role::emissive, "Emission");
    add_alpha();
  }

 private:
  /// What the material says, if it may, or else what the graph does.
  [[nodiscard]] bool is_set(std::string_view key, bool in_graph) const {
    return graph_.overridable && values_.has(key) ? values_.number(key, 0) != 0 : in_graph;
  }

  /// Unset if the graph has none of these outputs.
  [[nodiscard]] std::optional<GraphValue> output(std::string_view names) const {
    for (const std::string& name : split(names, ' ')) {
      if (const auto found = graph_.surface.find(name); found != graph_.surface.end())
        return GraphWalk(sub_graphs_, values_).input({graph_}, found->second, 0);
    }
    return std::nullopt;
  }

  void add(Role role, std::string_view names) {
    const std::optional<GraphValue> value = output(names);
    if (!value) return;
    const bool single = channel_count(role) == 1;
    const std::array<Component, 4> parts =
        single ? in_all_parts(value->parts[0]).parts : value->parts;
    const Component& first = parts[0];
    Float4 factor = splat(1);
    Float4 offset{};
    bool flat = true;
    bool one_picture = true;
    bool changed = false;
    for (int c = 0; c < 3; ++c) {
      factor[c] = parts[c].factor;
      offset[c] = parts[c].offset;
      flat &= parts[c].is_constant();
      one_picture &=
          parts[c].is_constant() || (parts[c].is_texture() && parts[c].guid == picture_of(parts) &&
                                     (single || parts[c].channel == c));
      changed |= parts[c].changed;
    }
    if (flat) {
      const bool counts = role == Role::emissive ? max3(offset) > 0
                                                 : role != Role::normal && role != Role::occlusion;
      if (counts) builder_.add({role}, {}, offset);
    } else if (!one_picture || (single && (changed || first.tinted))) {
      builder_.add_unknown(role);
    } else {
      Map& map = builder_.add({role, single ? static_cast<Channel>(first.channel) : Channel::all},
                              picture_of(parts));
      if (role == Role::albedo) builder_.material().tinted = changed || first.tinted;
      // A normal map's factors only unpack it, or flip its green.
      map.slot.green_down = role == Role::normal && factor[1] < 0;
      if (role == Role::normal) return;
      map.settled_by = "[shaders]";
      if (changed) map.doubt = "its shader graph changes it in ways that lint does not follow";
      if (!changed) std::tie(map.factor, map.offset) = std::pair(factor, offset);
    }
  }

  static const std::string& picture_of(const std::array<Component, 4>& parts) {
    return std::ranges::find_if(parts.begin(), parts.begin() + 2, &Component::is_texture)->guid;
  }

  void add_alpha() {
    const std::optional<GraphValue> value = output("Alpha");
    const bool cuts =
        is_set("_AlphaClip", graph_.cuts_out) || values_.number("_AlphaCutoffEnable", 0) != 0;
    if (!value || (!cuts && !is_set("_Surface", !graph_.opaque))) return;
    const Component& alpha = value->parts[0];
    if (alpha.is_constant()) builder_.material().may_be_glass = !cuts && alpha.offset < 0.9F;
    if (!alpha.is_texture()) return;
    const Component limit = output("AlphaClipThreshold").value_or(GraphValue{}).parts[0];
    builder_.add_alpha(
        alpha.guid, alpha.factor,
        cuts && limit.is_constant() && !alpha.changed ? std::optional(limit.offset) : std::nullopt);
    Map& map = builder_.material().maps.back();
    std::tie(map.slot.channel, map.offset) =
        std::pair(static_cast<Channel>(alpha.channel), splat(alpha.offset));
  }

  const ShaderGraph& graph_;
  const SubGraphs& sub_graphs_;
  const UnityFile& values_;
  MaterialBuilder& builder_;
};

}  // namespace

void follow_graph(const ShaderGraph& graph, const SubGraphs& sub_graphs, const UnityFile& values,
                  MaterialBuilder& builder) {
  GraphMaterial(graph, sub_graphs, values, builder).read();
}

}  // namespace pbrbake
