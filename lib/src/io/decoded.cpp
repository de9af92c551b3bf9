#include "io/decoded.h"

#include <charconv>
#include <sstream>

#include "core/report.h"
#include "core/text.h"
#include "sphere/levels.h"

namespace pbrbake {

void check_dimensions(long long width, long long height, const Context& context) {
  if (width < 1 || height < 1)
    fail(Fault::damaged, "its header gives the impossible size {}x{}", width, height);
  if (width > most_texels / height) {
    fail(Fault::over_limit, "it is {}x{}, over the highest limit, {} texels", width, height,
         most_texels);
  }
  if (width > context.max_texels / height) {
    fail(Fault::over_limit, "it is {}x{}, over the limit of {} texels.\n<max-texels> raises that.",
         width, height, context.max_texels);
  }
}

void fail_cut_off() {
  fail(Fault::damaged, "the file is cut off: it ends before all of its texels");
}

std::string_view take_line(std::string_view& text) {
  const std::size_t end = text.find('\n');
  if (end == std::string_view::npos) fail_cut_off();
  std::string_view line = text.substr(0, end);
  text.remove_prefix(end + 1);
  if (line.ends_with('\r')) line.remove_suffix(1);
  return line;
}

std::string_view take_text_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(line.size());
  text.remove_prefix(text.starts_with("\r\n") ? 2 : text.empty() ? 0 : 1);
  return line.substr(0, line.find('#'));
}

std::string_view take_word(std::string_view& text) {
  constexpr std::string_view spaces = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(spaces), text.size()));
  const std::string_view word = text.substr(0, text.find_first_of(spaces));
  text.remove_prefix(word.size());
  return word;
}

template <typename Number>
std::optional<Number> parse_number(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  Number value{};
  if constexpr (requires(const char* at) { std::from_chars(at, at, value); }) {
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (error != std::errc() || end != word.data() + word.size()) return std::nullopt;
  } else {
    // libc++ has from_chars for floats only from version 20.
    std::istringstream stream{std::string(word)};
    stream.imbue(std::locale::classic());
    if (!(stream >> std::noskipws >> value) || !stream.eof() ||
        word.find_first_of("xX") != std::string_view::npos)
      return std::nullopt;
  }
  return value;
}
template std::optional<int> parse_number(std::string_view);
template std::optional<long long> parse_number(std::string_view);
template std::optional<double> parse_number(std::string_view);

std::optional<float> parse_factor(std::string_view word) {
  const std::optional<double> number = parse_number<double>(word);
  if (!number || !(std::abs(*number) < 1e6)) return std::nullopt;
  return static_cast<float>(*number);
}

std::vector<float> parse_factors(std::string_view list) {
  std::vector<float> numbers;
  for (const std::string& word : split(list, ',')) {
    const std::optional<float> number = parse_factor(trimmed(word));
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

}  // namespace pbrbake
