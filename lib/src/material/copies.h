#pragma once

#include "material/loader.h"
#include "scene/gltf_edit.h"

namespace pbrbake {

/// Writes copies of the files of some materials, each once its last material is done: as it was
/// changed, or else byte for byte. The copies of models and materials refer to the other copies.
class Copies {
 public:
  using Place = std::function<std::filesystem::path(const std::filesystem::path&)>;

  enum class Of {
    every_file,
    /// Also what a changed model or material needs, and any file that has an older copy.
    changed_files
  };

  /// `place` gives the name of a file's copy.
  Copies(const std::vector<Material>& materials, OutputFiles& files, Place place,
         Of which = Of::every_file);

  /// The texels that the copy of a file, or of an image within one, is to have. Null as long as
  /// they are the original's.
  [[nodiscard]] std::shared_ptr<const Raster>& changed(const Source& source) {
    Copy& copy = copies_[full_path(source.file)];
    return source.image ? copy.images[*source.image] : copy.changed;
  }
  /// What is to change in the JSON of a material's glTF file.
  [[nodiscard]] GltfEdits& edits_of(const Material& material) {
    return copies_[full_path(material.model_files.front())].edits;
  }
  void set_factor(const Material& material, const Map& map) {
    edits_of(material).factors[map.factor_place] = {map.factor[0], map.factor[1], map.factor[2]};
  }
  void change_sidecar(const std::filesystem::path& sidecar, std::string text) {
    sidecars_[full_path(sidecar)] = std::move(text);
  }
  /// Call it once for each material.
  void finish(const Material& material, const Context& context);
  /// Call it after the last material.
  void close(const Context& context);
  /// Copies a file's .meta or .import to the name of the file's copy. Call it after `close`.
  void add_sidecar(const std::filesystem::path& file, const std::filesystem::path& sidecar,
                   const Context& context);

 private:
  struct Copy {
    int uses_left = 0;
    std::shared_ptr<const Raster> changed;
    std::map<std::size_t, std::shared_ptr<const Raster>> images;
    GltfEdits edits;
    /// For a model or an engine's material: the full paths of its maps' pictures.
    std::optional<std::set<std::filesystem::path>> pictures;
    /// The full path of the copy, once that is settled.
    std::filesystem::path written;
    /// It is written even if it has not changed.
    bool needed = false;
    bool staged = false;
  };

  const std::filesystem::path& copy_as_it_is(const std::filesystem::path& file, bool is_picture,
                                             const Context& context);
  [[nodiscard]] bool is_needed(const std::filesystem::path& file);
  [[nodiscard]] bool changes(const std::filesystem::path& model, const Context& context);
  void write_model(const std::filesystem::path& file, const Context& context);

  OutputFiles& files_;
  Place place_;
  Of which_;
  /// The texts of those that change.
  std::map<std::filesystem::path, std::string> sidecars_;
  std::map<std::filesystem::path, Copy> copies_;
  /// Models that share a picture with a later material, and do not know the name of its copy yet.
  std::vector<std::filesystem::path> waiting_;
};

/// Encodes in parallel, and warns of each whose container has to change.
void stage_rasters(OutputFiles& files,
                   const std::vector<std::pair<std::filesystem::path, Raster>>& rasters,
                   const Context& context);
/// `stage_copy` for a file that a model uses. A model can name any file as a picture, so a file
/// that is not really a picture is left out.
void stage_used_file(OutputFiles& files, const std::filesystem::path& original,
                     const std::filesystem::path& copy, bool is_picture, const Context& context);
/// Copies a file as it is. One that cannot be read is left out, as reading it has been reported.
void stage_copy(OutputFiles& files, const std::filesystem::path& original,
                const std::filesystem::path& copy, const Context& context);

}  // namespace pbrbake
