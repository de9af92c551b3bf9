#pragma once

#include "core/parallel.h"
#include "io/decoded.h"

/// From the colours that a file's tags describe to linear Rec. 709.
namespace pbrbake {

/// Whether the tags say PQ or HLG.
[[nodiscard]] bool is_hdr(const PictureTags& tags);

/// Whether the tags leave the colours as sRGB has them. Throws Error as `open_profile` does.
[[nodiscard]] bool means_srgb(const PictureTags& tags);

/// Both make a picture's colour linear Rec. 709, which may leave negative values. Without a curve,
/// integers are sRGB and floats linear. They throw Error for a space that cannot be followed.
void follow_colour_space(Decoded& decoded, const ColourSpace& space, const Context& context);
/// Returns the space that it took.
ColourSpace follow_picture_tags(Decoded& decoded, const Context& context);

/// Gives a picture in integers the codes that its colours have in sRGB, and takes its tags of
/// colour off. Throws Error for HDR.
void repaint_in_srgb(Decoded& decoded, const Context& context);

/// Sets the negative values that the primaries of `space` gave to 0, and returns how many texels
/// lay clearly outside Rec. 709.
long long clip_to_rec709(Decoded& decoded, const ColourSpace& space, const Context& context);

/// Calls `change` on the colour channels of each texel of each level, on any thread.
template <typename Change>
void for_each_colour(Decoded& decoded, const Context& context, Change change) {
  for (Image& image : decoded.levels) {
    parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
      const int channels = image.channels();
      const float* last = image.texel(0, end);
      for (float* texel = image.texel(0, first); texel < last; texel += channels) {
        change(std::span(texel, colour_channels(channels)));
      }
    });
  }
}

}  // namespace pbrbake
