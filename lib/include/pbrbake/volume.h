#pragma once

#include "pbrbake/io.h"

namespace pbrbake {

/// Values on a grid in space, which may be negative.
struct Volume {
  /// One channel or three. x runs to the right and y down each slice, and the slices for rising z
  /// lie one below the other.
  Image slices{};
  VolumeGrid grid{};
};

/// `automatic` is half, unless a value is too large for that.
enum class VolumePrecision { half, full, automatic };
template <>
struct Names<VolumePrecision> {
  static constexpr auto all = std::to_array<std::string_view>({"half", "full", "auto"});
  static constexpr auto aliases = std::to_array<Alias<VolumePrecision>>(
      {{"rgba16f", VolumePrecision::half}, {"rgba32f", VolumePrecision::full}});
};

/// Writes .dds or .ktx2, or for a single slice also .exr, with the grid in its record. Of the
/// options, the encoding has no say. Throws Error if a value is too large for the precision.
Saved save(const std::filesystem::path& file, const Volume& volume, VolumePrecision precision,
           const SaveOptions& options = {}, const Context& context = {});

}  // namespace pbrbake
