#pragma once

#include "render/preview_object.h"
#include "scene/model.h"

namespace pbrbake {

/// Shares a model's triangles out among its materials, in the preview's space: centred, about as
/// large as the unit sphere, and with its front towards −Z.
class ModelSplitter {
 public:
  explicit ModelSplitter(Model model);

  /// The triangles that have this material. None if another of its workflows has taken them.
  [[nodiscard]] PreviewMesh take(const LoadedMaterial& loaded);
  /// Those that no material has taken.
  [[nodiscard]] PreviewMesh take_rest();

 private:
  void add_part(std::size_t part, const std::array<UvMapping, 2>& mappings, int normal_uvs,
                PreviewMesh& mesh);

  Model model_;
  Vec3 centre_;
  double scale_ = 1;
  std::vector<bool> taken_;
};

}  // namespace pbrbake
