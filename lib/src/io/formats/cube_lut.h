#pragma once

#include <array>
#include <filesystem>
#include <string_view>
#include <vector>

#include "pbrbake/context.h"

namespace pbrbake {

/// A colour table in Adobe's .cube format, or in Resolve's, which may have a 1D shaper before the
/// 3D table.
class CubeLut {
 public:
  using Colour = std::array<double, 3>;

  /// Throws Error with the line and the cause.
  explicit CubeLut(std::string_view text);

  /// Interpolates within tetrahedra, as OpenColorIO does, and clamps to the table's domain.
  [[nodiscard]] Colour operator()(Colour colour) const;

 private:
  struct Table {
    int size = 0;
    Colour low{};
    Colour high = {1, 1, 1};

    /// The entry below a value, and how far it is towards the next.
    [[nodiscard]] std::pair<std::size_t, double> place(const Colour& colour, int channel) const;
  };

  [[nodiscard]] Colour look_up(Colour colour) const;
  void read_keyword(std::string_view keyword, std::string_view rest);

  /// The colours that go in, or those that come out, run from 64 to 940 of 1023.
  bool video_in_ = false;
  bool video_out_ = false;
  Table curve_;
  Table lattice_;
  /// The curve's, and then the lattice's with red changing fastest.
  std::vector<Colour> entries_;
};

/// By its start or, if that is any other text, by its extension.
[[nodiscard]] bool is_cube_lut(const std::filesystem::path& file, const Context& context);

}  // namespace pbrbake
