// Finds a JPEG's gain map and its numbers. They may be in the binary form of ISO 21496-1, which
// outranks the others, or in XMP, as Ultra HDR 1.0, Adobe and Apple write them.

#include <algorithm>
#include <cmath>
#include <pugixml.hpp>

#include "core/maths.h"
#include "core/report.h"
#include "io/formats/gain_map.h"
#include "io/formats/jpeg_segments.h"

namespace pbrbake {
namespace {

using namespace std::string_view_literals;

constexpr int app1 = 0xE1;
constexpr int app2 = 0xE2;
constexpr std::string_view xmp_start = "http://ns.adobe.com/xap/1.0/\0"sv;
constexpr std::string_view iso_start = "urn:iso:std:iso:ts:21496:-1\0"sv;
constexpr std::string_view adobe_namespace = "http://ns.adobe.com/hdr-gain-map/1.0/";
constexpr std::string_view apple_namespace = "http://ns.apple.com/HDRGainMap/1.0/";

/// A file may hold previews and depth maps too. Only so many are looked at.
constexpr int most_pictures = 16;
/// No more than floats hold.
constexpr double most_gain_stops = 64;

/// The properties of one namespace in an XMP packet.
class XmpProperties {
 public:
  /// What comes before any damage in the XML still counts.
  XmpProperties(std::string_view xmp, std::string_view name_space) {
    document_.load_buffer(xmp.data(), xmp.size(), pugi::parse_default | pugi::parse_fragment,
                          pugi::encoding_utf8);
    const std::string_view declaration =
        find_attribute([&](pugi::xml_attribute one) {
          return one.value() == name_space && std::string_view(one.name()).starts_with("xmlns:");
        }).name();
    if (!declaration.empty()) prefix_ = declaration.substr(declaration.find(':') + 1);
  }

  [[nodiscard]] bool present() const { return !prefix_.empty(); }

  /// The text of an attribute, of an element, or of each item of an element's sequence.
  [[nodiscard]] std::vector<std::string_view> words(std::string_view name) const {
    const std::string full_name = fmt::format("{}:{}", prefix_, name);
    const auto is_named = [&](auto one) { return one.name() == full_name; };
    std::vector<std::string_view> found;
    const auto add = [&](std::string_view text) {
      if (const std::string_view word = take_word(text); !word.empty()) found.push_back(word);
      return found.size() > 3;
    };
    add(find_attribute(is_named).value());
    if (found.empty()) {
      document_.find_node(is_named).find_node(
          [&](pugi::xml_node node) { return add(node.value()); });
    }
    return found;
  }

  /// Sets a member of each channel, if the property is there.
  bool read(std::string_view name, double GainMap::Channel::* member, GainMap& map) const {
    const std::vector<std::string_view> values = words(name);
    if (values.empty()) return false;
    if (values.size() != 1 && values.size() != 3)
      fail(Fault::damaged, "its {} is not one number or three", name);
    for (std::size_t c = 0; c < 3; ++c)
      map.channels[c].*member = parse_number<double>(values[c % values.size()]).value_or(NAN);
    return true;
  }

 private:
  template <typename Test>
  [[nodiscard]] pugi::xml_attribute find_attribute(Test test) const {
    return document_
        .find_node([&](pugi::xml_node node) { return !node.find_attribute(test).empty(); })
        .find_attribute(test);
  }

  pugi::xml_document document_;
  std::string_view prefix_;
};

/// What the header of one picture says about gain maps.
struct GainHeader {
  explicit GainHeader(Bytes jpeg) {
    for (const auto& [marker, data] : jpeg_segments(jpeg)) {
      const std::string_view text = as_text(data);
      if (marker == app1 && text.starts_with(xmp_start)) xmp += text.substr(xmp_start.size());
      if (marker == app2 && text.starts_with(iso_start)) iso = data.subspan(iso_start.size());
      has_more_pictures |= marker == app2 && text.starts_with("MPF\0"sv);
      end = data.data() + data.size() - jpeg.data();
    }
  }

  /// It does so even if its XML is damaged.
  [[nodiscard]] bool mentions_map() const {
    return !iso.empty() || xmp.find(adobe_namespace) != std::string::npos ||
           xmp.find(apple_namespace) != std::string::npos;
  }

  std::string xmp;
  Bytes iso;
  bool has_more_pictures = false;
  std::size_t end = 0;
};

/// Each of these three returns false if the base is the HDR picture already.
bool read_iso_numbers(Bytes bytes, GainMap& map) {
  constexpr std::size_t three_channels = 0x80;
  constexpr std::size_t one_denominator = 0x08;  // From a draft, and still written by libultrahdr.
  const std::size_t least_version = take_big_endian(bytes, 4) >> 16;
  if (least_version != 0)
    fail(Fault::unsupported, "it needs version {} of ISO 21496-1", least_version);
  const std::size_t flags = take_big_endian(bytes, 1);
  const bool shared = (flags & one_denominator) != 0;
  const std::size_t denominator = shared ? take_big_endian(bytes, 4) : 0;
  const auto fraction = [&](bool is_signed) {
    const auto bits = static_cast<std::uint32_t>(take_big_endian(bytes, 4));
    const double numerator = is_signed ? 1.0 * static_cast<std::int32_t>(bits) : bits;
    const std::size_t divisor = shared ? denominator : take_big_endian(bytes, 4);
    return divisor == 0 ? NAN : numerator / static_cast<double>(divisor);
  };
  const double base_headroom = fraction(false);
  const double result_headroom = fraction(false);
  for (int c = 0; c < 3; ++c) {
    map.channels[c] = c > 0 && (flags & three_channels) == 0
                          ? map.channels[0]
                          : GainMap::Channel{fraction(true), fraction(true), fraction(false),
                                             fraction(true), fraction(true)};
  }
  return !(base_headroom > result_headroom);
}

bool read_adobe_numbers(const XmpProperties& xmp, GainMap& map) {
  using Channel = GainMap::Channel;
  if (!xmp.read("GainMapMax", &Channel::most_stops, map))
    fail(Fault::damaged, "it has no GainMapMax");
  xmp.read("GainMapMin", &Channel::least_stops, map);
  xmp.read("Gamma", &Channel::gamma, map);
  xmp.read("OffsetSDR", &Channel::base_offset, map);
  xmp.read("OffsetHDR", &Channel::result_offset, map);
  const std::vector<std::string_view> is_hdr = xmp.words("BaseRenditionIsHDR");
  return is_hdr.empty() || (is_hdr[0] != "True" && is_hdr[0] != "true");
}

bool read_apple_numbers(const XmpProperties& xmp, GainMap& map) {
  if (!xmp.present()) fail(Fault::damaged, "its XMP is not valid XML");
  map.apple = true;
  if (!xmp.read("HDRGainMapHeadroom", &GainMap::Channel::most_stops, map)) {
    fail(Fault::unsupported,
         "it is of Apple's older kind, which does not state its headroom in XMP");
  }
  // Skia follows Apple's curve with the power 1.961.
  for (GainMap::Channel& channel : map.channels)
    channel = {0, maths::log2(channel.most_stops), 1 / 1.961, 0, 0};
  return true;
}

std::optional<GainMap> read_gain_map(Bytes jpeg, const GainHeader& header) {
  GainMap map{jpeg};
  const XmpProperties adobe(header.xmp, adobe_namespace);
  const bool brightens = !header.iso.empty() ? read_iso_numbers(header.iso, map)
                         : adobe.present()   ? read_adobe_numbers(adobe, map)
                                           : read_apple_numbers({header.xmp, apple_namespace}, map);
  for (const auto& [least, most, power, base_offset, result_offset] : map.channels) {
    if (!(std::abs(least) <= most_gain_stops && std::abs(most) <= most_gain_stops && power > 1e-3 &&
          power < 1e3 && std::abs(base_offset) <= 1e3 && std::abs(result_offset) <= 1e3))
      fail(Fault::damaged, "its numbers are damaged or out of range");
  }
  return brightens ? std::optional(map) : std::nullopt;
}

}  // namespace

std::optional<GainMap> find_gain_map(Bytes content, const Context& context) {
  const GainHeader base(content);
  if (!base.mentions_map() && !base.has_more_pictures) return std::nullopt;
  try {
    // Editors that change the header leave the index of pictures wrong. These three bytes cannot
    // occur within a scan, so searching for them is as sure.
    std::size_t at = base.end;
    for (int picture = 0; picture < most_pictures; ++picture) {
      at = as_text(content).find("\xFF\xD8\xFF", at);
      if (at == std::string_view::npos) break;
      const GainHeader header(content.subspan(at));
      if (header.mentions_map()) return read_gain_map(content.subspan(at), header);
      at += std::max<std::size_t>(header.end, 1);
    }
    if (base.mentions_map())
      fail(Fault::damaged, "it is not in the file, which an editor may have saved again");
  } catch (const Error& error) {
    report_damage(context, "its gain map, which holds the light above 1, cannot be used: {}",
                  error);
  }
  return std::nullopt;
}

}  // namespace pbrbake
