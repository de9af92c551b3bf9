#pragma once

#include "material/layers.h"

namespace pbrbake {

/// One file of a converted material.
struct PackedFile {
  /// In the folder of the origin's file.
  std::filesystem::path name;
  /// Which layer goes where.
  std::vector<Slot> slots;
  /// The map whose file gives it its format and bit depth.
  const MapView* origin = nullptr;
  /// It has the roles and size of that file, whose other channels it keeps.
  bool intact = false;
  /// For a new file: the values of channels that no layer fills.
  Float4 blank = splat(1);

  [[nodiscard]] bool is_copy(const Layers& layers) const;
  [[nodiscard]] Usage usage() const;
};

/// Files whose roles are as they were keep their names and packing, unless `packing` says
/// otherwise. Throws Error, with the cause alone, if the material lacks a map that the packing
/// needs.
[[nodiscard]] std::vector<PackedFile> plan_files(const LoadedMaterial& material,
                                                 const Layers& layers,
                                                 std::optional<MapPacking> packing);

/// Linear, as large as its largest layer.
[[nodiscard]] Image assemble(const PackedFile& file, const Layers& layers, const Context& context);
/// The format and depth for such an image. It has no texels.
[[nodiscard]] Raster format_for(const PackedFile& file, const Layers& layers);

/// A material's name as part of a file name: ASCII other than letters and digits becomes `_`.
[[nodiscard]] std::string plain_name(const Material& material);

}  // namespace pbrbake
