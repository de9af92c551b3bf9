#include "core/toml_text.h"
#include <algorithm>

namespace pbrbake {

namespace {

constexpr auto npos = std::string_view::npos;

bool is_unicode_escape(std::string_view rest) {
  const std::size_t digits = rest.starts_with('u') ? 4 : rest.starts_with('U') ? 8 : 0;
  return digits > 0 && rest.size() > digits &&
         rest.substr(1, digits).find_first_not_of("0123456789abcdefABCDEF") == npos;
}

bool ends_a_value(std::string_view rest) {
  const std::size_t next = rest.find_first_not_of(" \t");
  return next == npos || std::string_view(",]}#\r\n").find(rest[next]) != npos;
}

/// Copies the string in double quotes that `rest` starts with, and returns its length there.
std::size_t copy_string(std::string_view rest, std::string& text) {
  text += '"';
  bool in_quotes = false;
  std::size_t at = 1;
  while (at < rest.size() && rest[at] != '\n') {
    const char c = rest[at++];
    text += c;
    if (c == '"') break;
    if (c != '\\') continue;
    const std::string_view after = rest.substr(at);
    // "folder\" ends there, but "say \"yes\", then" does not.
    const bool quote = after.starts_with('"') && (in_quotes || !ends_a_value(after.substr(1)));
    if (quote) in_quotes = !in_quotes;
    if (quote || after.starts_with('\\') || is_unicode_escape(after)) {
      text += rest[at++];
    } else {
      text += '\\';
    }
  }
  return at;
}

/// The length of what `rest` starts with: a comment, a literal or multi-line string, or else one
/// character.
std::size_t token_length(std::string_view rest) {
  if (rest[0] == '#') return std::min(rest.find('\n'), rest.size());
  if (rest[0] != '"' && rest[0] != '\'') return 1;
  const bool triple = rest.starts_with(std::string(3, rest[0]));
  const std::string_view quotes = rest.substr(0, triple ? 3 : 1);
  std::size_t at = quotes.size();
  while (at < rest.size() && !rest.substr(at).starts_with(quotes))
    at += rest[0] == '"' && rest[at] == '\\' ? 2 : 1;
  return std::min(triple ? rest.find_first_not_of(rest[0], at) : at + 1, rest.size());
}

}  // namespace

TomlText prepare_toml(std::string_view content) {
  TomlText result;
  int dots = 0;
  while (!content.empty()) {
    if (content[0] == '"' && !content.starts_with(R"(""")")) {
      content.remove_prefix(copy_string(content, result.text));
      continue;
    }
    if (content[0] == ',' || content[0] == '=' || content[0] == '\n') dots = 0;
    if (content[0] == '.' && ++dots == max_key_parts) {
      result.too_deep_at = 1 + std::ranges::count(result.text, '\n');
      break;
    }
    const std::size_t length = token_length(content);
    result.text += content.substr(0, length);
    content.remove_prefix(length);
  }
  return result;
}

}  // namespace pbrbake
