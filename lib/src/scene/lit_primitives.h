#pragma once

#include "scene/gltf_writer.h"
#include "scene/lightmap_layout.h"

namespace pbrbake {

/// Writes the glTF primitives of a model's parts with the UVs of a lightmap. It refers to all three
/// of its arguments.
class LitPrimitives {
 public:
  LitPrimitives(const Model& model, const LightmapLayout& layout, GltfWriter& writer);

  /// Whether any of its triangles has texels in this use.
  [[nodiscard]] bool is_lit(std::size_t part, std::size_t use) const;
  [[nodiscard]] bool is_cut(std::size_t part) const { return cut_[part]; }

  /// Finds the vertices that suit the UVs of all these parts: their own, and then copies. They
  /// must be instances of one primitive, and a part that `is_cut` must come alone.
  void split(std::span<const std::size_t> parts);
  [[nodiscard]] bool changes_vertices() const {
    return own_count_ == 0 || vertices_.size() > own_count_;
  }
  /// The values of an attribute for those vertices, from those of the parts' own.
  [[nodiscard]] std::vector<double> values_for(std::string_view name, std::span<const double> own,
                                               std::size_t components,
                                               bool of_morph_target = false) const;
  /// One use of one of those parts, as copies of `like`: one for each page and kind of material.
  /// `attach_lightmaps` must finish them.
  [[nodiscard]] std::vector<GltfJson> write(GltfJson like, std::size_t part, std::uint32_t use);

 private:
  /// A vertex of the first part, and whether it is for the back of a triangle.
  using Vertex = std::pair<std::uint32_t, bool>;

  /// Calls `use(triangle, corner, key)` in the order of writing. A key names the same corner in
  /// each instance.
  void for_corners(std::size_t part, const auto& use) const;

  const Model& model_;
  const LightmapLayout& layout_;
  GltfWriter& writer_;
  /// These two are by part.
  std::vector<std::vector<std::uint32_t>> triangles_;
  std::vector<bool> cut_;

  std::size_t first_vertex_ = 0;
  /// Of the vertices that keep their numbers.
  std::size_t own_count_ = 0;
  std::vector<Vertex> vertices_;
  /// By part, the vertex of each corner.
  std::map<std::size_t, std::vector<std::uint32_t>> corners_;
  std::map<std::vector<std::uint32_t>, std::size_t> index_accessors_;
};

/// Says that a primitive with UVs of its own shows the first page.
void mark_as_lit(GltfJson& primitive);

/// One page of a lightmap, for a model to refer to.
struct LightmapPicture {
  /// In sRGB. Its light times the intensity is that of the page.
  std::string png;
  double intensity = 1;
  /// The name of the file beside the model that has the page in full.
  std::string file;
};

/// Gives the material of each lit primitive the extension MOZ_lightmap. A material is copied if its
/// primitives need different ones.
void attach_lightmaps(GltfWriter& writer, std::span<const LightmapPicture> pages);

}  // namespace pbrbake
