#pragma once

#include <set>

#include "material/loader.h"
#include "pbrbake/texture.h"
#include "render/range_faults.h"
#include "scene/sampler.h"
#include "scene/transform.h"
#include "shading/model.h"

namespace pbrbake {

/// As viewer.vert reads it. Its members are those of Hit.
struct PreviewVertex {
  std::array<float, 3> position;
  std::array<float, 3> normal;
  std::array<float, 4> tangent;
  std::array<float, 4> uvs;
  std::array<float, 3> tint;
};

/// Triangles that are drawn once in each of some places.
struct PreviewPiece {
  std::vector<PreviewVertex> vertices{};
  /// Seen from outside, their corners go anticlockwise.
  std::vector<std::array<std::uint32_t, 3>> triangles{};
  /// None of them mirrors.
  std::vector<Transform> places{1};
};

/// The part of a model that has one material.
struct PreviewMesh {
  std::vector<PreviewPiece> pieces{};
  bool double_sided = false;
  bool blends = false;
  std::array<Wrap, 2> wrap{};
  /// These maps take the second pair of UVs.
  std::set<Role> second_roles{};
};

/// A map whose values, from 0 to 1, are `offset` + `factor` × its picture's.
struct PreviewMap {
  /// Null for a constant.
  std::shared_ptr<const Sampler> picture{};
  /// Maps with the same key have the same picture, unless it is empty.
  std::string key{};
  Float4 factor{};
  Float4 offset{};
  /// Its file, for the user.
  std::string label{};
  /// How that file keeps it.
  Slot slot{};
  /// It has fewer texels than that file.
  bool reduced = false;

  [[nodiscard]] Float4 under_pixel(float u, float v, float footprint) const {
    return picture ? saturate(offset + factor * picture->under_pixel(u, v, footprint)) : offset;
  }
};

/// What stands in for a map that a material lacks.
[[nodiscard]] Float4 value_without_map(Role role);

/// One object of a preview, with its material.
struct PreviewObject {
  std::string name;
  /// Its normals have green up, and it has smoothness rather than roughness.
  std::map<Role, PreviewMap> maps{};
  Settings settings{};
  /// These three are as in RangeFaults.
  std::array<PreviewMap, 2> faults{};
  std::vector<Finding> findings{};
  std::set<std::string_view> excused{};
  /// What a page tells its reader about it.
  std::vector<std::string> notes{};
  /// How often the maps repeat across and down a square. The largest map repeats along its shorter
  /// side, so that its texels are square.
  std::array<float, 2> repeats{1, 1};
  PreviewMesh mesh{};

  [[nodiscard]] bool has(Role role) const { return maps.contains(role); }
};

/// Makes objects of materials. Those that share a picture share its memory.
class PreviewMaker {
 public:
  struct Wanted {
    /// Maps are averaged down until no side is above this.
    int largest_side;
    /// The same for the faults. With 0, they are not looked for.
    int largest_fault_side;
    /// Otherwise maps with other UVs than the albedo's are resampled to the albedo's.
    bool on_model;
    bool mips;
  };

  explicit PreviewMaker(Wanted wanted) : wanted_(wanted) {}

  [[nodiscard]] PreviewObject make(const LoadedMaterial& as_read, const Settings& settings,
                                   const Context& context);

 private:
  [[nodiscard]] PreviewMap map_of(Image image, std::string key, const Context& context) const;
  [[nodiscard]] PreviewMap map_of(const MapView& view, const Material& material,
                                  const Context& context);

  Wanted wanted_;
  std::map<std::string, std::weak_ptr<const Sampler>> pictures_;
  /// Keeps the last material's pictures for the next, which often has the same.
  std::map<Role, PreviewMap> last_maps_;
};

/// Silvery metal, or dark red plastic.
[[nodiscard]] PreviewObject plain_object(std::string name, bool metal, float gloss);

}  // namespace pbrbake
