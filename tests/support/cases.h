#pragma once

#include <fmt/format.h>

#include <cstring>

#include "core/colour.h"
#include "support/catch.h"
#include "support/materials.h"

namespace pbrbake::test {

using Rgba = std::array<double, 4>;

/// A folder with the files of tests/cases.
struct Cases : Studio {
  Cases() { copy_from_project("tests/cases"); }

  /// The codes of a file's first texel once it is a PNG file, by OpenImageIO.
  [[nodiscard]] Rgba converted(const std::string& arguments) const {
    must("pbrbake convert -o converted.png " + arguments);
    return codes("converted.png");
  }

  /// Writes a copy of a file with a number changed.
  template <typename Number>
  void patch(const std::string& from, const std::string& to, std::size_t offset,
             Number number) const {
    std::string content = read(from);
    std::memcpy(&content.at(offset), &number, sizeof number);
    write(to, content);
  }
};

/// Each channel may be off by `share` of what is expected, and by 10⁻⁶.
inline void check_texel(const Image& image, int x, int y, Rgba expected, double share = 1e-3) {
  CAPTURE(x, y);
  for (int c = 0; c < 4; ++c)
    CHECK_THAT(load_rgba(image, x, y)[c], near(expected[c], share * std::abs(expected[c]) + 1e-6));
}

}  // namespace pbrbake::test
