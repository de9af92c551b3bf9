#pragma once

#include "pbrbake/prefilter.h"
#include "sphere/row_source.h"
#include "sphere/texel_space.h"

namespace pbrbake {

/// An engine's way to put all levels of a chain into one flat picture.
struct Atlas {
  int least_size;
  int (*level_count)(int size);
  /// The width and height of one face, or of the whole panorama, with its border.
  std::array<int, 2> (*level_size)(int size, int level);
  Image (*bake)(const RowSource& source, const PrefilterOptions& options,
                const std::vector<LevelGloss>& gloss, const Context& context);
  std::vector<TexelSpace> (*tiles)(int size);
};

/// three.js's CubeUV. The size is that of level 0's faces. As for any cube of three.js's, the
/// engine's x is the cube's −x.
extern const Atlas cubeuv_atlas;
/// PlayCanvas's environment atlas, which also has mips for mirrors and the diffuse light. The size
/// is that of the picture.
extern const Atlas playcanvas_atlas;

/// Throws Error for options that the atlas cannot hold. A level count of 0 is the atlas's own.
[[nodiscard]] Image bake_atlas(const Atlas& atlas, const RowSource& source,
                               const PrefilterOptions& options, const Context& context);

}  // namespace pbrbake
