#include "trace/traced_volume.h"

#include "core/parallel.h"
#include "core/report.h"
#include "filter/harmonics_window.h"
#include "sphere/harmonic_basis.h"
#include "trace/enclosure.h"

namespace pbrbake {
namespace {

/// Also says whether any light arrives, of whatever content.
std::pair<Harmonics, bool> trace_point(const PathTracer& tracer, Vec3 position, int seed,
                                       LightContent content, int samples) {
  std::array<Vec3, IrradianceGrid::coefficients> sums{};
  const auto add = [&](const Arrival& arrival) {
    if (!(max3(arrival.light) > 0)) return;
    const Float4 d = arrival.direction;
    const auto basis = basis_at({d[0], d[1], d[2]});
    for (std::size_t k = 0; k < sums.size(); ++k)
      sums[k] = sums[k] + Vec3{arrival.light[0], arrival.light[1], arrival.light[2]} * basis[k];
  };
  bool lit = false;
  for (int i = 0; i < samples; ++i) {
    Sequence sequence(seed, i);
    const Arrivals arrivals = tracer.gather({to_float4(position)}, sequence);
    for (const Arrival& arrival : arrivals.direct_in(content)) add(arrival);
    std::ranges::for_each(arrivals.bounced, add);
    lit |= max3(arrivals.total()) > 0;
  }
  Harmonics harmonics;
  for (std::size_t k = 0; k < sums.size(); ++k) {
    const BasisTerm& term = basis_terms.at(k);
    harmonics.coefficients.push_back(
        to_array(sums[k] * (4 * cosine_factors.at(term.band) * term.norm / samples)));
  }
  return {harmonics, lit};
}

/// A point in a wall lies between two rooms. It is filled from the darker room, so that no light
/// leaks.
void keep_darker_side(std::vector<int>& points, const IrradianceGrid& grid, Volume& volume) {
  const auto light_at = [&](int point) { return luminance(load4(grid.texel(volume, point, 0))); };
  const float least = light_at(std::ranges::min(points, {}, light_at));
  std::erase_if(points, [&](int point) { return light_at(point) > 4 * std::max(least, 0.0F); });
}

}  // namespace

Volume trace_volume(const PathTracer& tracer, const IrradianceGrid& grid,
                    const HarmonicsOptions& options, LightContent content, int samples,
                    const Context& context) {
  check_window(options.window);
  Volume volume = grid.blank_volume();
  std::vector<std::uint8_t> known(grid.count());
  const auto fill_point = [&](int point, int /*worker*/) {
    const Vec3 at = grid.position(point) - tracer.geometry().model().origin;
    if (tracer.geometry().surface_at(to_float4(at)) || is_inside_wall(tracer.geometry(), at, true))
      return;
    const auto [traced, lit] = trace_point(tracer, at, point, content, samples);
    if (!lit && is_inside_wall(tracer.geometry(), at, false)) return;
    const Harmonics harmonics = with_window(traced, options);
    for (int k = 0; k < IrradianceGrid::coefficients; ++k)
      store3(to_float4(to_vec3(harmonics.coefficients[k])), grid.texel(volume, point, k));
    known[point] = 1;
  };
  parallel_for(context, grid.count(), fill_point, "tracing");

  while (std::ranges::count(known, 0) > 0) {
    const std::vector<std::uint8_t> before = known;
    for (int point = 0; point < grid.count(); ++point) {
      if (before[point] != 0) continue;
      std::vector<int> sources = grid.neighbours(point);
      std::erase_if(sources, [&](int other) { return before[other] == 0; });
      if (sources.empty()) continue;
      keep_darker_side(sources, grid, volume);
      for (int k = 0; k < IrradianceGrid::coefficients; ++k) {
        Float4 sum{};
        for (const int other : sources) sum += load4(grid.texel(volume, other, k));
        store3(sum / static_cast<float>(sources.size()), grid.texel(volume, point, k));
      }
      known[point] = 1;
    }
    if (known == before) {
      fail(Fault::unsuitable_input,
           "every point of the volume is inside a wall or on one.\nPass a smaller <spacing> or, "
           "for a flat model, a scene with <model>.");
    }
  }
  return volume;
}

}  // namespace pbrbake
