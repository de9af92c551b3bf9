#include "core/text.h"

#include <fmt/core.h>
#include <utf8.h>

#include <algorithm>
#include <cstring>

#include "core/file_log.h"
#include "core/input_file.h"
#include "core/report.h"

namespace pbrbake {
namespace {

constexpr std::size_t max_text_bytes = std::size_t{1} << 30;

/// The bytes of the first character, or 0 if it is no valid and printable one.
std::size_t printable_length(std::string_view text) {
  const char* at = text.data();
  if (utf8::find_invalid(at, at + std::min<std::size_t>(text.size(), 4)) == at) return 0;
  const std::uint32_t code = utf8::unchecked::next(at);
  const bool is_control = code < ' ' || (code >= 0x7F && code < 0xA0) || (code | 1) == 0xFFFF;
  return is_control ? 0 : at - text.data();
}

}  // namespace

std::string to_utf8(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  const bool little = bytes.starts_with("\xFF\xFE");
  if (!little && !bytes.starts_with("\xFE\xFF")) return std::string(bytes);
  std::u16string units(bytes.size() / 2 - 1, 0);
  std::memcpy(units.data(), bytes.data() + 2, 2 * units.size());
  for (char16_t& unit : units) unit = little ? unit : __builtin_bswap16(unit);
  // Callers may pass only the start of a file, which may end within a pair of surrogates.
  if (!units.empty() && (units.back() & 0xFC00) == 0xD800) units.pop_back();
  try {
    return utf8::utf16to8(units);
  } catch (const utf8::exception&) {
    fail(Fault::damaged, "it starts as UTF-16, but is not valid as that");
  }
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
  std::string text = to_utf8(bytes);
  if (std::string_view(text).substr(0, 2).find('\0') != std::string::npos) {
    fail(Fault::damaged,
         "it is no text, or is in UTF-16 without a byte-order mark.\nSave it as UTF-8.");
  }
  return text;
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
  return utf8::utf8to32(printable(text));
}

std::u16string to_utf16(std::u32string_view codes) {
  return utf8::utf8to16(utf8::utf32to8(std::u32string(codes)));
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
