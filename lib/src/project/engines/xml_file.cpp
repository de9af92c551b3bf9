#include "project/engines/xml_file.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "core/report.h"
#include "core/text.h"

namespace pbrbake {
namespace {

/// Returns what comes before `end`, and removes both.
std::string_view take_up_to(std::string_view& text, std::string_view end) {
  const std::size_t at = text.find(end);
  if (at == std::string_view::npos)
    fail(Fault::damaged, "it is not valid XML: a {} is missing", end);
  const std::string_view taken = text.substr(0, at);
  text.remove_prefix(at + end.size());
  return taken;
}

/// Empty if there is no such entity.
std::string entity_text(std::string_view name) {
  for (const auto& [known, text] :
       {std::pair{"lt", "<"}, {"gt", ">"}, {"amp", "&"}, {"quot", "\""}, {"apos", "'"}}) {
    if (name == known) return text;
  }
  if (!name.starts_with('#')) return {};
  const bool hexadecimal = name.starts_with("#x");
  const std::string digits(name.substr(hexadecimal ? 2 : 1));
  std::uint16_t code = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), code, hexadecimal ? 16 : 10);
  return code == 0 ? ""
                   : to_utf8(std::string{'\xFF', '\xFE', static_cast<char>(code),
                                         static_cast<char>(code >> 8)});
}

std::string without_entities(std::string_view value) {
  constexpr std::size_t longest_name = 8;
  std::string text;
  for (std::size_t at = 0; at < value.size(); ++at) {
    const std::size_t length =
        value[at] == '&' ? value.substr(at + 1, longest_name).find(';') : std::string_view::npos;
    const std::string meant =
        length == std::string_view::npos ? "" : entity_text(value.substr(at + 1, length));
    if (meant.empty()) {
      text += value[at];
    } else {
      text += meant;
      at += length + 1;
    }
  }
  return text;
}

/// Reads from the name on. Returns whether the tag is closed at once.
bool take_tag(std::string_view& text, XmlElement& element) {
  element.name = text.substr(0, text.find_first_of(" \t\r\n/>"));
  for (text = trimmed(text.substr(element.name.size()));
       !text.starts_with('>') && !text.starts_with("/>"); text = trimmed(text)) {
    const std::string_view name = trimmed(take_up_to(text, "="));
    text = trimmed(text);
    const std::string_view quote = text.substr(0, 1);
    if (quote != "\"" && quote != "'")
      fail(Fault::damaged, "it is not valid XML: a value has no quotes");
    text.remove_prefix(1);
    element.attributes.emplace_back(name, without_entities(take_up_to(text, quote)));
  }
  return take_up_to(text, ">") == "/";
}

}  // namespace

const std::string* XmlElement::find(std::string_view attribute) const {
  const auto found =
      std::ranges::find(attributes, attribute, &decltype(attributes)::value_type::first);
  return found == attributes.end() ? nullptr : &found->second;
}

std::deque<XmlElement> read_xml(std::string_view text) {
  constexpr std::size_t deepest = 64;
  std::deque<XmlElement> elements;
  std::vector<XmlElement*> open;
  while (text.find('<') != std::string_view::npos) {
    take_up_to(text, "<");
    if (text.starts_with('!') || text.starts_with('?')) {
      take_up_to(text, text.starts_with("!--")        ? "-->"
                       : text.starts_with("![CDATA[") ? "]]>"
                                                      : ">");
    } else if (text.starts_with('/')) {
      if (open.empty() || trimmed(take_up_to(text, ">").substr(1)) != open.back()->name)
        fail(Fault::damaged, "it is not valid XML: a tag is closed that is not open");
      open.pop_back();
    } else {
      if (elements.size() == max_xml_elements || open.size() == deepest) {
        fail(Fault::over_limit, "it is over the limit of {} elements, or of {} deep",
             max_xml_elements, deepest);
      }
      XmlElement& element =
          elements.emplace_back(XmlElement{.parent = open.empty() ? nullptr : open.back()});
      if (!open.empty()) open.back()->children.push_back(&element);
      if (!take_tag(text, element)) open.push_back(&element);
    }
  }
  if (!open.empty()) fail(Fault::damaged, "it is not valid XML: a tag is never closed");
  return elements;
}

}  // namespace pbrbake
