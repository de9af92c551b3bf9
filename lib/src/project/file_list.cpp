#include <charconv>

#include "core/text.h"
#include "project/file_list.h"

namespace pbrbake {
namespace {

std::string unescaped(std::string_view text) {
  constexpr std::string_view letters = "abtnvfr";  // They stand for the codes from 7 on.
  std::string name;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\\' || i + 1 == text.size()) {
      name += text[i];
      continue;
    }
    const std::string_view digits = text.substr(++i, 3);
    if (unsigned char byte = 0;
        std::from_chars(digits.data(), digits.data() + digits.size(), byte, 8).ptr ==
        digits.data() + 3) {
      name += static_cast<char>(byte);
      i += 2;
    } else {
      const std::size_t letter = letters.find(text[i]);
      name += letter == std::string_view::npos ? text[i] : static_cast<char>(7 + letter);
    }
  }
  return name;
}

}  // namespace

std::vector<std::filesystem::path> parse_file_list(std::string_view list) {
  const std::string whole = to_utf8(list);
  const bool zeros = whole.find('\0') != std::string::npos;
  std::vector<std::filesystem::path> paths;
  for (std::string_view rest = whole; !rest.empty();) {
    std::string_view line = rest.substr(0, zeros ? rest.find('\0') : rest.find_first_of("\r\n"));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    if (!zeros) line = trimmed(line);
    const bool quoted = !zeros && line.size() > 2 && line.starts_with('"') && line.ends_with('"');
    if (!line.empty())
      paths.emplace_back(quoted ? unescaped(line.substr(1, line.size() - 2)) : std::string(line));
  }
  return paths;
}

}  // namespace pbrbake
