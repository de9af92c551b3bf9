// Chooses the picture of an OpenEXR file, by what its headers say.

#include "io/formats/exr_header.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/colour_space.h"
#include "core/report.h"
#include "core/text.h"

namespace pbrbake {

namespace {

struct Layer {
  int part = 0;
  /// Before the last dot of its channels' names.
  std::string prefix{};
  std::string name{};
  /// Their whole names, by what follows that dot, in lower case.
  std::map<std::string, std::string> channels{};
  bool half = true;

  [[nodiscard]] bool has(const std::string& key) const { return channels.contains(key); }
  [[nodiscard]] bool is_picture() const {
    return (has("r") && has("g")) || (has("y") && !has("x"));
  }
  [[nodiscard]] bool is_called(std::string_view word) const {
    return name == word || prefix == word || name.ends_with(fmt::format(".{}", word));
  }

  /// In the order of an Image's. An empty name is a channel of zeros.
  [[nodiscard]] std::vector<std::string> chosen() const {
    using Keys = std::vector<std::string>;
    Keys names = has("r") && has("g")               ? Keys{"r", "g", "b"}
                 : has("ry") && has("by")           ? Keys{"y", "ry", "by"}
                 : has("x") && has("y") && has("z") ? Keys{"x", "y", "z"}
                 : has("y")                         ? Keys{"y"}
                                                    : Keys{};
    if (names.empty() && channels.size() == (has("a") ? 2U : 1U))
      return {channels.rbegin()->second};
    if (names.empty() && channels.size() > 1) return {};
    if (has("a")) names.emplace_back("a");
    for (std::string& key : names) key = has(key) ? channels.at(key) : "";
    return names;
  }
};

void add_layers(ExrPart& header, int part, bool several, std::vector<Layer>& layers) {
  if (header.attributes["type"].starts_with("deep")) return;
  std::map<std::string, Layer> found;
  for (const auto& [name, half] : header.channels) {
    const std::size_t dot = name.rfind('.');
    Layer& layer = found[name.substr(0, dot == std::string::npos ? 0 : dot)];
    std::string key = lower_case(name.substr(dot + 1));
    if (key == "red" || key == "green" || key == "blue" || key == "alpha") key.resize(1);
    layer.channels[key] = name;
    if (!half && (key != "z" || layer.has("x") || !layer.is_picture())) layer.half = false;
  }
  for (auto& [prefix, layer] : found) {
    layer.part = part;
    layer.prefix = prefix;
    const std::string own = several ? header.attributes["name"] : "";
    layer.name = own.empty() || prefix.starts_with(own) ? prefix
                 : prefix.empty()                       ? own
                                                        : fmt::format("{}.{}", own, prefix);
    if (!layer.chosen().empty()) layers.push_back(std::move(layer));
  }
}

const Layer& choose(const std::vector<Layer>& layers, std::string_view wanted,
                    const Context& context) {
  if (layers.empty()) fail(Fault::damaged, "it has no channels that make a flat picture");
  const auto only = [&](auto test) -> const Layer* {
    return std::ranges::count_if(layers, test) == 1 ? &*std::ranges::find_if(layers, test)
                                                    : nullptr;
  };
  std::string names;
  for (const Layer& layer : layers) {
    if (!layer.name.empty()) names.append(names.empty() ? "" : ", ").append(printable(layer.name));
  }
  if (!wanted.empty()) {
    const bool exact = std::ranges::count(layers, wanted, &Layer::name) > 0;
    const auto matches = [&](const Layer& layer) {
      return exact ? layer.name == wanted : layer.is_called(wanted);
    };
    if (const Layer* found = only(matches)) return *found;
    fail(Fault::bad_option, "<layer> '{}' does not name one of its layers: {}", wanted,
         names.empty() ? "it has none" : names);
  }
  const auto is_plain = [](const Layer& layer) {
    return layer.prefix.empty() && layer.is_picture();
  };
  if (const Layer* found = only(is_plain)) return *found;
  // Blender's and other renderers' names for the whole picture.
  for (const std::string_view main : {"Composite.Combined", "Combined", "beauty", "rgba", "RGBA"}) {
    if (const Layer* found = only([&](const Layer& layer) { return layer.is_called(main); }))
      return *found;
  }
  if (const auto first = std::ranges::find_if(layers, is_plain); first != layers.end()) {
    warn(context, "first-part-read", "its first part is read.\n<layer> can name another: {}",
         names);
    return *first;
  }
  if (const Layer* found = only(&Layer::is_picture)) return *found;
  if (layers.size() > 1) {
    fail(Fault::unsuitable_input,
         "it has several layers, so <layer> must name one: {}.\nFor a command without that flag, "
         "take it out with `pbrbake convert`.",
         names);
  }
  return layers.front();
}

ExrWindow window_of(const std::array<int, 4>& corners, const Context& context) {
  const auto [left, top, right, bottom] = corners;
  check_dimensions(1LL + right - left, 1LL + bottom - top, context);
  return {left, top, right - left + 1, bottom - top + 1};
}

}  // namespace

ExrPicture find_exr_picture(std::vector<ExrPart> parts, std::string_view layer,
                            const Context& context) {
  if (parts.size() == 1 && parts[0].attributes["type"].starts_with("deep"))
    fail(Fault::unsupported, "it is a deep image.\nFlatten it first.");
  std::vector<Layer> layers;
  for (int part = 0; part < std::ssize(parts); ++part)
    add_layers(parts[part], part, parts.size() > 1, layers);
  const Layer& chosen = choose(layers, layer, context);
  auto& [channels, data, display, attributes] = parts[chosen.part];
  const std::string& map = attributes["envmap"];
  ExrPicture picture{.request = {chosen.part, chosen.prefix, chosen.chosen(),
                                 chosen.has("ry") && chosen.has("by") && !chosen.has("r"),
                                 window_of(data, context)},
                     .display = window_of(display, context),
                     .half = chosen.half,
                     .cube = map == "\1",
                     .panorama = map.size() == 1 && map[0] == 0};
  // A later part may leave its colour space to the first.
  const std::string& id = attributes["colorInteropID"];
  picture.colour = space_of_interop_id(id.empty() ? parts[0].attributes["colorInteropID"] : id);
  if (Bytes value = as_bytes(attributes["chromaticities"]); value.size() == sizeof(Primaries)) {
    // These count where the ID says nothing, or names a linear space that is not known.
    if (picture.colour.unknown.empty() ? !picture.colour.curve
                                       : picture.colour.curve == linear_curve)
      picture.colour = {.to_rec709 = rec709_from(take<Primaries>(value))};
  }
  if (const auto text = attributes.find(std::string(record_key)); text != attributes.end())
    picture.record = parse_record(text->second, context);
  if (picture.record) picture.premultiplied = picture.record->premultiplied;
  return picture;
}

}  // namespace pbrbake
