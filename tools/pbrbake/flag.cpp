#include "flag.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "material/file_names.h"

namespace pbrbake::cli {
namespace {

template <typename Number>
void parse_number(std::string_view text, Number& value, const char* expected) {
  if (text.starts_with('+')) text.remove_prefix(1);
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) {
    throw Error(expected);
  }
}

}  // namespace

bool Flag::is_path() const {
  return value_name == "PATH" || value_name == "DIR" || value_name == "LUT" ||
         value_name.find("FILE") != std::string::npos;
}

void Flag::apply(const std::string& text, std::string_view name) const {
  try {
    if (std::error_code ignored; writes && value_name == "DIR" && is_picture_name(text) &&
                                 !std::filesystem::is_directory(text, ignored))
      throw Error("a folder. If that is its name, end it with a slash.");
    set(text);
  } catch (const Error& expected) {
    throw Error(fmt::format("{} is '{}', but must be {}", name, text, expected.what()));
  }
}

void parse(const std::string& text, bool& value) {
  if (text != "true" && text != "false") throw Error("true or false");
  value = text == "true";
}

void parse(const std::string& text, int& value) {
  parse_number(text, value, "a whole number");
}

void parse(const std::string& text, double& value) {
  parse_number(text, value, "a number such as 1.5");
}

void parse(const std::string& text, std::string& value) {
  value = text;
}

void parse(const std::string& text, std::filesystem::path& value) {
  if (text.empty()) throw Error("a file name");
  value = text;
}

void parse(const std::string& text, std::vector<double>& values) {
  values.clear();
  for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
    end = text.find(',', start);
    parse_number(std::string_view(text).substr(start, end - start), values.emplace_back(),
                 "numbers with commas between them");
  }
}

void parse(const std::string& text, std::vector<std::filesystem::path>& values) {
  parse(text, values.emplace_back());
}

double parse_size(const std::string& text) {
  const std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::string unit = text.substr(end);
  double scale = unit.empty() ? 1 : 0;
  for (const auto& [letter, size] :
       {std::pair<std::string, double>("K", 0x1p10), {"M", 0x1p20}, {"G", 0x1p30}}) {
    if (unit == letter || unit == letter + "B" || unit == letter + "iB") scale = size;
  }
  double count = 0;
  if (end > 0) parse(text.substr(0, end), count);
  if (!(count * scale >= 1 && count * scale < 0x1p60))
    throw Error("a size such as 64K, 800M or 4G");
  return count * scale;
}

std::vector<Flag> joined(std::initializer_list<std::vector<Flag>> parts) {
  std::vector<Flag> flags;
  for (const std::vector<Flag>& part : parts) flags.insert(flags.end(), part.begin(), part.end());
  return flags;
}

}  // namespace pbrbake::cli
