#include "project/engines/godot_file.h"

#include <algorithm>

#include "core/report.h"
#include "core/text.h"
#include "io/decoded.h"

namespace pbrbake {
namespace {

void skip_any_of(std::string_view& text, std::string_view characters) {
  text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
}

/// Returns what comes before the first of `ends` that is outside all quotes and brackets, and
/// removes it.
std::string_view take_value(std::string_view& text, std::string_view ends) {
  std::size_t depth = 0;
  std::size_t at = 0;
  bool quoted = false;
  for (; at < text.size(); ++at) {
    const char c = text[at];
    if (quoted && c == '\\') ++at;
    if (c == '"') quoted = !quoted;
    if (quoted) continue;
    if (depth == 0 && ends.find(c) != std::string_view::npos) break;
    if (c == '(' || c == '[' || c == '{') ++depth;
    if ((c == ')' || c == ']' || c == '}') && depth > 0) --depth;
  }
  if (quoted || depth > 0) fail(Fault::damaged, "a quote or a bracket is never closed");
  const std::string_view value = text.substr(0, at);
  text.remove_prefix(value.size());
  return trimmed(value);
}

/// Reads pairs that have `between` in their middle and one of `ends` after them.
GodotSection::Pairs pairs_in(std::string_view text, std::string_view between,
                             std::string_view ends) {
  GodotSection::Pairs pairs;
  while (!trimmed(text).empty()) {
    const std::string_view key = take_value(text, between);
    text = trimmed(text.substr(text.empty() ? 0 : 1));
    pairs.emplace_back(unquoted(key), take_value(text, ends));
    skip_any_of(text, ends);
  }
  return pairs;
}

GodotSection take_heading(std::string_view& text) {
  text.remove_prefix(1);
  std::string_view heading = take_value(text, "]");
  if (text.empty()) fail(Fault::damaged, "a heading is never closed");
  text.remove_prefix(1);
  const std::string_view tag = take_word(heading);
  return {tag, pairs_in(heading, "=", " \t\r\n")};
}

std::string_view value_in(const GodotSection::Pairs& pairs, std::string_view key) {
  const auto found = std::ranges::find(pairs, key, &GodotSection::Pairs::value_type::first);
  return found == pairs.end() ? std::string_view() : found->second;
}

/// What is in the round brackets that `text` starts with.
std::string_view arguments_of(std::string_view text) {
  return text.starts_with('(') ? trimmed(text.substr(1, text.find(')') - 1)) : std::string_view();
}

}  // namespace

std::string GodotSection::attribute(std::string_view key) const {
  return godot_string(value_in(attributes, key));
}

std::string_view GodotSection::property(std::string_view key) const {
  return value_in(properties, key);
}

float GodotSection::number(std::string_view key, float otherwise) const {
  const std::string_view value = property(key);
  return value == "true" ? 1 : value == "false" ? 0 : parse_factor(value).value_or(otherwise);
}

std::optional<std::array<float, 4>> GodotSection::colour(std::string_view key) const {
  constexpr std::string_view type = "Color";
  const std::string_view value = property(key);
  if (!value.starts_with(type)) return std::nullopt;
  const std::vector<float> lanes = parse_factors(arguments_of(trimmed(value.substr(type.size()))));
  if (lanes.size() < 3) return std::nullopt;
  return std::array{lanes[0], lanes[1], lanes[2], lanes.size() > 3 ? lanes[3] : 1};
}

std::vector<GodotSection> read_godot(std::string_view text) {
  std::vector<GodotSection> sections;
  for (skip_any_of(text, " \t\r\n"); !text.empty(); skip_any_of(text, " \t\r\n")) {
    if (text[0] == ';') {
      take_text_line(text);
    } else if (text[0] == '[') {
      if (sections.size() == max_godot_sections)
        fail(Fault::over_limit, "it has more sections than the limit of {}", max_godot_sections);
      sections.push_back(take_heading(text));
    } else {
      const std::string_view key = take_value(text, "=\r\n");
      if (sections.empty() || !text.starts_with('='))
        fail(Fault::unsupported, "it is not in Godot's text format");
      text.remove_prefix(1);
      const std::string_view value = take_value(text, ";\r\n");
      // A word is a whole value only if it is a constant.
      if (text.empty() &&
          (value.empty() ||
           (std::isalpha(static_cast<unsigned char>(value[0])) != 0 && !value.ends_with(')') &&
            !is_among(value, "true false null inf inf_neg nan"))))
        fail(Fault::damaged, "the file is cut off");
      sections.back().properties.emplace_back(unquoted(key), value);
    }
  }
  return sections;
}

std::string godot_string(std::string_view value) {
  const std::string_view inside = unquoted(value);
  std::string text;
  for (std::size_t i = 0; i < inside.size(); ++i)
    text += inside[inside[i] == '\\' && i + 1 < inside.size() ? ++i : i];
  return text;
}

std::vector<std::string> external_ids(std::string_view value) {
  constexpr std::string_view call = "ExtResource";
  std::vector<std::string> ids;
  for (std::size_t at = value.find(call); at != std::string_view::npos; at = value.find(call)) {
    value = trimmed(value.substr(at + call.size()));
    const std::string_view id = arguments_of(value);
    ids.push_back(godot_string(id));
    value.remove_prefix(id.size());
  }
  return ids;
}

GodotSection::Pairs godot_dictionary(std::string_view value) {
  if (!value.starts_with('{') || !value.ends_with('}')) return {};
  return pairs_in(value.substr(1, value.size() - 2), ":", ",");
}

}  // namespace pbrbake
