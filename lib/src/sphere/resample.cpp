// Resampling by exact overlap: no filter kernel, no samples, so a sun of one texel keeps its light
// and its place. Finding overlaps is the costly part. An upright panorama and a cube share up to 16
// symmetries, so for the usual case one texel's overlaps serve 16.

#include "sphere/resample.h"

#include <algorithm>

#include "core/colour.h"
#include "core/maths.h"
#include "core/parallel.h"
#include "sphere/overlap.h"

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

/// 16 symmetries, 8 if a yaw spoils the mirror planes, or the identity alone. Every second one
/// swaps up and down.
std::vector<Symmetry> find_symmetries(const Grid& source, const ResampleTarget& target) {
  const Mat3& turn = target.source_from_result;
  if (source.is_cube() || target.shape != Shape::cube || turn.y != Mat3{}.y ||
      source.width() % 4 != 0 || target.width % 2 != 0) {
    return {Symmetry{}};
  }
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
  if (symmetries == 1) {
    for (int face = 0; face < result.faces(); ++face) {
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
  Resampler(Shape shape, const Image& source, const ResampleTarget& target, Image& result)
      : source_(source),
        source_grid_(shape, source),
        result_(result),
        result_grid_(target.shape, result),
        turn_(target.source_from_result),
        symmetries_(find_symmetries(source_grid_, target)) {
    for (int x = 0; x < source.width(); ++x) {
      for (const Symmetry& symmetry : symmetries_) {
        const int moved =
            (symmetry.x_step * x + symmetry.x_shift + source.width()) % source.width();
        column_offsets_.push_back(3 * moved);
      }
    }
    const double angle = std::min(max_part_angle, max_part_texels * source_grid_.step_y());
    columns_ = divide_axis(result_grid_, target.edge, false, angle);
    rows_ = divide_axis(result_grid_, target.edge, true, angle);
  }

  void run(const Context& context) {
    const std::vector<Run> runs = plan_runs(result_grid_, symmetries_.size());
    std::vector<std::unique_ptr<OverlapFinder>> finders(worker_count(context));
    // Neighbouring runs read the same source texels, and turned on their side they write to the
    // same cache lines, so they belong on one core.
    const auto count = static_cast<int>(runs.size());
    const int batch = std::clamp(count / 64, 1, 16);
    const auto task = [&](int index, int worker) {
      if (!finders[worker]) {
        finders[worker] = source_grid_.is_cube() ? cube_overlap_finder(source_grid_)
                                                 : panorama_overlap_finder(source_grid_);
      }
      for (int i = index * batch; i < std::min(count, (index + 1) * batch); ++i)
        fill(runs[i], *finders[worker]);
    };
    parallel_for(context, (count + batch - 1) / batch, task, "resampling");
  }

 private:
  void fill(const Run& run, OverlapFinder& finder) {
    std::vector<Cursor> cursors;
    cursors.reserve(symmetries_.size());
    for (const Symmetry& symmetry : symmetries_) {
      cursors.push_back(place_run(run, symmetry, result_grid_, result_));
    }
    const auto corner = [&](int column, int row) {
      return turn_ * result_grid_.direction(run.face, columns_.lines[column], rows_.lines[row]);
    };
    std::vector<Overlap> overlaps;
    std::vector<WeightedMean> means(symmetries_.size());
    for (int x = 0; x < run.count; ++x) {
      std::fill(means.begin(), means.end(), WeightedMean{});
      double total = 0;
      for (int j = run.y * rows_.parts; j < (run.y + 1) * rows_.parts; ++j) {
        for (int i = x * columns_.parts; i < (x + 1) * columns_.parts; ++i) {
          overlaps.clear();
          finder.find({corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)},
                      overlaps);
          for (const Overlap& overlap : overlaps) {
            total += overlap.solid_angle;
            gather(overlap, means);
          }
        }
      }
      for (std::size_t s = 0; s < means.size(); ++s) {
        means[s].store(cursors[s].first + x * cursors[s].stride, 1 / total);
      }
    }
  }

  void gather(Overlap overlap, std::span<WeightedMean> means) const {
    const std::array rows = {source_.texel(0, overlap.y),
                             source_.texel(0, source_.height() - 1 - overlap.y)};
    const int* offsets = &column_offsets_[overlap.x * means.size()];
    for (std::size_t s = 0; s < means.size(); ++s) {
      means[s].add(rows[s % 2] + offsets[s], overlap.solid_angle);
    }
  }

  const Image& source_;
  Grid source_grid_;
  Image& result_;
  Grid result_grid_;
  Mat3 turn_;
  std::vector<Symmetry> symmetries_;
  std::vector<int> column_offsets_;  // For each column of the source, for each symmetry.
  Axis columns_;
  Axis rows_;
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
    resample_aligned(source, target, result, context);
  } else {
    Resampler(shape, source, target, result).run(context);
  }
  return result;
}

}  // namespace pbrbake
