#pragma once

#include "io/container.h"

/// Keeping the precision of an input.
namespace pbrbake {

/// That of the picture with the most bits in a channel.
[[nodiscard]] StoredAs deepest_of(const std::vector<Decoded>& pictures);

/// The format of this container that keeps the most of what such a picture could tell apart. Unset
/// if its usual one does.
[[nodiscard]] std::optional<TexelFormat> format_as_deep_as(const StoredAs& input,
                                                           const Texture& texture,
                                                           const Container& container,
                                                           const Context& context);

}  // namespace pbrbake
