#include "project/engines/materialx_file.h"

#include <algorithm>
#include <pugixml.hpp>

#include "core/colour.h"
#include "core/report.h"
#include "core/text.h"
#include "io/decoded.h"

namespace pbrbake {
namespace {

using Node = pugi::xml_node;
using Fed = std::optional<MaterialXValue>;

constexpr int most_xml_tags = 1 << 18;
constexpr int most_xml_depth = 64;

std::string_view kind_of(Node node) {
  return node.name();
}

std::string_view text_of(Node node, const char* attribute) {
  return node.attribute(attribute).value();
}

/// The attribute of an element, or of the nearest one around it.
std::string_view inherited(Node node, const char* attribute) {
  while (!node.empty() && node.attribute(attribute).empty()) node = node.parent();
  return text_of(node, attribute);
}

/// Unset for no colour space. Gammas of about 2.2 pass for sRGB.
std::optional<bool> is_encoded(std::string_view space) {
  if (space.empty() || space == "auto") return std::nullopt;
  const std::string name = lower_case(std::string(space));
  return name.starts_with("srgb") || name.starts_with('g') || name.starts_with("rec709") ||
         name == "adobergb";
}

Fed constant_in(Node input) {
  const std::vector<float> numbers = parse_factors(text_of(input, "value"));
  if (numbers.empty()) return std::nullopt;
  MaterialXValue value{.factor = splat(numbers.size() == 1 ? numbers[0] : 1)};
  const bool encoded = text_of(input, "type").starts_with("color") &&
                       is_encoded(inherited(input, "colorspace")).value_or(false);
  for (std::size_t c = 0; c < std::min<std::size_t>(numbers.size(), 4); ++c)
    value.factor[c] = encoded && c < 3 ? static_cast<float>(srgb_decode(numbers[c])) : numbers[c];
  return value;
}

Fed with_channel(Fed value, std::size_t channel) {
  if (!value || channel > 3) return std::nullopt;
  value->channel = value->channel.value_or(static_cast<int>(channel));
  value->factor = splat(value->factor[channel]);
  value->offset = splat(value->offset[channel]);
  return value;
}

/// Takes names such as `g`, `outy` and `rgb`.
Fed with_channel(const Fed& value, std::string_view name) {
  if (name.starts_with("out")) name.remove_prefix(3);
  return name.size() == 1 ? with_channel(value, std::string_view("rxgybzaw").find(name) / 2)
                          : value;
}

Fed scaled(Fed value, const Fed& factor, const Fed& offset) {
  if (!value || !factor || !offset || !factor->file.empty() || !offset->file.empty())
    return std::nullopt;
  value->factor *= factor->factor;
  value->offset *= factor->factor;
  (value->file.empty() ? value->factor : value->offset) += offset->factor;
  return value;
}

Fed just(float number) {
  return MaterialXValue{.factor = splat(number)};
}

/// Follows inputs back to where their values come from.
class Graph {
 public:
  explicit Graph(Node root) : root_(root) { add_names(root, 1); }

  [[nodiscard]] const std::vector<Node>& shaders() const { return shaders_; }

  Fed value_of(Node input) {
    steps_ = 0;
    return follow(input);
  }

 private:
  void add_names(Node scope, int depth) {
    for (const Node child : scope.children()) {
      if (depth >= most_xml_depth)
        fail(Fault::over_limit, "it is over the limit of {} deep", most_xml_depth);
      named_.try_emplace({scope, text_of(child, "name")}, child);
      // What a definition holds are only the defaults of other nodes.
      if (kind_of(child) == "nodedef" ||
          (kind_of(child) == "nodegraph" && !child.attribute("nodedef").empty()))
        continue;
      if (text_of(child, "type") == "surfaceshader" && !is_among(kind_of(child), "input output"))
        shaders_.push_back(child);
      add_names(child, depth + 1);
    }
  }

  [[nodiscard]] Node child_of(Node scope, std::string_view name) const {
    const auto found = named_.find({scope, name});
    return found == named_.end() ? Node() : found->second;
  }

  /// The input of the graph around it, if it stands for one.
  [[nodiscard]] Node outer(Node input) const {
    const std::string_view name = text_of(input, "interfacename");
    return name.empty() ? input : child_of(input.parent().parent(), name);
  }

  Fed follow(Node port) {
    port = outer(port);
    if (++steps_ > max_materialx_steps) return std::nullopt;
    const std::string_view output = text_of(port, "output");
    Fed value;
    if (const std::string_view name = text_of(port, "nodename"); !name.empty()) {
      const Node beside = child_of(port.parent(), name);
      const bool is_output = kind_of(port) == "output";
      value = result_of(is_output ? beside : child_of(port.parent().parent(), name), output);
    } else if (const std::string_view graph = text_of(port, "nodegraph"); !graph.empty()) {
      const Node scope = child_of(root_, graph);
      value = follow(output.empty() ? scope.child("output") : child_of(scope, output));
    } else {
      value = constant_in(port);
    }
    return with_channel(value, text_of(port, "channels"));
  }

  Fed input_of(Node node, std::string_view name, float otherwise) {
    const Node input = child_of(node, name);
    return input.empty() ? just(otherwise) : follow(input);
  }

  Fed picture_of(Node node) {
    const Node file = outer(child_of(node, "file"));
    if (text_of(file, "value").empty()) return input_of(node, "default", 0);
    MaterialXValue value{std::string(inherited(file, "fileprefix")).append(text_of(file, "value"))};
    // A colour space from further out is for colours alone.
    const std::string_view type = text_of(node, "type");
    const bool colour = type.starts_with("color") || kind_of(node) == "gltf_colorimage";
    value.srgb = is_encoded(colour ? inherited(file, "colorspace") : text_of(file, "colorspace"));
    if (!value.srgb) value.srgb = is_encoded(text_of(child_of(node, "sourceColorSpace"), "value"));
    Fed result = value;
    for (const std::string_view factor : {"factor", "color", "scale"}) {
      if (factor != "scale" || kind_of(node) == "UsdUVTexture")
        result = scaled(result, input_of(node, factor, 1), just(0));
    }
    return scaled(result, just(1), input_of(node, "bias", 0));
  }

  Fed combined(Node node, bool multiply) {
    Fed first = input_of(node, "in1", 0);
    Fed second = input_of(node, "in2", multiply ? 1 : 0);
    if (kind_of(node) == "subtract") second = scaled(second, just(-1), just(0));
    if (second && !second->file.empty()) std::swap(first, second);
    return multiply ? scaled(first, second, just(0)) : scaled(first, just(1), second);
  }

  Fed result_of(Node node, std::string_view output) {
    const std::string_view kind = kind_of(node);
    if (is_among(kind,
                 "image tiledimage hextiledimage hextilednormalmap gltf_image gltf_colorimage "
                 "gltf_normalmap UsdUVTexture"))
      return with_channel(picture_of(node), output);
    if (kind == "constant") return input_of(node, "value", 0);
    if (is_among(kind, "multiply add subtract")) return combined(node, kind == "multiply");
    Fed in = input_of(node, kind == "bump" ? "height" : "in", 0);
    if (is_among(kind, "convert dot normalmap separate2 separate3 separate4"))
      return with_channel(in, output);
    if (kind == "swizzle") return with_channel(in, text_of(child_of(node, "channels"), "value"));
    if (kind == "extract") {
      return with_channel(in,
                          parse_number<int>(text_of(child_of(node, "index"), "value")).value_or(0));
    }
    if (kind == "invert") return scaled(in, just(-1), input_of(node, "amount", 1));
    if (!in || !is_among(kind, "heighttonormal bump")) return std::nullopt;
    in->bump = true;
    return in;
  }

  Node root_;
  std::map<std::pair<Node, std::string_view>, Node> named_;
  std::vector<Node> shaders_;
  int steps_ = 0;
};

}  // namespace

std::vector<MaterialXShader> read_materialx(std::string_view text) {
  if (std::ranges::count(text, '<') > most_xml_tags)
    fail(Fault::over_limit, "it is over the limit of {} tags", most_xml_tags);
  pugi::xml_document document;
  const pugi::xml_parse_result parsed =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (parsed.status != pugi::status_ok) {
    const std::string_view before = text.substr(0, parsed.offset);
    locating(at_place(fmt::format("line {}", std::ranges::count(before, '\n') + 1)), [&] {
      fail(Fault::damaged, "it is not valid XML: {}", lower_case(parsed.description()));
    });
  }
  if (kind_of(document.document_element()) != "materialx")
    fail(Fault::damaged, "it has no materialx element");
  Graph graph(document.document_element());
  std::vector<MaterialXShader> shaders;
  for (const Node node : graph.shaders()) {
    MaterialXShader& shader =
        shaders.emplace_back(MaterialXShader{node.name(), std::string(text_of(node, "name"))});
    for (const Node input : node.children()) {
      if (kind_of(input) == "input")
        shader.inputs.emplace(text_of(input, "name"), graph.value_of(input));
    }
  }
  return shaders;
}

}  // namespace pbrbake
