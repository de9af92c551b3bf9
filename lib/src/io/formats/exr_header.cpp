#include "io/formats/exr_header.h"
#include <fmt/format.h>
#include <algorithm>
#include <map>
#include "core/colour_space.h"
#include "core/report.h"
#include "core/text.h"

namespace pbrbake {

namespace {

constexpr std::uint32_t deep_flag = 0x800;
constexpr std::uint32_t parts_flag = 0x1000;
constexpr std::uint32_t half_type = 1;

using Attributes = std::map<std::string_view, Bytes>;

std::string_view take_name(Bytes& bytes) {
  const std::string_view name = as_text(take_bytes(bytes, as_text(bytes).find('\0')));
  take_bytes(bytes, 1);
  return name;
}

Attributes take_attributes(Bytes& bytes) {
  Attributes attributes;
  for (std::string_view name = take_name(bytes); !name.empty(); name = take_name(bytes)) {
    take_name(bytes);  // Its type.
    const auto size = take<std::uint32_t>(bytes);
    attributes[name] = take_bytes(bytes, size);
  }
  return attributes;
}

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

void add_layers(Attributes& attributes, int part, bool several, std::vector<Layer>& layers) {
  if (as_text(attributes["type"]).starts_with("deep")) return;
  std::map<std::string, Layer> found;
  Bytes list = attributes["channels"];
  for (std::string_view name = take_name(list); !name.empty(); name = take_name(list)) {
    const std::size_t dot = name.rfind('.');
    Layer& layer = found[std::string(name.substr(0, dot == std::string_view::npos ? 0 : dot))];
    std::string key = lower_case(std::string(name.substr(dot + 1)));
    if (key == "red" || key == "green" || key == "blue" || key == "alpha") key.resize(1);
    layer.channels[key] = name;
    if (take<std::array<std::uint32_t, 4>>(list)[0] != half_type &&
        (key != "z" || layer.has("x") || !layer.is_picture()))
      layer.half = false;
  }
  for (auto& [prefix, layer] : found) {
    layer.part = part;
    layer.prefix = prefix;
    const std::string own(several ? as_text(attributes["name"]) : "");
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

ExrWindow window_of(Bytes value, const Context& context) {
  const auto [left, top, right, bottom] = take<std::array<std::int32_t, 4>>(value);
  check_dimensions(1LL + right - left, 1LL + bottom - top, context);
  return {left, top, right - left + 1, bottom - top + 1};
}

/// Whether a file is just as tinyexr writes it for us: it has the eight attributes that are
/// required and no other, and ZIP at zlib's default level, where OpenEXR's own library uses a
/// faster one. `table` is what follows the header.
bool is_bare_tinyexr(const Attributes& attributes, Bytes table, Bytes file) {
  constexpr std::size_t required = 8;
  constexpr std::size_t chunk_header = 8;
  const auto zip = attributes.find("compression");
  if (attributes.size() != required || zip == attributes.end() || as_text(zip->second) != "\3")
    return false;
  const std::size_t offset = std::min<std::uint64_t>(take<std::uint64_t>(table), file.size());
  const std::string_view chunk = as_text(file).substr(std::min(offset + chunk_header, file.size()));
  return !chunk.starts_with("\x78\x5E") && !chunk.starts_with("\x78\x01");
}

}  // namespace

ExrPicture find_exr_picture(Bytes bytes, std::string_view layer, const Context& context) {
  const Bytes file = bytes;
  const std::uint32_t flags = take<std::array<std::uint32_t, 2>>(bytes)[1];
  const bool several = (flags & parts_flag) != 0;
  if (!several && (flags & deep_flag) != 0)
    fail(Fault::unsupported, "it is a deep image.\nFlatten it first.");
  std::vector<Attributes> parts;
  std::vector<Layer> layers;
  bool bare = false;
  for (int part = 0; part == 0 || several; ++part) {
    if (parts.emplace_back(take_attributes(bytes)).empty()) break;
    bare = !several && is_bare_tinyexr(parts.back(), bytes, file);
    add_layers(parts.back(), part, several, layers);
  }
  const Layer& chosen = choose(layers, layer, context);
  Attributes& attributes = parts[chosen.part];
  const std::string_view map = as_text(attributes["envmap"]);
  ExrPicture picture{.request = {chosen.part, chosen.prefix, chosen.chosen(),
                                 chosen.has("ry") && chosen.has("by") && !chosen.has("r"),
                                 window_of(attributes["dataWindow"], context)},
                     .display = window_of(attributes["displayWindow"], context),
                     .half = chosen.half,
                     .cube = map == "\1",
                     .panorama = map.size() == 1 && map[0] == 0};
  // A later part may leave its colour space to the first.
  const auto id_of = [](Attributes& part) { return as_text(part["colorInteropID"]); };
  picture.colour =
      space_of_interop_id(id_of(attributes).empty() ? id_of(parts[0]) : id_of(attributes));
  if (Bytes value = attributes["chromaticities"]; value.size() == sizeof(Primaries)) {
    // These count where the ID says nothing, or names a linear space that is not known.
    if (picture.colour.unknown.empty() ? !picture.colour.curve
                                       : picture.colour.curve == linear_curve)
      picture.colour = {.to_rec709 = rec709_from(take<Primaries>(value))};
  }
  if (attributes.contains(record_key))
    picture.record = parse_record(as_text(attributes[record_key]), context);
  picture.premultiplied = picture.record ? picture.record->premultiplied : !bare;
  return picture;
}

}  // namespace pbrbake
