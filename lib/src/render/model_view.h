#pragma once

#include <span>

#include "render/preview_object.h"
#include "render/shapes.h"

namespace pbrbake {

/// Looks at the origin. A point at (x, y) of its square, each from −1 to 1, lies along
/// forward + (right·x + up·y)·half_field.
struct PreviewCamera {
  Float4 forward;
  Float4 right;
  Float4 up;
  float distance;
  float half_field;
};

/// Finds the triangles under a point of the camera's square. It refers to the meshes. Triangles are
/// projected at the start, which is fastest. But a piece with very many copies is searched through
/// a tree of boxes that they all share.
class ModelView {
 public:
  struct Found {
    int mesh;
    Hit hit;
  };

  ModelView(std::vector<const PreviewMesh*> meshes, const PreviewCamera& camera, int pixels);

  /// The nearest one that lies beyond `least_distance`.
  [[nodiscard]] std::optional<Found> next_hit(float x, float y, float least_distance) const;

 private:
  /// A box round some of a piece's triangles, which are from `first` up to `end` of `triangles_`.
  struct Branch {
    Float4 low;
    Float4 high;
    std::uint32_t first;
    std::uint32_t end;
    /// The place of its second half. The first follows it. 0 if it is not divided.
    std::uint32_t second;
  };
  struct Instance {
    int mesh;
    const PreviewPiece* piece;
    const Transform* place;
    /// The columns that take the piece to the view, where a point of the square is at (x, y, 1)
    /// times its depth.
    std::array<Float4, 4> to_view;
    std::array<Float4, 4> from_view;
    /// Of its branches, if its piece is repeated.
    std::uint32_t root = 0;

    /// x, y and one over the depth.
    [[nodiscard]] Float4 projected(Float4 position) const;
  };
  struct Projected {
    /// x, y and one over the depth, for each corner.
    std::array<Float4, 3> corners;
    std::uint32_t instance;
    std::uint32_t triangle;
  };
  /// The places of what touches a part of the square.
  struct Cell {
    std::vector<std::uint32_t> triangles;
    std::vector<std::uint32_t> instances;
  };
  struct Nearest {
    std::uint32_t instance = 0;
    std::uint32_t triangle = 0;
    /// Of its corners.
    Float4 weights{};
    float depth = HUGE_VALF;
    bool from_behind = false;
  };

  void add_branch(const PreviewPiece& piece, std::uint32_t first, std::uint32_t end);
  /// Returns its place.
  std::uint32_t add_instance(int mesh, const PreviewPiece& piece, const Transform& place);
  void add_projected(std::uint32_t instance);
  void add_repeated(int mesh, const PreviewPiece& piece);
  /// Adds `index` to a list of each cell that the bounds of these points touch.
  void enter(std::span<const Float4> points, std::vector<std::uint32_t> Cell::* list,
             std::size_t index);
  [[nodiscard]] int cell_of(float place) const;
  /// Unset if it cannot be seen.
  [[nodiscard]] std::optional<Projected> project(std::uint32_t instance,
                                                 std::uint32_t triangle) const;
  void search(std::uint32_t instance, float x, float y, float least_depth, Nearest& nearest) const;
  static void try_triangle(const Projected& one, float x, float y, float least_depth,
                           Nearest& nearest);
  [[nodiscard]] Hit hit_on(const Nearest& nearest, float distance) const;

  std::vector<const PreviewMesh*> meshes_;
  PreviewCamera camera_;
  std::vector<Instance> instances_;
  std::vector<Projected> projected_;
  /// The numbers of the repeated pieces' triangles, in the order of their branches.
  std::vector<std::uint32_t> triangles_;
  std::vector<Branch> branches_;
  int cells_across_;
  std::vector<Cell> cells_;
};

}  // namespace pbrbake
