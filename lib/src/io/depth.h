#pragma once

#include "io/container.h"

/// Keeping the precision of an input.
namespace pbrbake {

/// As Texture::bits.
[[nodiscard]] int bits_of(const StoredAs& stored);

/// It counts as floats if it leaves 0 to 1, and those as halves if that loses nothing or it is a
/// bake.
[[nodiscard]] StoredAs stored_in_memory(const Texture& texture);

/// That of the picture with the most bits in a channel.
[[nodiscard]] StoredAs deepest_of(const std::vector<Decoded>& pictures);

/// The format of this container that keeps the most of what such a picture could tell apart. Unset
/// if its usual one does.
[[nodiscard]] std::optional<TexelFormat> format_as_deep_as(const StoredAs& input,
                                                           const Texture& texture,
                                                           const Container& container,
                                                           const Context& context);

}  // namespace pbrbake
