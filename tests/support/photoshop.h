#pragma once

#include <string>
#include "pbrbake/image.h"

namespace pbrbake::test {

struct PsdKind {
  int bits = 8;
  bool packed = true;
  /// Its fourth channel is the layers' transparency, and no alpha channel.
  bool transparent = false;
  bool merged = true;
  bool large = false;
};

/// A Photoshop file whose merged picture has these stored values.
[[nodiscard]] std::string psd_file(const Image& image, const PsdKind& kind);

}  // namespace pbrbake::test
