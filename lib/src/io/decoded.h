#pragma once

#include <cfloat>
#include <optional>
#include <string>
#include <vector>

#include "codec/unpack.h"
#include "core/input_file.h"
#include "pbrbake/io.h"

namespace pbrbake {

/// A file's values as it stores them, integers scaled to 0..1. Readers throw Error with the cause
/// alone, and the caller adds the file's name.
struct Decoded {
  std::string container{};
  std::string format{};
  std::vector<Image> levels{};
  /// The file itself says that each level is six stacked faces.
  bool cube = false;
  /// The largest integer of a channel: 255 or 65535, or 1 for any other integer format.
  /// 0 for floats.
  int integer_range = 0;
  /// What infinity becomes. 0 if the format holds only finite values that are not negative.
  float largest = 0;
  std::optional<BakeRecord> record{};
};

/// Throws Error for a size that a header should not claim. Call it before allocating.
void check_dimensions(long long width, long long height);

[[noreturn]] void fail_cut_off();

inline std::string_view as_text(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Returns the first line of `text`, without its ending, and removes it. Throws Error if the line
/// does not end.
std::string_view take_line(std::string_view& text);

/// Returns the first word of `text`, empty if there is none, and removes it.
std::string_view take_word(std::string_view& text);

/// Unset unless all of `word` is a number.
template <typename Number>
[[nodiscard]] std::optional<Number> parse_number(std::string_view word);

}  // namespace pbrbake
