// Portable float maps: a text header, then rows from the bottom up. The sign of the scale gives the
// byte order. Its size is ignored, as most readers ignore it.

#include <bit>
#include <cmath>
#include <cstring>

#include "core/parallel.h"
#include "core/report.h"
#include "io/formats/formats.h"

namespace pbrbake {

bool looks_like_pfm(Bytes bytes) {
  const std::string_view start = as_text(bytes).substr(0, 3);
  return (start.starts_with("PF") || start.starts_with("Pf")) &&
         start.find_first_of(" \t\r\n") == 2;
}

Decoded read_pfm(const InputFile& file, const Context& context) {
  std::string_view text = as_text(file.bytes());
  const int channels = take_word(text) == "PF" ? 3 : 1;
  const auto field = [&] {
    std::string_view word = take_word(text);
    for (; word.starts_with('#'); word = take_word(text)) take_line(text);
    if (text.empty()) fail_cut_off();
    return word;
  };
  const std::optional<int> width = parse_number<int>(field());
  const std::optional<int> height = parse_number<int>(field());
  const std::optional<double> scale = parse_number<double>(field());
  if (!width || !height || !scale || !std::isfinite(*scale)) {
    fail(Fault::damaged, "its header does not give a width, a height and a scale such as -1.0");
  }
  if (*scale == 0)
    warn(context, "odd-header", "its scale of 0 gives no byte order, so little-endian is taken");
  check_dimensions(*width, *height, context);
  const std::size_t row_bytes = sizeof(float) * channels * *width;
  // One white space ends the header, but some writers end the line in their own way.
  const std::size_t line_end = text.find('\n');
  const bool padded = line_end != std::string_view::npos &&
                      text.find_first_not_of(" \t\r") == line_end &&
                      text.size() != row_bytes * *height + 1;
  const Bytes body = file.bytes().last(text.size() - (padded ? line_end + 1 : 1));
  if (body.size() < row_bytes * *height) fail_cut_off();

  Decoded result{
      {.container = "pfm", .format = format_name(channels, 32, true), .largest = FLT_MAX}};
  Image& image = result.levels.emplace_back(*width, *height, channels);
  const bool big_endian = *scale > 0;
  parallel_rows(context, *width, *height, [&](int first, int end) {
    for (int row = first; row < end; ++row) {
      float* to = image.texel(0, image.height() - 1 - row);
      for (std::size_t at = row * row_bytes; at < (row + 1) * row_bytes; at += sizeof(float)) {
        std::uint32_t bits = 0;
        std::memcpy(&bits, &body[at], sizeof bits);
        *to++ = std::bit_cast<float>(big_endian ? __builtin_bswap32(bits) : bits);
      }
    }
    file.release(body.subspan(first * row_bytes, (end - first) * row_bytes));
  });
  return result;
}

}  // namespace pbrbake
