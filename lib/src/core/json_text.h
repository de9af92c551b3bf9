#pragma once

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include "core/report.h"

namespace pbrbake {

/// Copying a value recurses, so this keeps it within the stack.
inline constexpr int max_json_depth = 128;

/// Throws the JSON library's exception, or Error if it is nested too deeply.
template <typename Json = nlohmann::json>
[[nodiscard]] Json parse_json(std::string_view text) {
  int depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\\') ++at;
    if (c == '"') quoted = !quoted;
    if (quoted) continue;
    if (c == ']' || c == '}') --depth;
    if ((c == '[' || c == '{') && ++depth > max_json_depth)
      fail("it is nested over the limit of {} deep", max_json_depth);
  }
  return Json::parse(text);
}

/// The library casts any number to an integer, in range or not. This makes integers of the numbers
/// that stand under these keys, in their lists or in their objects of capitalised names, and throws
/// Error if one is none.
template <typename Json>
void make_whole(Json& json, std::initializer_list<std::string_view> keys,
                std::string_view key = "") {
  if (json.is_number_float() && std::ranges::count(keys, key) > 0) {
    const double value = json;
    if (!(std::abs(value) < 0x1p53) || value != std::floor(value))
      fail("its {} is {}, and no whole number", key, value);
    json = static_cast<std::int64_t>(value);
  }
  if (!json.is_structured() || key == "extras") return;
  for (auto at = json.begin(); at != json.end(); ++at) {
    const bool named = json.is_object() && !(at.key()[0] >= 'A' && at.key()[0] <= 'Z');
    make_whole(*at, keys, named ? std::string_view(at.key()) : key);
  }
}

}  // namespace pbrbake
