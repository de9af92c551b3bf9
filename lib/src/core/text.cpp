#include "core/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "core/file_log.h"
#include "core/input_file.h"
#include "core/report.h"

namespace pbrbake {
namespace {

constexpr std::size_t max_text_bytes = std::size_t{1} << 30;

void append_utf8(std::string& text, unsigned code) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(more == 0 ? code : 0xFF00U >> (more + 1) | code >> (6 * more));
  for (int i = more - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 63));
}

/// The bytes of the first character, or 0 if it is no valid and printable one.
std::size_t printable_length(std::string_view text) {
  const auto first = static_cast<unsigned char>(text[0]);
  if (first < 0x80) return first >= ' ' && first != 0x7F ? 1 : 0;
  const std::size_t length = std::countl_one(first);
  if (length < 2 || length > 4 || length > text.size()) return 0;
  unsigned code = first & 0x7FU >> length;
  for (std::size_t i = 1; i < length; ++i) code = code << 6 | (text[i] & 63);
  std::string again;
  append_utf8(again, code);
  const bool allowed =
      code >= 0xA0 && code <= 0x10FFFF && (code & ~0x7FFU) != 0xD800 && (code | 1) != 0xFFFF;
  return allowed && again == text.substr(0, length) ? length : 0;
}

}  // namespace

std::string to_utf8(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  const bool little = bytes.starts_with("\xFF\xFE");
  if (!little && !bytes.starts_with("\xFE\xFF")) return std::string(bytes);
  const auto unit = [&](std::size_t at) {
    return static_cast<unsigned>(static_cast<unsigned char>(bytes[at + (little ? 1 : 0)]) << 8 |
                                 static_cast<unsigned char>(bytes[at + (little ? 0 : 1)]));
  };
  std::string text;
  for (std::size_t at = 2; at + 1 < bytes.size(); at += 2) {
    unsigned code = unit(at);
    if ((code & 0xFC00) == 0xD800 && at + 3 < bytes.size())
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at += 2) & 0x3FF));
    append_utf8(text, code);
  }
  return text;
}

std::string read_text(const std::filesystem::path& file, const Context& context) {
  log_read(context, file);
  if (std::error_code ignored;
      std::filesystem::is_regular_file(file, ignored) && std::filesystem::is_empty(file, ignored))
    return {};
  const InputFile input(file, context);
  const std::string_view bytes = as_text(input.bytes());
  if (bytes.size() > max_text_bytes)
    fail(Fault::over_limit, "it is over the limit of {} bytes for text", max_text_bytes);
  // Without a byte-order mark, UTF-16 shows by the zeros in its first two characters.
  if (bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) && bytes[bytes[0] == 0 ? 2 : 3] == 0)
    return to_utf8((bytes[0] == 0 ? "\xFE\xFF" : "\xFF\xFE") + std::string(bytes));
  return to_utf8(bytes);
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char c : text) c == separator ? parts.emplace_back() : parts.back() += c;
  return parts;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view spaces = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(spaces), text.size()));
  return text.substr(0, text.find_last_not_of(spaces) + 1);
}

std::string_view unquoted(std::string_view text) {
  const bool quoted =
      text.size() > 1 && (text[0] == '"' || text[0] == '\'') && text.back() == text[0];
  return quoted ? text.substr(1, text.size() - 2) : text;
}

bool is_among(std::string_view word, std::string_view words) {
  while (!words.empty()) {
    const std::string_view one = words.substr(0, words.find(' '));
    if (one == word) return true;
    words.remove_prefix(std::min(one.size() + 1, words.size()));
  }
  return false;
}

std::string shell_word(std::string_view text) {
  const auto is_plain = [](unsigned char c) {
    return c < 0x80 &&
           (std::isalnum(c) != 0 ||
            std::string_view("_-./:=+,").find(static_cast<char>(c)) != std::string_view::npos);
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return std::string(text);
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string(R"('\'')") : std::string(1, c);
  return word + '\'';
}

std::string lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    result += length > 0 ? std::string(text.substr(0, length))
                         : fmt::format("\\x{:02X}", static_cast<unsigned char>(text[0]));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::u32string code_points(std::string_view text) {
  std::u32string codes;
  for (const char c : printable(text)) {
    const auto byte = static_cast<unsigned char>(c);
    const int ones = std::countl_one(byte);
    if (ones != 1) codes.push_back(0);
    codes.back() = codes.back() << 6 | (byte & 0x7FU >> ones);
  }
  return codes;
}

std::string as_markup(std::string_view text) {
  std::string result;
  for (const char c : printable(text)) {
    result += std::string_view("&<>\"'").find(c) == std::string_view::npos
                  ? std::string(1, c)
                  : fmt::format("&#{};", int{c});
  }
  return result;
}

}  // namespace pbrbake
