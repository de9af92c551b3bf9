#include "filter/moments.h"

#include <algorithm>
#include <cfloat>

namespace pbrbake {
namespace {

// A square's corner lies √3 deviations out along each axis. A skewed cube texel or a wedge at a
// pole reaches a little further.
constexpr float reach_per_deviation = 1.9F;
// Moving light within a part of a region moves it half as far as moving it between parts.
constexpr float finer_weight = 0.25F;

/// Adds `energy` that lies at `offset`, and has `first` as its first moment about that point.
[[gnu::always_inline]] inline void add_at(Moments& sum, Float4 offset, Float4 energy,
                                          const std::array<Float4, 3>& first) {
  const Float4 x = first[0] + energy * offset[0];
  const Float4 y = first[1] + energy * offset[1];
  const Float4 z = first[2] + energy * offset[2];
  sum.energy += energy;
  sum.first[0] += x;
  sum.first[1] += y;
  sum.first[2] += z;
  sum.second[0] += (x + first[0]) * offset[0];
  sum.second[1] += x * offset[1] + first[1] * offset[0];
  sum.second[2] += x * offset[2] + first[2] * offset[0];
  sum.second[3] += (y + first[1]) * offset[1];
  sum.second[4] += y * offset[2] + first[2] * offset[1];
  sum.second[5] += (z + first[2]) * offset[2];
}

[[gnu::always_inline]] inline Moments unlit(Float4 centre, float solid_angle) {
  Moments none;  // NOLINT(*-member-init): clearing it whole would take a slow string instruction.
  none.centre = centre;
  none.energy = none.unevenness = Float4{};
  none.first.fill(none.energy);
  none.second.fill(none.energy);
  none.solid_angle = solid_angle;
  none.radius = 0;
  return none;
}

/// Sharp lobes ask for very many of these, which need only their energy summed.
bool is_single(const Patches& patches) {
  return patches.columns.size() == 1 && patches.rows.size() == 1;
}

const TexelBand& middle_of(std::span<const TexelBand> bands) {
  return bands[bands.size() / 2];
}

}  // namespace

Moments merge(std::span<const Moments> parts) {
  const Float4 origin = parts.front().centre;
  Float4 pull{};
  float total = 0;
  float solid_angle = 0;
  for (const Moments& part : parts) {
    pull += (part.centre - origin) * sum3(part.energy);
    total += sum3(part.energy);
    solid_angle += part.solid_angle;
  }
  Moments sum = unlit(total > 0 ? origin + pull / total : origin, solid_angle);
  for (const Moments& part : parts) {
    if (sum3(part.energy) == 0) continue;
    const Float4 offset = part.centre - sum.centre;
    add_at(sum, offset, part.energy, part.first);
    for (int i = 0; i < 6; ++i) sum.second[i] += part.second[i];
    sum.radius = std::max(sum.radius, std::sqrt(dot3(offset, offset)) + part.radius);
  }
  for (const Moments& part : parts) {
    const Float4 excess = part.energy - sum.energy * (part.solid_angle / solid_angle);
    sum.unevenness += excess * excess / part.solid_angle + finer_weight * part.unevenness;
  }
  return sum;
}

MomentSource::MomentSource(const Grid& grid) : grid_(grid) {
  for (int x = 0; x < grid_.width(); ++x) columns_.push_back(column(x, x + 1));
  for (int y = 0; y < grid_.height(); ++y) rows_.push_back(row(y, y + 1));
  for (int face = 0; face < face_count; ++face) {
    const Mat3& frame = face_frames[face];
    frames_[face] = {to_float4(frame.x), to_float4(frame.y), to_float4(frame.z)};
  }
}

TexelBand MomentSource::column(double from, double to) const {
  const Grid::Line line = grid_.column((from + to) / 2);
  const double span = (to - from) * grid_.step_x();
  // The centroid of an arc lies inside its circle.
  const double shrink = grid_.is_cube() ? 1 : 1 - span * span / 24;
  return {static_cast<float>(line.a * shrink), static_cast<float>(line.b * shrink),
          static_cast<float>(span), static_cast<float>(span / std::sqrt(12.0))};
}

TexelBand MomentSource::row(double from, double to) const {
  if (grid_.is_cube()) return column(from, to);
  // A row is wider on the side of the equator, which moves its centroid that way: by a third of its
  // half height for the wedges at a pole.
  const Grid::Line line = grid_.row((from + to) / 2);
  const double half = (to - from) / 2 * grid_.step_y();
  const double shift = half * half / 3 * line.b / line.a;
  const double shrink = 1 - half * half / 6;
  return {static_cast<float>(line.a * shrink + line.b * shift),
          static_cast<float>(line.b * shrink - line.a * shift),
          static_cast<float>(2 * line.a * half * shrink),
          static_cast<float>(std::sqrt(half * half / 3 - shift * shift))};
}

template <bool Cube>
Float4 MomentSource::centroid(int face, const TexelBand& column, const TexelBand& row) const {
  if constexpr (!Cube) return Float4{column.a, 1, column.b, 0} * Float4{row.a, row.b, row.a, 0};
  // The density r⁻³ at the middle, with its second-order terms: they move the centroid inwards.
  const float u = column.a;
  const float v = row.a;
  const float inverse_square = 1 / (1 + u * u + v * v);
  const float inverse = std::sqrt(inverse_square);
  const float across = 3 * column.deviation * column.deviation * inverse_square;
  const float down = 3 * row.deviation * row.deviation * inverse_square;
  const float bend = (across * u * u + down * v * v) * inverse_square;
  const std::array<Float4, 3>& frame = frames_[face];
  const Float4 point = frame[0] * (u - u * across) + frame[1] * (v - v * down) + frame[2];
  return point * (inverse * (1 + bend));
}

/// Two vectors whose outer products add up to the covariance of a patch.
template <bool Cube>
std::array<Float4, 2> MomentSource::patch_axes(int face, const TexelBand& column,
                                               const TexelBand& row) const {
  if constexpr (!Cube) {
    return {Float4{column.b, 0, -column.a, 0} * (row.a * column.deviation),
            Float4{row.b * column.a, -row.a, row.b * column.b, 0} * row.deviation};
  }
  const std::array<Float4, 3>& frame = frames_[face];
  const float inverse_square = 1 / (1 + column.a * column.a + row.a * row.a);
  const float inverse = std::sqrt(inverse_square);
  const Float4 radial = (frame[0] * column.a + frame[1] * row.a + frame[2]) * inverse_square;
  return {(frame[0] - radial * column.a) * (inverse * column.deviation),
          (frame[1] - radial * row.a) * (inverse * row.deviation)};
}

template <bool Cube>
PatchSums MomentSource::sum(int face, const Patches& patches, Float4 gain) const {
  PatchSums sums;  // NOLINT(*-member-init)
  sums.origin = centroid<Cube>(face, middle_of(patches.columns), middle_of(patches.rows));
  if (Cube || !is_single(patches)) {
    sum_patches_(patches, gain, sums);
    return sums;
  }
  sums.solid_angle = patches.columns[0].measure * patches.rows[0].measure;
  sums.energy = load4(patches.texels[0] + patches.offset) * gain * sums.solid_angle;
  return sums;
}

template <bool Cube>
Moments MomentSource::centred(int face, const Patches& patches, const PatchSums& sums,
                              Float4 gain) const {
  const Float4 energy = sums.energy * gain;
  Moments result = unlit(sums.origin, sums.solid_angle);
  if (sum3(energy) == 0) return result;

  // Texels are patches, not points. In so small a region they all have the middle one's shape.
  const auto [p, q] = patch_axes<Cube>(face, middle_of(patches.columns), middle_of(patches.rows));
  const Float4 x = p * p[0] + q * q[0];
  const Float4 y = p * p[1] + q * q[1];
  const Float4 z = p * p[2] + q * q[2];
  const std::array<float, 6> covariance = {x[0], x[1], x[2], y[1], y[2], z[2]};
  for (int i = 0; i < 6; ++i) result.second[i] = energy * covariance[i];
  result.radius = reach_per_deviation * std::sqrt(x[0] + y[1] + z[2]);
  if (is_single(patches)) {
    result.energy = energy;
    return result;
  }

  const std::array first = {sums.first[0] * gain, sums.first[1] * gain, sums.first[2] * gain};
  result.centre += Float4{sum3(first[0]), sum3(first[1]), sum3(first[2]), 0} / sum3(energy);
  result.unevenness =
      max4(sums.squares * gain * gain - energy * energy / sums.solid_angle, Float4{});
  for (int i = 0; i < 6; ++i) result.second[i] += sums.second[i] * gain;
  add_at(result, sums.origin - result.centre, energy, first);

  float furthest = 0;
  for (const TexelBand* row : {&patches.rows.front(), &patches.rows.back()}) {
    for (const TexelBand* column : {&patches.columns.front(), &patches.columns.back()}) {
      const Float4 offset = centroid<Cube>(face, *column, *row) - result.centre;
      furthest = std::max(furthest, dot3(offset, offset));
    }
  }
  result.radius += std::sqrt(furthest);
  return result;
}

Patches MomentSource::bands_of(int face, Region region, std::array<TexelBand, 2>& slices) const {
  const auto x = static_cast<int>(region.x0);
  const auto y = static_cast<int>(region.y0);
  std::span<const TexelBand> columns(&columns_[x], static_cast<std::size_t>(region.x1 - region.x0));
  std::span<const TexelBand> rows(&rows_[y], static_cast<std::size_t>(region.y1 - region.y0));
  if (columns.empty()) columns = {&(slices[0] = column(region.x0, region.x1)), 1};
  if (rows.empty()) rows = {&(slices[1] = row(region.y0, region.y1)), 1};
  return {nullptr, 0, columns, rows, grid_.is_cube() ? &frames_[face] : nullptr};
}

Patches MomentSource::patches_of(int face, Region region, TexelRows texels,
                                 std::array<TexelBand, 2>& slices) const {
  Patches patches = bands_of(face, region, slices);
  patches.texels = texels.rows + (face * grid_.height() + static_cast<int>(region.y0) - texels.y);
  patches.offset = std::size_t{3} * (static_cast<int>(region.x0) - texels.x);
  return patches;
}

Moments MomentSource::moments(int face, Region region, TexelRows texels, Float4 gain) const {
  std::array<TexelBand, 2> slices{};
  const Patches patches = patches_of(face, region, texels, slices);
  const Float4 before = powers_of_two(gain);
  const Float4 after = gain / max4(before, splat(FLT_MIN));
  return grid_.is_cube() ? centred<true>(face, patches, sum<true>(face, patches, before), after)
                         : centred<false>(face, patches, sum<false>(face, patches, before), after);
}

PatchSums MomentSource::sums(Region region, TexelRows texels, Float4 gain) const {
  std::array<TexelBand, 2> slices{};
  return sum<false>(0, patches_of(0, region, texels, slices), gain);
}

Moments MomentSource::finish(Region region, const PatchSums& sums, Float4 gain) const {
  std::array<TexelBand, 2> slices{};
  return centred<false>(0, bands_of(0, region, slices), sums, gain);
}

}  // namespace pbrbake
