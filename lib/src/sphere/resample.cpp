// Resampling by exact overlap: no filter kernel, no samples, so a sun of one texel keeps its light
// and its place. Finding overlaps is the costly part. An upright panorama and a cube share up to 16
// symmetries, so for the usual case one texel's overlaps serve 16. At any tilt they serve two.

#include "sphere/resample.h"

#include <algorithm>
#include <numbers>
#include <tuple>

#include "core/colour.h"
#include "core/maths.h"
#include "core/parallel.h"
#include "sphere/gather.h"

namespace pbrbake {
namespace {

// A new texel is taken in parts of at most this many source texels across, which bounds scratch
// memory, and at most this angle, which the overlap finders need.
constexpr double max_part_texels = 64;
constexpr double max_part_angle = 0.25;
// A panorama's parallels are followed by great arcs of this longitude, which stray by 2e-6.
constexpr double max_arc_longitude = 0.0062;

constexpr int top_face = 2;
constexpr int front_face = 4;

/// A turn or reflection that maps the texels of both the source and the result onto themselves.
struct Symmetry {
  Mat3 of_result{};
  // Column x of the source goes to x_step·x + x_shift, wrapped.
  int x_step = 1;
  int x_shift = 0;
};

/// 16 symmetries, 8 if a yaw spoils the mirror planes, the identity and the antipodes, or the
/// identity alone. Every second one swaps up and down.
std::vector<Symmetry> find_symmetries(const Grid& source, const ResampleTarget& target) {
  const Mat3& turn = target.source_from_result;
  if (source.is_cube() || target.shape != Shape::cube || source.width() % 2 != 0)
    return {Symmetry{}};
  if (turn.y != Mat3{}.y || source.width() % 4 != 0 || target.width % 2 != 0)
    return {Symmetry{}, {{{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}}, 1, source.width() / 2}};
  std::vector<Symmetry> found;
  Mat3 quarters;
  for (int quarter = 0; quarter < 4; ++quarter) {
    for (const int x_step : {1, -1}) {
      for (const int y_step : {1, -1}) {
        const Mat3 map = quarters * Mat3{.x = {1.0 * x_step, 0, 0}, .y = {0, 1.0 * y_step, 0}};
        // Where the panorama's left border goes must be a border too.
        const Vec3 seam = turn * map * transposed(turn) * Vec3{0, 0, -1};
        const double border = (pi + maths::atan2(seam.x, seam.z)) / source.step_x();
        if (std::abs(border - std::round(border)) > 1e-9) continue;
        const int shift = static_cast<int>(std::lround(border)) + (x_step < 0 ? -1 : 0);
        found.push_back({map, x_step, (shift + source.width()) % source.width()});
      }
    }
    quarters = quarters * Mat3{.x = {0, 0, -1}, .z = {1, 0, 0}};
  }
  if (found.size() < 16) std::erase_if(found, [](const Symmetry& s) { return s.x_step < 0; });
  return found;
}

/// Texels 0..count−1 of one row of the result.
struct Run {
  int face;
  int y;
  int count;
};

/// Runs whose images under the symmetries cover the result, no texel from two different runs.
std::vector<Run> plan_runs(const Grid& result, std::size_t symmetries) {
  std::vector<Run> runs;
  if (symmetries <= 2) {
    for (int face = 0; face < result.faces(); face += static_cast<int>(symmetries)) {
      for (int y = 0; y < result.height(); ++y) runs.push_back({face, y, result.width()});
    }
    return runs;
  }
  const int half = result.width() / 2;
  for (int y = half - 1; y >= 0; --y)
    runs.push_back({top_face, y, symmetries == 16 ? y + 1 : half});
  for (int y = 0; y < half; ++y)
    runs.push_back({front_face, y, symmetries == 16 ? half : 2 * half});
  return runs;
}

/// Where a symmetry puts a run in the result: its first texel, and the floats from one to the next.
struct Cursor {
  float* first;
  std::ptrdiff_t stride;
};

Cursor place_run(const Run& run, const Symmetry& symmetry, const Grid& grid, Image& result) {
  if (!grid.is_cube()) return {result.texel(0, run.y), 3};
  const int face = face_of(symmetry.of_result * face_frames[run.face].z);
  const Mat3 map = transposed(face_frames[face]) * symmetry.of_result * face_frames[run.face];
  const int last = grid.width() - 1;
  const Vec3 first = map * Vec3{-1.0 * last, 2.0 * run.y - last, 0};
  return {result.texel(static_cast<int>(first.x + last) / 2,
                       face * grid.width() + static_cast<int>(first.y + last) / 2),
          3 * static_cast<std::ptrdiff_t>(map.x.x + map.x.y * grid.width())};
}

/// The lines that bound the parts of the result's texels along one axis.
struct Axis {
  int parts;  // Per texel.
  std::vector<Grid::Line> lines;
};

Axis divide_axis(const Grid& result, Edge edge, bool vertical, double max_angle) {
  const double step = vertical ? result.step_y() : result.step_x();
  if (!result.is_cube() && !vertical) max_angle = std::min(max_angle, max_arc_longitude);
  Axis axis{static_cast<int>(std::ceil(step / max_angle)), {}};
  const int count = vertical ? result.height() : result.width();
  const std::vector<double> borders = texel_borders(count, edge);
  for (int i = 0; i <= count * axis.parts; ++i) {
    const double position = static_cast<double>(i) / axis.parts;
    const int texel = std::min(i / axis.parts, count - 1);
    if (result.is_cube()) {
      axis.lines.push_back({std::lerp(borders[texel], borders[texel + 1], position - texel), 1});
    } else {
      axis.lines.push_back(vertical ? result.row(position) : result.column(position));
    }
  }
  return axis;
}

class Resampler {
 public:
  Resampler(const Grid& source, const ResampleTarget& target, Image& result)
      : source_(source),
        result_(result),
        result_grid_(target.shape, result),
        turn_(target.source_from_result),
        symmetries_(find_symmetries(source, target)),
        runs_(plan_runs(result_grid_, symmetries_.size())) {
    for (std::size_t flip = 0; flip < 2; ++flip) {
      for (int x = 0; x < source.width(); ++x) {
        for (std::size_t s = flip; s < symmetries_.size(); s += 2) {
          const int moved = symmetries_[s].x_step * x + symmetries_[s].x_shift + source.width();
          offsets_[flip].push_back(3 * (moved % source.width()));
        }
      }
    }
    const double angle = std::min(max_part_angle, max_part_texels * source.step_y());
    columns_ = divide_axis(result_grid_, target.edge, false, angle);
    rows_ = divide_axis(result_grid_, target.edge, true, angle);
  }

  /// The most rows of a panorama by which a cube's texel reaches past its middle.
  [[nodiscard]] int margin() const {
    double side = 0;
    for (std::size_t i = rows_.parts; i < rows_.lines.size(); i += rows_.parts)
      side = std::max(side, rows_.lines[i].a - rows_.lines[i - rows_.parts].a);
    return static_cast<int>(side * std::numbers::sqrt2 / 2 / source_.step_y()) + 2;
  }

  /// Fills the texels whose middles lie in the window.
  void take(const RowWindow& window, const Context& context) {
    finders_.resize(worker_count(context));
    // Neighbouring runs read the same source texels, and turned on their side they write to the
    // same cache lines, so they belong on one core.
    const auto count = static_cast<int>(runs_.size());
    const int batch = std::clamp(count / 64, 1, 16);
    const auto task = [&](int index, int worker) {
      if (!finders_[worker]) {
        finders_[worker] =
            source_.is_cube() ? cube_overlap_finder(source_) : panorama_overlap_finder(source_);
      }
      for (int i = index * batch; i < std::min(count, (index + 1) * batch); ++i)
        fill(runs_[i], window, *finders_[worker]);
    };
    parallel_for(context, (count + batch - 1) / batch, task, "resampling");
  }

 private:
  /// The images of a run that are the right way up, or those that are upside down.
  struct Half {
    Gathering gathering;
    std::array<Cursor, Gathering::most_images> cursors;
  };
  /// All or some of texel `x` of a run.
  struct Part {
    std::vector<Overlap> overlaps;
    int x = 0;
    /// For each Half.
    std::array<bool, 2> due{};
    /// The texel's solid angle in its last part, and otherwise 0.
    double total = 0;
  };

  [[nodiscard]] Half start_half(const Run& run, const RowWindow& window, std::size_t flip) const {
    Half half{{.images = static_cast<int>(symmetries_.size() + 1) / 2,
               .rows = flip == 0 ? &window.rows.front() : &window.rows.back(),
               .row_step = flip == 0 ? 1 : -1,
               .offsets = offsets_[flip].data(),
               .sums = {}},
              {}};
    for (std::size_t s = flip; s < symmetries_.size(); s += 2)
      half.cursors[s / 2] = place_run(run, symmetries_[s], result_grid_, result_);
    return half;
  }

  /// The y of the direction through the middle of a cube's texel.
  [[nodiscard]] double height_of(const Run& run, int x) const {
    const auto middle = [](const Axis& axis, std::size_t i) {
      return (axis.lines[i * axis.parts].a + axis.lines[(i + 1) * axis.parts].a) / 2;
    };
    return (turn_ * face_direction(run.face, middle(columns_, x), middle(rows_, run.y))).y;
  }

  void fill(const Run& run, const RowWindow& window, OverlapFinder& finder) {
    std::array halves = {start_half(run, window, 0), start_half(run, window, 1)};
    const double top = window.first == 0 ? 2 : source_.row(window.first).b;
    const double bottom = window.end == std::ssize(window.rows) ? -2 : source_.row(window.end).b;
    // A part is summed only once the next is found, by when its texels have been fetched.
    Part part;
    Part next;
    for (int x = 0; x < run.count; ++x) {
      const double y = window.is_whole() ? 0 : height_of(run, x);
      const std::array due = {y <= top && y > bottom,
                              -y <= top && -y > bottom && symmetries_.size() > 1};
      double total = 0;
      const int parts = due[0] || due[1] ? columns_.parts * rows_.parts : 0;
      for (int i = 0; i < parts; ++i) {
        next.overlaps.clear();
        finder.find(quad_of(run, x, i), next.overlaps);
        for (const Overlap& overlap : next.overlaps) total += overlap.solid_angle;
        std::tie(next.x, next.due, next.total) = std::tuple(x, due, i + 1 == parts ? total : 0);
        prefetch(next, halves);
        add(part, halves);
        std::swap(part, next);
      }
    }
    add(part, halves);
  }

  [[nodiscard]] Quad quad_of(const Run& run, int x, int part) const {
    const int left = x * columns_.parts + part % columns_.parts;
    const int top = run.y * rows_.parts + part / columns_.parts;
    const auto corner = [&](int column, int row) {
      return turn_ * result_grid_.direction(run.face, columns_.lines[column], rows_.lines[row]);
    };
    return {corner(left, top), corner(left + 1, top), corner(left + 1, top + 1),
            corner(left, top + 1)};
  }

  static void prefetch(const Part& part, std::span<const Half> halves) {
    for (std::size_t flip = 0; flip < 2 && !part.overlaps.empty(); ++flip) {
      const Gathering& gathering = halves[flip].gathering;
      for (const Overlap& overlap : {part.overlaps.front(), part.overlaps.back()}) {
        const float* row = gathering.rows[overlap.y * gathering.row_step];
        for (int i = 0; i < gathering.images && part.due[flip]; ++i)
          __builtin_prefetch(row + gathering.offsets[overlap.x * gathering.images + i]);
      }
    }
  }

  void add(const Part& part, std::span<Half> halves) const {
    for (std::size_t flip = 0; flip < 2; ++flip) {
      if (!part.due[flip]) continue;
      Half& half = halves[flip];
      std::array<float*, Gathering::most_images> results{};
      for (int i = 0; i < half.gathering.images; ++i)
        results[i] = half.cursors[i].first + part.x * half.cursors[i].stride;
      const bool last = part.total > 0;
      gather_(half.gathering, part.overlaps, last ? 1 / part.total : 0,
              last ? results.data() : nullptr);
    }
  }

  Grid source_;
  Image& result_;
  Grid result_grid_;
  Mat3 turn_;
  std::vector<Symmetry> symmetries_;
  std::vector<Run> runs_;
  /// As in Gathering, for each Half.
  std::array<std::vector<int>, 2> offsets_;
  Axis columns_;
  Axis rows_;
  Gather* gather_ = choose_gather();
  std::vector<std::unique_ptr<OverlapFinder>> finders_;
};

/// Alpha is averaged by itself, as a grey picture.
Image resample_with_alpha(Shape shape, const Image& source, const ResampleTarget& target,
                          const Context& context) {
  const Image colour = resample(shape, map_texels<3>(source), target, context);
  const Image alpha = resample(
      shape, map_texels<3>(source, [](Float4 texel) { return splat(texel[3]); }), target, context);
  Image result(colour.width(), colour.height(), 4);
  for (int y = 0; y < result.height(); ++y) {
    for (int x = 0; x < result.width(); ++x)
      *std::copy_n(colour.texel(x, y), 3, result.texel(x, y)) = *alpha.texel(x, y);
  }
  return result;
}

}  // namespace

Image resample(Shape shape, const Image& source, const ResampleTarget& target,
               const Context& context) {
  if (source.channels() == 4) return resample_with_alpha(shape, source, target, context);
  Image result(target.width, target.height * (target.shape == Shape::cube ? face_count : 1));
  if (is_aligned(shape, target)) {
    resampling_aligned(Grid(shape, source), target, result)
        .take({rows_of(source), 0, source.height()}, context);
  } else {
    Resampler(Grid(shape, source), target, result)
        .take({rows_of(source), 0, source.height()}, context);
  }
  return result;
}

RowWork resampling(const RowSource& source, const ResampleTarget& target, Image& result) {
  if (is_aligned(source.shape(), target)) return resampling_aligned(source.grid(), target, result);
  const auto resampler = std::make_shared<Resampler>(source.grid(), target, result);
  return {std::bind_front(&Resampler::take, resampler), resampler->margin()};
}

}  // namespace pbrbake
