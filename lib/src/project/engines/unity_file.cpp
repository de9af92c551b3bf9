// Unity writes a small part of YAML, in which no key that we need stands twice. So a file is read
// as a row of keys and values, without its nesting.

#include "project/engines/unity_file.h"

#include <algorithm>

#include "core/report.h"
#include "core/text.h"
#include "io/decoded.h"

namespace pbrbake {
namespace {

/// Returns the next key and its value, and removes them. The key is empty for text without one.
std::pair<std::string_view, std::string_view> take_pair(std::string_view& text) {
  const auto ends = [](char c) {
    return c == '\n' || c == '\r' || c == '{' || c == '}' || c == ',';
  };
  std::string_view piece = text.substr(0, std::ranges::find_if(text, ends) - text.begin());
  text.remove_prefix(std::min(piece.size() + 1, text.size()));
  piece = trimmed(piece.substr(0, piece.find(" #")));
  if (piece.starts_with('-') && !piece.starts_with("---")) piece = trimmed(piece.substr(1));
  const std::size_t colon = piece.find(':');
  if (colon == std::string_view::npos || piece.starts_with('#')) return {{}, piece};
  return {unquoted(trimmed(piece.substr(0, colon))), unquoted(trimmed(piece.substr(colon + 1)))};
}

/// Keys that only lead from a property's name to its value.
bool is_wrapping(std::string_view key) {
  return is_among(key, "m_Texture m_Scale m_Offset first data type");
}

/// Returns false if `key` is no part of a value.
bool fill_in(UnityValue& value, std::string_view key, std::string_view text) {
  const std::size_t lane = key.size() == 1 ? std::string_view("rgbaxyzw").find(key) : 8;
  if (lane < 8) {
    value.colour = value.colour.value_or(std::array{0.0F, 0.0F, 0.0F, 1.0F});
    (*value.colour)[lane % 4] = parse_factor(text).value_or(0);
  } else if (key == "guid") {
    value.guid = lower_case(std::string(text));
  } else if (key == "fileID") {
    value.file_id = parse_number<long long>(text).value_or(0);
  } else if (key == "second") {
    value.number = parse_factor(text);
  } else {
    return is_wrapping(key);
  }
  return true;
}

}  // namespace

UnityFile::UnityFile(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) fail(Fault::damaged, "it is not a text file");
  emits_ = text.find(" _EMISSION") != std::string_view::npos;
  // A pipeline's own data may come before a material, and after it.
  if (const std::size_t start = text.find("--- !u!21 "); start != std::string_view::npos)
    text = text.substr(start, text.find("--- !u!", start + 1) - start);
  UnityValue ignored;
  UnityValue* current = &ignored;
  while (!text.empty()) {
    auto [key, value] = take_pair(text);
    if (key.empty() || fill_in(*current, key, value)) continue;
    // Before Unity 5.6, a property was a pair of `first: {name}` and `second`.
    if (key == "name") key = value;
    const auto [entry, fresh] = values_.try_emplace(std::string(key));
    if (values_.size() > max_keys)
      fail(Fault::over_limit, "it has more keys than the limit of {}", max_keys);
    current = fresh ? &entry->second : &ignored;
    current->number = parse_factor(value);
    current->whole = parse_number<long long>(value);
  }
}

void UnityFile::inherit(const UnityFile& parent) {
  values_.insert(parent.values_.begin(), parent.values_.end());
  emits_ |= parent.emits_;
}

const UnityValue& UnityFile::operator[](std::string_view key) const {
  static const UnityValue none;
  const auto found = values_.find(key);
  return found == values_.end() ? none : found->second;
}

std::map<std::string, std::string> UnityFile::textures() const {
  constexpr long long texture_2d = 2800000;
  std::map<std::string, std::string> guids;
  for (const auto& [key, value] : values_) {
    if (value.file_id == texture_2d && !value.guid.empty()) guids.emplace(key, value.guid);
  }
  return guids;
}

void check_whole_material(std::string_view text) {
  const auto has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
  const std::string_view whole = trimmed(text);
  const std::string_view line = trimmed(whole.substr(whole.find_last_of("\r\n") + 1));
  const bool open_brace = whole.rfind('{') + 1 > whole.rfind('}') + 1;
  const bool half_a_line = !text.ends_with('\n') && line.find(':') == std::string_view::npos &&
                           !line.ends_with('}') && !line.starts_with('#');
  // The editor writes the colours last, and a list without entries as [].
  const bool from_editor = has("m_ObjectHideFlags:");
  const bool lacks_keys = (from_editor && (!has("m_Colors:") || line == "m_Colors:")) ||
                          (has("%YAML") && !has("m_Shader:"));
  if (open_brace || half_a_line || (lacks_keys && !has("TerrainLayer:")))
    fail(Fault::damaged, "the file is cut off");
}

std::string_view take_guid(std::string_view& text) {
  constexpr std::string_view key = "guid:";
  const std::size_t at = text.find(key);
  text.remove_prefix(at == std::string_view::npos ? text.size() : at + key.size());
  return unquoted(take_pair(text).second);
}

}  // namespace pbrbake
