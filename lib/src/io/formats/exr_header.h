#pragma once

#include "io/decoded.h"
#include "io/formats/module_interface.h"

namespace pbrbake {

/// The one picture that is to be read from an OpenEXR file.
struct ExrPicture {
  ExrRequest request;
  ExrWindow display;
  bool half = false;
  /// It has OpenEXR's own layout of a cube, or of a panorama.
  bool cube = false;
  bool panorama = false;
  ColourSpace colour{};
  Record record{};
  /// As OpenEXR defines it. Only tinyexr's own files, such as those of pbrbake without the mark in
  /// their record, are not.
  bool premultiplied = true;
};

/// Finds the layer of that name or else the main one.
[[nodiscard]] ExrPicture find_exr_picture(std::vector<ExrPart> parts, std::string_view layer,
                                          const Context& context);

}  // namespace pbrbake
