// A texel holds the mean over all that it covers, which smooths the edges of shadows. Where a wall
// crosses it, it holds only the side that its anchor is on. The anchor is its middle, unless that
// is covered.

#include "trace/lightmap.h"

#include "core/parallel.h"
#include "trace/enclosure.h"
#include "trace/footprint.h"
#include "trace/mending.h"
#include "trace/sides.h"

namespace pbrbake {
namespace {

/// Rays along a surface run this many texels above it.
constexpr float lift_texels = 0.15F;
/// Nobody looks into a gap that is lower than this many texels and this many of the model's units.
constexpr float gap_texels = 0.75F;
constexpr float gap_units = 0.1F;
constexpr int other_anchors = 8;

/// A first look at every fourth texel, with so many samples, tells how noisy each tile is.
constexpr int pilot_samples = 16;
constexpr int least_adapted_samples = 64;

class TexelBaker {
 public:
  TexelBaker(const PathTracer& tracer, const HiddenSides& hidden, const LightmapOptions& options)
      : tracer_(tracer), geometry_(tracer.geometry()), options_(options), hidden_(hidden) {}

  /// Also sets the site.
  TexelSums bake(const Footprint& footprint, std::uint32_t seed, int samples,
                 TexelSite& site) const {
    site.size = footprint.texel_size();
    const Anchor anchor = anchor_of(footprint);
    const Float4 lifted = anchor.position + anchor.flat_normal * (lift_texels * site.size);
    store3(lifted, site.position.data());
    store3(anchor.normal, site.normal.data());
    site.on_rim = anchor.moved;
    site.state = anchor.covered ? TexelSite::State::covered : TexelSite::State::open;
    if (anchor.covered) samples = std::min(samples, pilot_samples);

    TexelSums sums(samples);
    for (int i = 0; i < samples; ++i) {
      Sequence sequence(seed, i);
      Receiver receiver = footprint.at(sequence);
      if (anchor.crossed && is_cut_off(anchor, receiver.position, site.size)) receiver = anchor;
      sums.add(i, arrivals_at(receiver, sequence),
               options_.content == LightContent::occlusion ? LightContent::all : options_.content);
    }
    return sums;
  }

 private:
  struct Anchor : Receiver {
    bool covered = false;
    /// Part of the texel is cut off from it.
    bool crossed = false;
    /// It is not the middle.
    bool moved = false;
  };

  [[nodiscard]] bool is_in_gap(Float4 position, Float4 normal, float texel) const {
    return geometry_.is_blocked(position, normal,
                                std::clamp(gap_units, lift_texels * texel, gap_texels * texel));
  }

  [[nodiscard]] bool is_covered(const Receiver& at, float texel) const {
    return is_in_gap(at.position, at.flat_normal, texel) || is_enclosed(geometry_, at, 4, hidden_);
  }

  /// Whether a wall parts a point from the anchor, or only one of the two is in a gap.
  [[nodiscard]] bool is_cut_off(const Anchor& anchor, Float4 point, float texel) const {
    return geometry_.is_blocked(anchor.position + anchor.flat_normal * (lift_texels * texel),
                                point - anchor.position, 1) ||
           is_in_gap(point, anchor.flat_normal, texel) !=
               is_in_gap(anchor.position, anchor.flat_normal, texel);
  }

  [[nodiscard]] Anchor anchor_of(const Footprint& footprint) const {
    Anchor anchor{footprint.middle()};
    if (footprint.is_mixed()) return anchor;
    const float texel = footprint.texel_size();
    anchor.covered = is_covered(anchor, texel);
    anchor.crossed = std::ranges::any_of(
        footprint.outline(), [&](Float4 point) { return is_cut_off(anchor, point, texel); });
    for (int i = 0; i < other_anchors && anchor.crossed && anchor.covered; ++i) {
      Sequence sequence(0, i);
      if (const Receiver other = footprint.at(sequence); !is_covered(other, texel))
        anchor = {other, false, true, true};
    }
    return anchor;
  }

  [[nodiscard]] Arrivals arrivals_at(const Receiver& receiver, Sequence& sequence) const {
    if (options_.content != LightContent::occlusion) return tracer_.gather(receiver, sequence);
    const Float4 ray = receiver.random_direction(sequence.next());
    const Float4 passed =
        geometry_.transmittance(geometry_.start_of(receiver, ray), ray,
                                static_cast<float>(options_.occlusion_distance.value_or(HUGE_VAL)));
    return {{Arrival{ray, splat(luminance(passed))}}};
  }

  const PathTracer& tracer_;
  const LevelGeometry& geometry_;
  const LightmapOptions& options_;
  const HiddenSides& hidden_;
};

/// Calls `use(tile, footprint, x, y)` for each texel that lies on a surface.
void for_footprints(const LevelGeometry& geometry, const LightmapLayout& layout,
                    const TriangleTiles& tiles, std::string_view step, const Context& context,
                    const auto& use) {
  constexpr int side = TriangleTiles::side;
  std::vector scratch(worker_count(context),
                      std::vector(std::size_t{side} * side, Footprint(geometry, layout.surface)));
  const auto visit_tile = [&](int tile, int worker) {
    const auto [left, top] = tiles.cover(tile, scratch[worker]);
    for (int i = 0; i < side * side; ++i) {
      if (scratch[worker][i].finish() > 0)
        use(tile, scratch[worker][i], left + i % side, top + i / side);
    }
  };
  parallel_for(context, tiles.count(), visit_tile, step);
}

/// Each tile gets samples by its relative noise and its cost, from a quarter to four times
/// `samples`. The samples that measure that are not kept, as the choice would bias them.
std::vector<int> samples_of_tiles(const TexelBaker& baker, const LevelGeometry& geometry,
                                  const LightmapLayout& layout, const TriangleTiles& tiles,
                                  int samples, const Context& context) {
  std::vector<int> counts(tiles.count(), samples);
  if (samples < least_adapted_samples) return counts;
  struct Noise {
    double squares = 0;
    double cost = 0;

    [[nodiscard]] double level() const { return std::sqrt(squares / cost); }
  };
  std::vector<Noise> noises(tiles.count());
  for_footprints(geometry, layout, tiles, {}, context,
                 [&](int tile, const Footprint& footprint, int x, int y) {
                   if (x % 2 + y % 2 > 0) return;
                   TexelSite site;
                   const TexelSums sums =
                       baker.bake(footprint, ~static_cast<std::uint32_t>(y * layout.size + x),
                                  pilot_samples, site);
                   if (site.state != TexelSite::State::open) return;
                   const auto [sharp, soft] = sums.means();
                   noises[tile].cost += sums.cost();
                   const double light = luminance(sharp.light + soft.light);
                   noises[tile].squares +=
                       (double{sharp.light[3]} + soft.light[3]) / std::max(light * light, 1e-60);
                 });
  const auto share_of = [](const Noise& noise, double gain) {
    // The noise is itself only roughly known, so a small difference changes nothing.
    const double share = noise.cost == 0 ? 1 : gain * noise.level();
    return share < 0.1 ? 0.25 : share < 0.25 ? 0.5 : share < 1.5 ? 1 : share < 3.5 ? 2 : 4;
  };
  double cost = 0;
  double level = 1e-30;
  for (const Noise& noise : noises) {
    cost += noise.cost;
    level += std::sqrt(noise.squares * noise.cost);
  }
  const double gain = cost / level;
  for (std::size_t tile = 0; tile < counts.size(); ++tile)
    counts[tile] = static_cast<int>(std::lround(4 * share_of(noises[tile], gain))) * (samples / 4);
  return counts;
}

}  // namespace

Lightmap bake_lightmap(const PathTracer& tracer, const LightmapLayout& layout,
                       const LightmapOptions& options, int samples, const Context& context) {
  const LevelGeometry& geometry = tracer.geometry();
  const HiddenSides hidden(geometry, layout.surface);
  TexelMap map(geometry, layout.size, layout.size * layout.pages);
  std::vector<LitTexel> texels(map.count());
  std::vector<LitTexel> scattered(map.count());
  {
    const TriangleTiles tiles(geometry.model(), layout);
    const TexelBaker baker(tracer, hidden, options);
    const std::vector<int> counts =
        samples_of_tiles(baker, geometry, layout, tiles, samples, context);
    for_footprints(geometry, layout, tiles, "tracing", context,
                   [&](int tile, const Footprint& footprint, int x, int y) {
                     const int texel = y * map.width() + x;
                     const auto [sharp, soft] =
                         baker.bake(footprint, texel, counts[tile], map[texel]).means();
                     texels[texel] = sharp;
                     scattered[texel] = soft;
                   });
  }
  if (options.denoise) {
    const std::vector<TexelLines> lines = map.linked_lines(context);
    denoise(lines, texels, context);
    denoise(lines, scattered, context);
  }
  int used = 0;
  for (int texel = 0; texel < map.count(); ++texel) {
    texels[texel] = texels[texel] + scattered[texel];
    texels[texel].light = max4(texels[texel].light, Float4{});
    used += map[texel].state == TexelSite::State::empty ? 0 : 1;
  }
  scattered = std::vector<LitTexel>();
  light_backs_of_walls(map, geometry, hidden, layout, texels, context);
  stop_leaks(map, geometry, layout, texels, context);
  fill_padding(map, layout, texels);
  stitch_seams(map, geometry.model(), layout, texels);

  const auto islands = std::ranges::count_if(
      layout.places, [](const IslandPlace& place) { return place.scale > 0; });
  Lightmap result{Image(map.width(), map.height()),
                  Image(map.width(), map.height()),
                  layout.own_uvs ? 0 : static_cast<std::size_t>(islands),
                  layout.texels_per_unit,
                  1.0 * used / map.count(),
                  layout.pages};
  parallel_texels(context, map.width(), map.height(), [&](int x, int y) {
    const auto [light, pull] = texels[y * map.width() + x];
    store3(options.content == LightContent::occlusion ? saturate(light) : light,
           result.light.texel(x, y));
    const Float4 mean = pull / std::max(luminance(light), 1e-30F);
    store3(max3(light) > 0 ? mean / std::max(std::sqrt(dot3(mean, mean)), 1.0F) / 2 + 0.5F
                           : splat(0.5F),
           result.direction.texel(x, y));
  });
  return result;
}

}  // namespace pbrbake
