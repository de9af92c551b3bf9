#include "io/json_text.h"

#include "core/report.h"

namespace pbrbake {
namespace {

/// Copying a value recurses, so this keeps it within the stack.
constexpr int max_json_depth = 128;

}  // namespace

template <typename Json>
Json parse_json(std::string_view text) {
  int depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\\') ++at;
    if (c == '"') quoted = !quoted;
    if (quoted) continue;
    if (c == ']' || c == '}') --depth;
    if ((c == '[' || c == '{') && ++depth > max_json_depth)
      fail(Fault::over_limit, "it is nested over the limit of {} deep", max_json_depth);
  }
  return Json::parse(text);
}

template nlohmann::json parse_json(std::string_view);
template nlohmann::ordered_json parse_json(std::string_view);

}  // namespace pbrbake
