#pragma once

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

}  // namespace pbrbake
