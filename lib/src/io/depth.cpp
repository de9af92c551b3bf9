#include "io/depth.h"

#include <algorithm>
#include <bit>

#include "codec/half.h"
#include "codec/losses.h"
#include "core/report.h"
#include "io/decode.h"
#include "io/formats/formats.h"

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

int bits_of(const StoredAs& stored) {
  const int bits = stored.integer_range == 0 ? 32 : significant_bits(stored);
  return bits <= 8 ? 8 : bits <= 16 ? 16 : 32;
}

StoredAs stored_in_memory(const Texture& texture) {
  const Image& base = texture.levels.front();
  int bits = texture.bits;
  if (bits != 8 && bits != 16 && bits != 32)
    fail(Fault::unsuitable_input, "a picture has 8, 16 or 32 bits, not {}", bits);
  for (const Image& level : texture.levels) {
    if (bits < 32 &&
        !std::ranges::all_of(level.values(), [](float value) { return value >= 0 && value <= 1; }))
      bits = 32;
  }
  // A half has 13 bits less in its mantissa.
  const bool halves =
      bits == 32 && (texture.recipe || std::ranges::all_of(base.values(), [](float value) {
                       return std::bit_cast<std::uint32_t>(value) % (1U << 13) == 0 &&
                              std::abs(value) <= max_half;
                     }));
  return {std::string(memory_container), format_name(base.channels(), bits, bits == 32),
          bits == 32 ? 0 : (1 << bits) - 1, halves ? max_half : FLT_MAX};
}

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
  const bool fits =
      bits <= 16 && container.holds(words) && (texture.usage != Usage::colour || input.packing) &&
      !exceeds(TextureView(texture), 1, context) && least_value(TextureView(texture)) == 0;
  return fits ? words : rgba32f;
}

}  // namespace pbrbake
