#pragma once

#include "codec/hdr_in_bytes.h"
#include "io/decoded.h"

namespace pbrbake {

/// What a job wants of a picture, beside what its user has said.
struct Wanted : LoadOptions {
  /// What becomes of the PictureTags of a flat picture. An environment always follows them.
  enum class Tags {
    follow,
    keep_colour,  ///< It is turned upright. Its codes are taken as sRGB, and its copy gets the
                  ///< tags.
    ignore,       ///< As engines do. HDR is still followed.
  };
  Tags tags = Tags::follow;
  /// It is of no use as a flat picture, even if its file says that it is one.
  bool needs_environment = false;
  /// Unless more is known, it holds normals if its texels can be any, and otherwise data.
  bool two_channels = false;
};

/// What a decoded picture is taken for.
struct Meaning {
  /// A file that holds a cube as such is a vertical strip.
  Layout layout = Layout::flat;
  Usage usage = Usage::colour;
  Alpha alpha = Alpha::straight;
  /// Set if alpha is part of the colour.
  const HdrInBytes* encoding = nullptr;
  /// Its normals run from −1 to 1.
  bool signed_normals = false;
  /// Which of "layout", "usage" and "alpha" neither the user nor the file has said.
  std::vector<std::string> guessed{};
};

/// Makes every guess, and changes nothing. Throws Error, with the cause alone, where an environment
/// is wanted and the texels speak against the only guess that gives one.
[[nodiscard]] Meaning meaning_of(const Decoded& decoded, const Wanted& wanted,
                                 const Context& context);

/// For a layout that was guessed, where the texels speak against it. It throws Error, unless the
/// picture is only to be looked at.
void doubt_layout(const std::string& finding, const LoadOptions& options, const Context& context);

/// Whether its values are multiplied by its alpha, if they are for this use.
[[nodiscard]] bool is_multiplied(const Decoded& decoded, Usage usage);

/// Whether it has floats that are unit vectors n, rather than (n + 1)/2.
[[nodiscard]] bool has_signed_normals(const Decoded& decoded);

}  // namespace pbrbake
