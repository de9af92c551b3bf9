#pragma once

#include "io/decode.h"
#include "io/meaning.h"

/// The second step of the way in: from what a file stores to a Texture. It opens no file.
namespace pbrbake {

struct Interpreted : LoadedTexture {
  StoredAs stored{};
  /// Those that were not followed, and so belong on a copy.
  PictureTags tags{};
};

/// Takes what `decode_all` returns. Errors and warnings name the file.
[[nodiscard]] Interpreted interpret(std::vector<Decoded> pictures, const Wanted& wanted,
                                    const Context& context);
[[nodiscard]] Interpreted interpret(Decoded picture, const Wanted& wanted, const Context& context);

/// Turns it as its tags say. `interpret` does that too, unless they are to be ignored.
void turn_upright(Decoded& picture, const Context& context);

/// Leaves each level RGB, or RGBA if any is translucent and that is wanted.
void settle_channels(std::span<Image> levels, const LoadOptions& options, const Context& context);

}  // namespace pbrbake
