#include "io/formats/cube_lut.h"

#include <algorithm>
#include <cmath>

#include "core/report.h"
#include "core/text.h"
#include "core/wording.h"
#include "io/decoded.h"
#include "io/output_names.h"

namespace pbrbake {
namespace {

std::vector<double> numbers_in(std::string_view text, std::size_t count) {
  std::vector<double> numbers;
  for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) {
    numbers.push_back(parse_number<double>(word).value_or(NAN));
    if (!(std::abs(numbers.back()) < 1e30))
      fail(Fault::damaged, "'{}' is not a number such as 0.5", printable(word.substr(0, 40)));
  }
  if (numbers.size() != count)
    fail(Fault::damaged, "expected {}, but found {}", counted(count, "number"), numbers.size());
  return numbers;
}

CubeLut::Colour colour_in(std::string_view text) {
  const std::vector<double> numbers = numbers_in(text, 3);
  return {numbers[0], numbers[1], numbers[2]};
}

int size_in(std::string_view text, int most) {
  const double size = numbers_in(text, 1)[0];
  if (size < 2 || size > most || size != std::floor(size))
    fail(Fault::damaged, "the size is {}, but must be a whole number from 2 to {}", size, most);
  return static_cast<int>(size);
}

}  // namespace

bool is_cube_lut(const std::filesystem::path& file, const Context& context) {
  const InputFile input = reading_file(file, [&] { return InputFile(file, context); });
  std::string start = lower_case(to_utf8(as_text(input.bytes()).substr(0, 8192)));
  const bool text = std::erase(start, '\0') == 0;
  return start.find("lut_1d_size") != std::string::npos ||
         start.find("lut_3d_size") != std::string::npos || (text && extension_of(file) == ".cube");
}

CubeLut::CubeLut(std::string_view text) {
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = take_text_line(text);
    std::string_view rest = line;
    const std::string first = lower_case(std::string(take_word(rest)));
    try {
      if (first.starts_with("lut_") || first.starts_with("domain_") || first.starts_with("title")) {
        read_keyword(first, rest);
      } else if (!first.empty()) {
        entries_.push_back(colour_in(line));
      }
    } catch (const Error& error) {
      throw Error(located(error.diagnostic(), at_place(fmt::format("line {}", number))));
    }
  }
  const std::size_t side = lattice_.size;
  const std::size_t expected = curve_.size + side * side * side;
  if (expected == 0) fail(Fault::damaged, "it has neither LUT_1D_SIZE nor LUT_3D_SIZE");
  if (entries_.size() != expected)
    fail(Fault::damaged, "its size calls for {} entries, but it has {}", expected, entries_.size());
  for (const Table& table : {curve_, lattice_}) {
    if (!std::ranges::equal(table.low, table.high, std::less()))
      fail(Fault::damaged, "its domain does not end above its start");
  }
}

void CubeLut::read_keyword(std::string_view keyword, std::string_view rest) {
  if (keyword == "lut_1d_size") {
    curve_.size = size_in(rest, 65536);
  } else if (keyword == "lut_3d_size") {
    lattice_.size = size_in(rest, 256);
  } else if (keyword == "domain_min") {
    curve_.low = lattice_.low = colour_in(rest);
  } else if (keyword == "domain_max") {
    curve_.high = lattice_.high = colour_in(rest);
  } else if (keyword == "lut_1d_input_range" || keyword == "lut_3d_input_range") {
    Table& table = keyword[4] == '1' ? curve_ : lattice_;
    const std::vector<double> ends = numbers_in(rest, 2);
    table.low.fill(ends[0]);
    table.high.fill(ends[1]);
  } else if (keyword == "lut_in_video_range") {
    video_in_ = true;
  } else if (keyword == "lut_out_video_range") {
    video_out_ = true;
  } else if (!keyword.starts_with("title")) {
    fail(Fault::unsupported, "pbrbake does not know the keyword '{}'",
         printable(keyword.substr(0, 40)));
  }
}

std::pair<std::size_t, double> CubeLut::Table::place(const Colour& colour, int channel) const {
  const double at =
      std::clamp((colour[channel] - low[channel]) / (high[channel] - low[channel]), 0.0, 1.0) *
      (size - 1);
  const int below = std::min(static_cast<int>(at), size - 2);
  return {below, at - below};
}

CubeLut::Colour CubeLut::operator()(Colour colour) const {
  constexpr double black = 64.0 / 1023;
  constexpr double range = 876.0 / 1023;
  for (int c = 0; c < 3 && video_in_; ++c) colour[c] = black + range * colour[c];
  colour = look_up(colour);
  for (int c = 0; c < 3 && video_out_; ++c) colour[c] = (colour[c] - black) / range;
  return colour;
}

CubeLut::Colour CubeLut::look_up(Colour colour) const {
  for (int c = 0; c < 3 && curve_.size > 0; ++c) {
    const auto [below, share] = curve_.place(colour, c);
    colour[c] = std::lerp(entries_[below][c], entries_[below + 1][c], share);
  }
  if (lattice_.size == 0) return colour;
  // From the cell's first corner to its last, along the channels in the order of their shares.
  const std::size_t side = lattice_.size;
  std::size_t index = curve_.size;
  std::array<std::pair<double, std::size_t>, 3> steps{};
  for (std::size_t c = 0, stride = 1; c < 3; ++c, stride *= side) {
    const auto [below, share] = lattice_.place(colour, static_cast<int>(c));
    index += below * stride;
    steps[c] = {share, stride};
  }
  std::ranges::sort(steps, std::greater());
  Colour sum = entries_[index];
  for (const auto& [share, stride] : steps) {
    for (int c = 0; c < 3; ++c)
      sum[c] += share * (entries_[index + stride][c] - entries_[index][c]);
    index += stride;
  }
  return sum;
}

}  // namespace pbrbake
