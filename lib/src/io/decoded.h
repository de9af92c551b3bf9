#pragma once

#include <cfloat>
#include <cstring>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "codec/texel_formats.h"
#include "core/colour.h"
#include "core/colour_space.h"
#include "core/input_file.h"
#include "io/picture_tags.h"
#include "io/record.h"
#include "pbrbake/io.h"

namespace pbrbake {

struct GainMap;

/// How a file stores its texels.
struct StoredAs {
  std::string container{};
  std::string format{};
  /// As in Packing.
  int integer_range = 0;
  /// What infinity becomes. 0 if the format holds only finite values that are not negative.
  float largest = 0;
  /// Set for DDS, KTX and KTX2.
  std::optional<Packing> packing{};
};

/// What a file says about its texels.
struct FileTags {
  /// Each level is six stacked faces.
  bool cube = false;
  /// It is a panorama, whatever its proportions.
  bool panorama = false;
  /// As in Texture.
  int layers = 0;
  int depth = 0;
  Record record{};
  std::optional<Harmonics> harmonics{};
  Alpha alpha = Alpha::straight;
  /// Its writers call any fourth channel premultiplied, so that is believed only of colour.
  bool alpha_by_convention = false;
  /// As a GPU's format or a file of floats has it. If it has a curve, it is the linear values that
  /// alpha multiplies.
  ColourSpace colour{};
  PictureTags picture{};
  std::shared_ptr<const GainMap> gain_map{};
};

/// A file's values as it stores them, integers scaled to 0..1. Nothing is guessed or repaired.
/// Readers throw Error with the cause alone, and the caller adds the file's name.
struct Decoded {
  StoredAs stored{};
  FileTags tags{};
  std::vector<Image> levels{};
  std::filesystem::path name{};
};

/// A picture of floats that is read a band of rows at a time.
struct Bands {
  int width = 0;
  int height = 0;
  std::function<Decoded(int first, int end, const Context& context)> read{};
};
/// Whether bands are wanted of a picture of this size. `panorama` is as in FileTags.
using WantsBands = std::function<bool(int width, int height, bool panorama)>;

/// Throws Error for a size that a header should not claim. Call it before allocating.
void check_dimensions(long long width, long long height, const Context& context);

[[noreturn]] void fail_cut_off();

/// No stream unpacks to more than this many times its size.
inline constexpr std::size_t max_deflate_ratio = 1032;
inline constexpr std::size_t max_zstd_ratio = 32768;

/// Returns the first `count` bytes and removes them. Throws Error if there are fewer.
inline Bytes take_bytes(Bytes& bytes, std::size_t count) {
  if (bytes.size() < count) fail_cut_off();
  const Bytes taken = bytes.first(count);
  bytes = bytes.subspan(count);
  return taken;
}

template <typename Struct>
Struct take(Bytes& bytes) {
  Struct result;
  std::memcpy(&result, take_bytes(bytes, sizeof result).data(), sizeof result);
  return result;
}

inline std::size_t take_big_endian(Bytes& bytes, std::size_t size) {
  std::size_t number = 0;
  for (const std::uint8_t byte : take_bytes(bytes, size)) number = number << 8 | byte;
  return number;
}

/// Throws Error if the part does not lie within `bytes`.
inline Bytes part_of(Bytes bytes, std::size_t offset, std::size_t count) {
  take_bytes(bytes, offset);
  return take_bytes(bytes, count);
}

/// Returns the first line of `text`, without its ending, and removes it. Throws Error if the line
/// does not end.
std::string_view take_line(std::string_view& text);

/// The same for a text file, whose lines end in any way or not at all, and may have a comment after
/// #.
std::string_view take_text_line(std::string_view& text);

/// Returns the first word of `text`, empty if there is none, and removes it.
std::string_view take_word(std::string_view& text);

/// Unset unless all of `word` is a number.
template <typename Number>
[[nodiscard]] std::optional<Number> parse_number(std::string_view word);

/// A number of a material. Unset unless all of `word` is one, of less than a million either way.
[[nodiscard]] std::optional<float> parse_factor(std::string_view word);

/// Such numbers with commas between them. Empty if any is none.
[[nodiscard]] std::vector<float> parse_factors(std::string_view list);

}  // namespace pbrbake
