#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace pbrbake {

struct XmlElement {
  std::string name{};
  std::vector<std::pair<std::string, std::string>> attributes{};
  const XmlElement* parent = nullptr;
  std::vector<const XmlElement*> children{};

  /// Null if it has none of that name.
  [[nodiscard]] const std::string* find(std::string_view attribute) const;
};

inline constexpr std::size_t max_xml_elements = 1 << 17;

/// The elements of a document, in order, without the text between them. Entities are those of XML
/// itself. Throws Error with the cause alone.
[[nodiscard]] std::deque<XmlElement> read_xml(std::string_view text);

}  // namespace pbrbake
