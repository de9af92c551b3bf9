#include <algorithm>

#include "core/maths.h"
#include "core/parallel.h"
#include "filter/cubemapgen_chain.h"
#include "sphere/grid.h"

namespace pbrbake {
namespace {

constexpr int block_side = 4;
constexpr int table_steps = 2048;
/// Some texels lie exactly on the narrowest cone, and count as inside it.
constexpr double rounding = 3e-7;

/// All directions of something lie within the chord `radius` of `centre`.
struct Cap {
  Float4 centre{};
  float radius = 0;

  [[nodiscard]] bool reaches(const Cap& other, float chord) const {
    const Float4 step = centre - other.centre;
    const float most = radius + other.radius + chord;
    return dot3(step, step) <= most * most;
  }
};

Cap cap_round(std::span<const Cap> parts) {
  Cap cap;
  for (const Cap& part : parts) cap.centre += part.centre / static_cast<float>(parts.size());
  for (const Cap& part : parts) {
    cap.radius =
        std::max(cap.radius,
                 std::sqrt(dot3(part.centre - cap.centre, part.centre - cap.centre)) + part.radius);
  }
  return cap;
}

/// Up to 4×4 texels, with a row in each vector. Those that are missing have no solid angle.
struct TexelBlock {
  std::array<std::array<Float4, 3>, block_side> directions{};
  std::array<Float4, block_side> solid_angles{};
  std::array<Float4, std::size_t{block_side} * block_side> values{};
  Cap cap;
};

/// The texels of a cube, in blocks.
class BlockGrid {
 public:
  BlockGrid(int size, Edge edge)
      : size_(size),
        across_((size - 1) / block_side + 1),
        edge_(edge),
        centres_(texel_centres(size, edge)) {}

  [[nodiscard]] int across() const { return across_; }
  /// Calls `use(place in the block, x, row of the stacked faces, direction)`, and returns the
  /// block's cap.
  template <typename Use>
  [[nodiscard]] Cap visit(int column, int row, Use use) const {
    std::array<Cap, std::size_t{block_side} * block_side> points{};
    std::size_t count = 0;
    const int face = row / across_;
    for (int i = 0; i < std::ssize(points); ++i) {
      const int x = column * block_side + i % block_side;
      const int y = row % across_ * block_side + i / block_side;
      if (x >= size_ || y >= size_) continue;
      const Float4 direction =
          to_float4(normalized(face_frames[face] * texel_place(x, y, centres_, edge_)));
      points.at(count++).centre = direction;
      use(i, x, face * size_ + y, direction);
    }
    return cap_round(std::span(points).first(count));
  }

 private:
  int size_;
  int across_;
  Edge edge_;
  std::vector<double> centres_;
};

/// The source's blocks, with a binary tree of caps over each row of them.
class Points {
 public:
  Points(const Image& source, Edge edge, const Context& context)
      : grid_(source.width(), edge),
        blocks_(std::size_t{face_count} * grid_.across() * grid_.across()),
        caps_(2 * blocks_.size()) {
    const int across = grid_.across();
    parallel_for(context, face_count * across, [&](int row, int /*worker*/) {
      std::array<std::vector<double>, block_side> areas;
      for (int y = 0; y < block_side; ++y)
        areas.at(y) = Grid(Shape::cube, source).solid_angles(row % across * block_side + y);
      for (int column = 0; column < across; ++column) {
        TexelBlock& block = blocks_[row * across + column];
        for (auto& axes : block.directions) axes.fill(splat(9));
        block.cap = grid_.visit(column, row, [&](int i, int x, int y, Float4 direction) {
          for (int axis = 0; axis < 3; ++axis)
            block.directions[i / block_side][axis][i % block_side] = direction[axis];
          block.solid_angles[i / block_side][i % block_side] =
              static_cast<float>(areas.at(i / block_side)[x]);
          block.values[i] = load4(source.texel(x, y));
        });
      }
      build(2 * row * across, row * across, (row + 1) * across);
    });
  }

  [[nodiscard]] std::vector<const TexelBlock*> near(const Cap& cap, float chord) const {
    std::vector<const TexelBlock*> found;
    for (int first = 0; first < std::ssize(blocks_); first += grid_.across())
      search(2 * first, first, first + grid_.across(), cap, chord, found);
    return found;
  }

 private:
  // A node's first child follows it, and its second follows all that is under the first.
  void build(int node, int first, int end) {
    caps_[node] = blocks_[first].cap;
    if (end - first == 1) return;
    const int half = (end - first) / 2;
    build(node + 1, first, first + half);
    build(node + 2 * half, first + half, end);
    caps_[node] = cap_round(std::array{caps_[node + 1], caps_[node + 2 * half]});
  }

  void search(int node, int first, int end, const Cap& cap, float chord,
              std::vector<const TexelBlock*>& found) const {
    if (!caps_[node].reaches(cap, chord)) return;
    if (end - first == 1) {
      found.push_back(&blocks_[first]);
      return;
    }
    const int half = (end - first) / 2;
    search(node + 1, first, first + half, cap, chord, found);
    search(node + 2 * half, first + half, end, cap, chord, found);
  }

  BlockGrid grid_;
  std::vector<TexelBlock> blocks_;
  std::vector<Cap> caps_;
};

/// A filter's weight by the chord between two directions.
class Weights {
 public:
  explicit Weights(const ConeFilter& filter)
      : chord_(static_cast<float>(2 * maths::sin(filter.half_angle / 2) + rounding)),
        table_(table_steps + 2) {
    const auto at = [&](int step) {
      const double weight =
          filter.weight(2 * maths::asin(0.5 * chord_ * std::min(step, table_steps) / table_steps));
      return weight > 1e-25 ? static_cast<float>(weight) : 0;
    };
    for (int step = 0; step <= table_steps; ++step)
      table_[step] = {at(step), at(step + 1) - at(step)};
  }

  [[nodiscard]] float chord() const { return chord_; }

  [[nodiscard]] Float4 operator()(Float4 chords) const {
    const Float4 place = chords > chord_ ? splat(table_steps + 1) : chords * (table_steps / chord_);
    const Int4 step = __builtin_convertvector(place, Int4);
    const auto part = [&](int which) {
      return Float4{table_[step[0]][which], table_[step[1]][which], table_[step[2]][which],
                    table_[step[3]][which]};
    };
    return part(0) + part(1) * (place - __builtin_convertvector(step, Float4));
  }

 private:
  float chord_;
  /// The value and the slope. The last is 0.
  std::vector<std::array<float, 2>> table_;
};

Float4 chords_to(const std::array<Float4, 3>& row, Float4 direction) {
  const std::array step = {row[0] - direction[0], row[1] - direction[1], row[2] - direction[2]};
  return sqrt4(step[0] * step[0] + step[1] * step[1] + step[2] * step[2]);
}

/// ModifiedCubemapgen's choice, which leans towards the top left.
Float4 texel_near(const Image& source, Float4 direction) {
  const Vec3 towards{direction[0], direction[1], direction[2]};
  const int face = face_of(towards);
  const Vec3 local = transposed(face_frames[face]) * towards;
  const auto index = [&](double side) {
    return static_cast<int>((source.width() - 1) * (side / local.z + 1) / 2);
  };
  return load4(source.texel(index(local.x), face * source.width() + index(local.y)));
}

Float4 mean_at(const Image& source, const std::vector<const TexelBlock*>& blocks,
               const Weights& weights, Float4 direction) {
  using Double4 = double __attribute__((vector_size(32)));
  Double4 sum{};
  double total = 0;
  for (const TexelBlock* block : blocks) {
    if (!block->cap.reaches({direction}, weights.chord())) continue;
    Float4 part{};
    Float4 shares{};
    for (int row = 0; row < block_side; ++row) {
      const Float4 share =
          weights(chords_to(block->directions[row], direction)) * block->solid_angles[row];
      const Float4* values = &block->values[row * block_side];
      part += (values[0] * share[0] + values[1] * share[1]) +
              (values[2] * share[2] + values[3] * share[3]);
      shares += share;
    }
    sum += __builtin_convertvector(part, Double4);
    total += sum3(shares) + shares[3];
  }
  return total > 0 ? __builtin_convertvector(sum / total, Float4) : texel_near(source, direction);
}

}  // namespace

Image filter_points(const Image& source, int size, const ConeFilter& filter, Edge edge,
                    const Context& context) {
  const Points points(source, edge, context);
  const Weights weights(filter);
  const BlockGrid grid(size, edge);
  Image result(size, face_count * size, 4);
  const auto run = [&](int row, int /*worker*/) {
    for (int column = 0; column < grid.across(); ++column) {
      const std::vector<const TexelBlock*> blocks =
          points.near(grid.visit(column, row, [](auto...) {}), weights.chord());
      static_cast<void>(grid.visit(column, row, [&](int, int x, int y, Float4 direction) {
        const Float4 mean = mean_at(source, blocks, weights, direction);
        std::memcpy(result.texel(x, y), &mean, sizeof mean);
      }));
    }
  };
  parallel_for(context, face_count * grid.across(), run, "filtering");
  return result;
}

}  // namespace pbrbake
