#pragma once

#include <cstdlib>
#include <filesystem>

#include "support/catch.h"

namespace pbrbake::test {

/// The folder of real files that PBRBAKE_CORPUS names. It holds:
///
///   hdri                 six 1k panoramas from Poly Haven
///   derived              two of them as EXR
///   cubemapgen           a cube, and ModifiedCubemapgen 1.66's results for it
///   cube-bevy            Emil Persson's Ryfjallet cube in each layout
///   cube-ktx1-cmgen      a cube that cmgen wrote
///   colorchecker         three photographs of a Macbeth chart
///   luts                 the Colour library's .cube test files
///   gainmap              an Ultra HDR JPEG
///   kodak                twelve pictures of the Kodak set
///   pbr, projects        the four materials and three projects that docs/lint.md names
///   pngsuite             Willem van Schaik's PNG test files
///   oiio/dds, oiio/tiff  OpenImageIO's DDS test files, and libtiff's
///   openexr, cube-exr    OpenEXR's test files, and its Orientation pair
/// Skips the test if there is none.
inline std::filesystem::path corpus() {
  const char* folder = std::getenv("PBRBAKE_CORPUS");
  if (folder == nullptr || *folder == '\0') skip("PBRBAKE_CORPUS is not set");
  return folder;
}

}  // namespace pbrbake::test
