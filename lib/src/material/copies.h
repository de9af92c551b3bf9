#pragma once

#include "material/loader.h"

namespace pbrbake {

/// Writes a copy of every file of some materials, once its last material is done: as it was
/// changed, or else byte for byte.
class Copies {
 public:
  using Place = std::function<std::filesystem::path(const std::filesystem::path&)>;

  /// `place` gives the name of a file's copy.
  Copies(const std::vector<Material>& materials, OutputFiles& files, Place place);

  /// The texels that the copy is to have. Null as long as they are the original's.
  [[nodiscard]] std::shared_ptr<const Raster>& changed(const std::filesystem::path& file) {
    return copies_[full_path(file)].changed;
  }
  /// Call it once for each material.
  void finish(const Material& material, const Context& context);

 private:
  struct Copy {
    int uses_left = 0;
    std::shared_ptr<const Raster> changed;
  };

  OutputFiles& files_;
  Place place_;
  std::map<std::filesystem::path, Copy> copies_;
};

/// Encodes in parallel, and warns of each whose container has to change.
void stage_rasters(OutputFiles& files,
                   const std::vector<std::pair<std::filesystem::path, Raster>>& rasters,
                   const Context& context);
/// Copies a file as it is. One that cannot be read is left out, as reading it has been reported.
void stage_copy(OutputFiles& files, const std::filesystem::path& original,
                const std::filesystem::path& copy, const Context& context);

}  // namespace pbrbake
