// A texel holds the mean over all that it covers, which smooths the edges of shadows. Where a wall
// crosses it, it holds only the side that its anchor is on. The anchor is its middle, unless that
// is inside a solid.

#include "trace/lightmap.h"

#include "core/parallel.h"
#include "core/report.h"
#include "core/wording.h"
#include "trace/denoise.h"
#include "trace/footprint.h"
#include "trace/mending.h"
#include "trace/smooth_edges.h"
#include "trace/uv_overlap.h"

namespace pbrbake {
namespace {

// In texels: rays along a surface run this far above it, and a solid is thinner than this.
constexpr float lift_texels = 0.15F;
constexpr float thin_texels = 4;
constexpr int other_anchors = 8;
constexpr double tolerated_crowding = 0.005;

class TexelBaker {
 public:
  TexelBaker(const PathTracer& tracer, const LightmapOptions& options, int samples)
      : tracer_(tracer), geometry_(tracer.geometry()), options_(options), samples_(samples) {}

  /// Sets the site. Returns the light of rays that were aimed at lights, and all the rest.
  std::array<LitTexel, 2> bake(const Footprint& footprint, int texel, TexelSite& site) const {
    using enum LevelGeometry::Enclosure;
    site.size = footprint.texel_size();
    const auto enclosure_of = [&](const Receiver& at) {
      return geometry_.enclosure(at.position, at.flat_normal, thin_texels * site.size);
    };
    Receiver anchor = footprint.middle();
    LevelGeometry::Enclosure enclosure = enclosure_of(anchor);
    // A texel that reaches out of a solid has a wall within it.
    const Float4 middle = anchor.position + anchor.flat_normal * (lift_texels * site.size);
    const bool crossed = std::ranges::any_of(footprint.outline(), [&](Float4 point) {
      return geometry_.is_blocked(middle, point - anchor.position, 1);
    });
    for (int i = 0; i < other_anchors && crossed && enclosure == solid; ++i) {
      const Receiver other = footprint.at(Sequence(0, i).next());
      if (enclosure_of(other) == open) std::tie(anchor, enclosure) = std::pair(other, open);
    }
    const Float4 lift = anchor.flat_normal * (lift_texels * site.size);
    store3(anchor.position + lift, site.position.data());
    store3(anchor.normal, site.normal.data());

    // The two halves of the samples differ by their noise.
    std::array<std::array<LitTexel, 2>, 2> halves{};
    for (int i = 0; i < samples_; ++i) {
      Sequence sequence(texel, i);
      Receiver receiver = footprint.at(sequence.next());
      if (crossed &&
          geometry_.is_blocked(anchor.position + lift, receiver.position - anchor.position, 1))
        receiver = anchor;
      add_sample(receiver, sequence, halves.at(2 * i < samples_ ? 0 : 1));
    }
    std::array<LitTexel, 2> means;
    const int second_count = samples_ / 2;
    for (int i = 0; i < 2; ++i) {
      means.at(i) = (halves[0].at(i) + halves[1].at(i)) * (1 / static_cast<float>(samples_));
      const Float4 noise =
          halves[1].at(i).light / static_cast<float>(std::max(second_count, 1)) - means.at(i).light;
      means.at(i).light[3] = std::min(luminance(noise) * luminance(noise), 1e30F);
      means.at(i).pull[3] = std::min(dot3(noise, noise), 1e30F);
    }
    const bool dark = options_.occlusion_distance || !(max3(means[0].light + means[1].light) > 0);
    site.state = !dark || enclosure == open ? TexelSite::State::open
                 : enclosure == solid       ? TexelSite::State::hidden
                                            : TexelSite::State::doubtful;
    return means;
  }

 private:
  void add_sample(const Receiver& receiver, Sequence& sequence,
                  std::array<LitTexel, 2>& sums) const {
    const auto add = [](LitTexel& sum, const Arrival& arrival) {
      sum = sum + LitTexel{arrival.light, arrival.direction * luminance(arrival.light)};
    };
    if (options_.content == LightContent::occlusion) {
      const Float4 ray = receiver.random_direction(sequence.next());
      if (!geometry_.is_blocked(receiver.position, ray,
                                static_cast<float>(options_.occlusion_distance.value_or(HUGE_VAL))))
        add(sums[0], {ray, splat(1)});
      return;
    }
    const Arrivals arrivals = tracer_.gather(receiver, sequence);
    // Aimed light has sharp edges and little noise, so it is denoised apart from the rest.
    for (const Arrival& arrival : arrivals.direct_in(options_.content))
      add(sums.at(&arrival == &arrivals.direct.back() ? 1 : 0), arrival);
    for (const Arrival& arrival : arrivals.bounced) add(sums[1], arrival);
  }

  const PathTracer& tracer_;
  const LevelGeometry& geometry_;
  const LightmapOptions& options_;
  int samples_;
};

double texels_per_unit(const Mesh& mesh, const CornerUvs& uvs, int size) {
  double in_map = 0;
  double on_model = 0;
  for (std::size_t triangle = 0; triangle < uvs.size(); ++triangle) {
    in_map += std::abs(doubled_uv_area(uvs[triangle])) / 2;
    on_model += area_of(mesh, triangle);
  }
  return size * std::sqrt(in_map / on_model);
}

void warn_of_crowding(const Mesh& mesh, const CornerUvs& uvs, int size, const Context& context) {
  const double share = crowded_share(mesh, uvs, size);
  if (share <= tolerated_crowding) return;
  warn(context, "uv-padding",
       "its own second UVs have too little padding for {} px, so light bleeds between islands in "
       "{:.1f} % of the texels.\nRaise <size>, or add <new-uvs>.",
       size, 100 * share);
}

}  // namespace

LightmapLayout lay_out_lightmap(const Model& model, const LightmapOptions& options,
                                const Context& context) {
  std::size_t degenerate = 0;
  for (std::size_t triangle = 0; triangle < model.mesh.triangles.size(); ++triangle)
    degenerate += area_of(model.mesh, triangle) == 0 ? 1 : 0;
  if (degenerate == model.mesh.triangles.size())
    fail(Fault::unsuitable_input, "all its triangles are degenerate: they have no area");
  if (degenerate > 0) {
    warn(context, "degenerate-triangles",
         "it has {} without area.\nThose stay in the model, and get no light.",
         counted(degenerate, "degenerate triangle"));
  }

  LightmapLayout layout{own_second_uvs(model), {}, smooth_twins(model)};
  if (!options.new_uvs &&
      std::ranges::any_of(layout.uvs, [](const UvCorners& one) { return one != UvCorners{}; })) {
    const std::string fault = fault_of_uvs(model, layout.uvs, options.size);
    if (fault.empty()) {
      warn_of_crowding(model.mesh, layout.uvs, options.size, context);
      return layout;
    }
    warn(context, "uvs-replaced", "its own second UVs are replaced, since {}", fault);
  }
  layout.places = pack_islands(grow_islands(model.mesh, layout.twins, layout.uvs), options.size,
                               layout.uvs, context);
  return layout;
}

Lightmap bake_lightmap(const PathTracer& tracer, const LightmapLayout& layout,
                       const LightmapOptions& options, int samples, const Context& context) {
  const LevelGeometry& geometry = tracer.geometry();
  const int size = options.size;
  TexelMap map(geometry, size);
  std::vector<LitTexel> texels(map.count());
  std::vector<LitTexel> scattered(map.count());
  const TriangleTiles tiles(geometry.model().mesh, layout.uvs, size);
  const TexelBaker baker(tracer, options, samples);
  constexpr int side = TriangleTiles::side;
  std::vector scratch(worker_count(context),
                      std::vector(std::size_t{side} * side, Footprint(geometry)));
  const auto bake_tile = [&](int tile, int worker) {
    const auto [left, top] = tiles.cover(tile, scratch[worker]);
    for (int i = 0; i < side * side; ++i) {
      Footprint& footprint = scratch[worker][i];
      if (!(footprint.finish() > 0)) continue;
      const int texel = (top + i / side) * size + left + i % side;
      const auto [aimed, found] = baker.bake(footprint, texel, map[texel]);
      texels[texel] = aimed;
      scattered[texel] = found;
    }
  };
  parallel_for(context, tiles.count(), bake_tile, "tracing");

  if (options.denoise) {
    map.link_all(context);
    denoise(map, texels, context);
    denoise(map, scattered, context);
  }
  int covered = 0;
  for (int texel = 0; texel < map.count(); ++texel) {
    texels[texel] = texels[texel] + scattered[texel];
    texels[texel].light = max4(texels[texel].light, Float4{});
    covered += map[texel].state == TexelSite::State::empty ? 0 : 1;
  }
  scattered = std::vector<LitTexel>();
  map.spread_doubt();
  stop_leaks(map, texels, context);
  fill_padding(map, layout.places, texels);
  stitch_seams(map, layout.uvs, layout.twins, texels);

  Lightmap result{Image(size, size), Image(size, size), layout.places.size(),
                  texels_per_unit(geometry.model().mesh, layout.uvs, size),
                  1.0 * covered / map.count()};
  parallel_texels(context, size, size, [&](int x, int y) {
    const auto [light, pull] = texels[y * size + x];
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
