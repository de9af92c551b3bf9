#include "io/depth.h"

#include <algorithm>
#include <bit>

#include "codec/half.h"

namespace pbrbake {
namespace {

constexpr int half_bits = 11;
constexpr int float_bits = 24;

/// Of an integer, or of a float's mantissa. Blocks and shared exponents count as bytes.
int significant_bits(const StoredAs& stored) {
  if (stored.packing && stored.packing->codec->has_blocks()) return 8;
  if (stored.integer_range == 0)
    return stored.largest == FLT_MAX ? float_bits : stored.largest == max_half ? half_bits : 8;
  if (stored.packing) return std::popcount(stored.packing->masks[0]);
  return stored.integer_range == 1 ? float_bits
                                   : std::popcount(static_cast<unsigned>(stored.integer_range));
}

}  // namespace

StoredAs deepest_of(const std::vector<Decoded>& pictures) {
  return std::ranges::max_element(pictures, {},
                                  [](const Decoded& one) { return significant_bits(one.stored); })
      ->stored;
}

std::optional<TexelFormat> format_as_deep_as(const StoredAs& input, const Texture& texture,
                                             const Container& container, const Context& context) {
  using enum TexelFormat;
  const int bits = significant_bits(input);
  const TexelFormat words = texture.levels.front().channels() == 1 ? r16 : rgba16;
  if (!container.holds(rgba32f))
    return bits > 8 && container.holds(words) ? std::optional(words) : std::nullopt;
  if (bits <= half_bits) return std::nullopt;
  // A GPU's words are linear, so they would merge the dark codes of sRGB.
  const bool fits = bits <= 16 && container.holds(words) &&
                    (texture.usage != Usage::colour || input.packing) &&
                    !exceeds(TextureView(texture), 1, context);
  return fits ? words : rgba32f;
}

}  // namespace pbrbake
