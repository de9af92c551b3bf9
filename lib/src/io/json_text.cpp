#include "io/json_text.h"

#include "core/report.h"

namespace pbrbake {
namespace {

/// Copying a value recurses, so this keeps it within the stack.
constexpr std::size_t max_json_depth = 128;
/// An ordered object finds a member by searching them all, so reading one takes quadratic time.
constexpr int max_json_members = 10000;

}  // namespace

template <typename Json>
Json parse_json(std::string_view text) {
  // The members so far of each open object or list.
  std::vector<int> members;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\\') ++at;
    if (c == '"') quoted = !quoted;
    if (quoted) continue;
    if ((c == ']' || c == '}') && !members.empty()) members.pop_back();
    if (c == '[' || c == '{') members.push_back(0);
    if (members.size() > max_json_depth)
      fail(Fault::over_limit, "it is nested over the limit of {} deep", max_json_depth);
    if (std::is_same_v<Json, nlohmann::ordered_json> && c == ':' && !members.empty() &&
        ++members.back() > max_json_members)
      fail(Fault::over_limit, "an object has more members than the limit, {}", max_json_members);
  }
  return Json::parse(text);
}

template nlohmann::json parse_json(std::string_view);
template nlohmann::ordered_json parse_json(std::string_view);

}  // namespace pbrbake
