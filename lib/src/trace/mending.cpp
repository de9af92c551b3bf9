#include "trace/mending.h"

#include "core/parallel.h"
#include "shading/model.h"

namespace pbrbake {
namespace {

using SiteState = TexelSite::State;

/// A texel leaks if it has this many times the light of its neighbour across a wall.
constexpr float leak_ratio = 3;
/// What is lower than this is a kerb or a ledge, which hides no room.
constexpr double least_wall_texels = 1.5;
constexpr int stitching_rounds = 16;
/// Padding gives way this much more readily than a texel that was traced.
constexpr float padding_compliance = 8;

/// The four texels that bilinear filtering reads at a place, and their weights.
struct BilinearTaps {
  std::array<int, 4> texels{};
  std::array<float, 4> weights{};

  BilinearTaps(Vec3 place, const TexelMap& map) {
    const auto x = static_cast<float>(std::clamp(place.x - 0.5, 0.0, map.width() - 1.0));
    const auto y = static_cast<float>(std::clamp(place.y - 0.5, 0.0, map.height() - 1.0));
    const int left = std::min(static_cast<int>(x), map.width() - 2);
    const int top = std::min(static_cast<int>(y), map.height() - 2);
    for (int i = 0; i < 4; ++i) {
      const int row = top + i / 2;
      texels.at(i) = row * map.width() + left + i % 2;
      weights.at(i) = (1 - std::abs(x - static_cast<float>(left + i % 2))) *
                      (1 - std::abs(y - static_cast<float>(row)));
    }
  }

  /// The open one that weighs most, or −1.
  [[nodiscard]] int main_texel(const TexelMap& map) const {
    int best = -1;
    for (int i = 0; i < 4; ++i) {
      if (map[texels.at(i)].state == SiteState::open &&
          (best < 0 || weights.at(i) > weights.at(best)))
        best = i;
    }
    return best < 0 ? best : texels.at(best);
  }
};

using Stitch = std::array<BilinearTaps, 2>;

/// Points along a seam, half a texel apart. Of seams that are much shorter, only some get one.
void add_stitches(const TexelMap& map, const LightmapLayout& layout,
                  std::array<std::uint32_t, 2> seam, std::uint32_t use,
                  std::vector<Stitch>& stitches) {
  const auto [side, twin] = seam;
  if (layout.place_of({side / 3, use}).scale == 0 || layout.place_of({twin / 3, use}).scale == 0)
    return;
  const auto end = [&](std::uint32_t of, std::uint32_t which) {
    return layout.in_texels({of / 3, use}).at((of + which) % 3);
  };
  const std::array ends = {end(side, 0), end(side, 1), end(twin, 1), end(twin, 0)};
  const double longest = most_of(most_of(absolute(ends[1] - ends[0]), absolute(ends[3] - ends[2])));
  if (4 * longest < fraction_of(mixed_bits(side + mixed_bits(use)))) return;
  const int count = 1 + static_cast<int>(2 * longest);
  for (int i = 0; i < count; ++i) {
    const double t = (i + 0.5) / count;
    const Stitch stitch = {BilinearTaps(ends[0] * (1 - t) + ends[1] * t, map),
                           BilinearTaps(ends[2] * (1 - t) + ends[3] * t, map)};
    const int a = stitch[0].main_texel(map);
    const int b = stitch[1].main_texel(map);
    // A wall may stand on the seam.
    if (a >= 0 && b >= 0 && map.link_between(a, b) == TexelSite::Link::open)
      stitches.push_back(stitch);
  }
}

/// The mean of the neighbours that are `known`. A covered texel leaves out those that would leak.
template <typename Known>
LitTexel from_neighbours(const TexelMap& map, int texel, std::span<const LitTexel> texels,
                         Known known) {
  float limit = HUGE_VALF;
  map.for_neighbours(texel, [&](int next) {
    if (known(next) && map[texel].state == SiteState::covered)
      limit = std::min(limit, leak_ratio * luminance(texels[next].light));
  });
  LitTexel sum;
  float count = 0;
  map.for_neighbours(texel, [&](int next) {
    if (!known(next) || luminance(texels[next].light) > limit) return;
    // Those that share a side are nearer, and follow a gradient along the island's edge.
    const float weight =
        next % map.width() == texel % map.width() || next / map.width() == texel / map.width() ? 4
                                                                                               : 1;
    sum = sum + texels[next] * weight;
    count += weight;
  });
  return count > 0 ? sum * (1 / count) : sum;
}

/// Fills ring after ring outwards from the known texels, as far as `may_cross` lets it.
template <typename MayCross>
void flood_light(const TexelMap& map, std::vector<bool>& known, std::span<LitTexel> texels,
                 MayCross may_cross) {
  std::vector<int> ring;
  for (int texel = 0; texel < map.count(); ++texel) {
    if (known[texel]) ring.push_back(texel);
  }
  std::vector<bool> reached = known;
  while (!ring.empty()) {
    std::vector<int> next_ring;
    for (const int texel : ring) {
      map.for_neighbours(texel, [&](int next) {
        if (reached[next] || !may_cross(texel, next)) return;
        reached[next] = true;
        next_ring.push_back(next);
      });
    }
    ring = std::move(next_ring);
    for (const int texel : ring) {
      texels[texel] = from_neighbours(
          map, texel, texels, [&](int next) { return known[next] && may_cross(next, texel); });
    }
    for (const int texel : ring) known[texel] = true;
  }
}

/// Gives each open texel the light of the texel that `source_of` names, all at once.
void copy_light(const TexelMap& map, std::span<LitTexel> texels, const Context& context,
                const auto& source_of) {
  std::vector<std::vector<std::pair<int, LitTexel>>> changes(map.height());
  parallel_texels(context, map.width(), map.height(), [&](int x, int y) {
    const int texel = y * map.width() + x;
    const int source = map[texel].state == SiteState::open ? source_of(texel) : texel;
    if (source != texel) changes[y].emplace_back(texel, texels[source]);
  });
  for (const auto& row : changes) {
    for (const auto& [texel, light] : row) texels[texel] = light;
  }
}

bool are_walled_apart(const TexelMap& map, const LightmapLayout& layout, int a, int b) {
  // Round a corner, the surface itself is in the way.
  return layout.owners[a] == layout.owners[b] &&
         dot(to_vec3(map[a].normal), to_vec3(map[b].normal)) >= 0.95 &&
         map.link_between(a, b) == TexelSite::Link::walled;
}

}  // namespace

void light_backs_of_walls(const TexelMap& map, const LevelGeometry& geometry,
                          const HiddenSides& hidden, const LightmapLayout& layout,
                          std::span<LitTexel> texels, const Context& context) {
  const auto sees_hidden_side = [&](int from, int to) {
    const Float4 start = load4(map[from].position.data());
    const Float4 step = to_float4(to_vec3(map[to].position) - to_vec3(map[from].position));
    const std::optional<LevelGeometry::Hit> hit = geometry.trace(start, step, 1);
    return hit && hidden(*hit);
  };
  copy_light(map, texels, context, [&](int texel) {
    int brightest = texel;
    map.for_neighbours(texel, [&](int next) {
      if (luminance(texels[next].light) > 1.5F * luminance(texels[brightest].light) &&
          are_walled_apart(map, layout, texel, next) && sees_hidden_side(texel, next) &&
          !sees_hidden_side(next, texel))
        brightest = next;
    });
    return brightest;
  });
}

void stop_leaks(const TexelMap& map, const LevelGeometry& geometry, const LightmapLayout& layout,
                std::span<LitTexel> texels, const Context& context) {
  const auto is_high = [&](int from, int to) {
    const Vec3 start = to_vec3(map[from].position);
    const Vec3 rise = to_vec3(map[from].normal) * (least_wall_texels * map[from].size);
    return geometry.is_blocked(to_float4(start), to_float4(rise), 1) ||
           geometry.is_blocked(to_float4(start + rise),
                               to_float4(to_vec3(map[to].position) - start), 1);
  };
  copy_light(map, texels, context, [&](int texel) {
    int darkest = texel;
    float limit = luminance(texels[texel].light) / leak_ratio;
    map.for_neighbours(texel, [&](int next) {
      if (!(luminance(texels[next].light) < limit) || !are_walled_apart(map, layout, texel, next) ||
          !is_high(texel, next))
        return;
      darkest = next;
      limit = luminance(texels[next].light);
    });
    return darkest;
  });
}

void fill_padding(const TexelMap& map, const LightmapLayout& layout, std::span<LitTexel> texels) {
  const std::vector<std::uint32_t>& owners = layout.owners;
  std::vector<bool> known(map.count());
  for (int texel = 0; texel < map.count(); ++texel) {
    known[texel] = map[texel].state != SiteState::empty;
    if (map[texel].state != SiteState::covered) continue;
    const auto is_source = [&](int next) {
      return map[next].state == SiteState::open && owners[next] == owners[texel];
    };
    bool on_rim = false;
    map.for_neighbours(texel, [&](int next) { on_rim |= is_source(next) && !map[next].on_rim; });
    if (on_rim) texels[texel] = from_neighbours(map, texel, texels, is_source);
  }
  flood_light(map, known, texels, [&](int from, int to) { return owners[from] == owners[to]; });
  flood_light(map, known, texels, [](int, int) { return true; });
}

// Each stitch is met by the least change of its texels, and that is repeated: Kaczmarz's method.
void stitch_seams(const TexelMap& map, const Model& model, const LightmapLayout& layout,
                  std::span<LitTexel> texels) {
  std::vector<Stitch> stitches;
  for (const std::array<std::uint32_t, 2> seam : layout.seams) {
    const std::size_t uses = model.parts[layout.surface.triangles[seam[0] / 3].part].uses.size();
    for (std::uint32_t use = 0; use < uses; ++use) add_stitches(map, layout, seam, use, stitches);
  }
  for (int round = 0; round < stitching_rounds; ++round) {
    // Steps shrink, so that where no answer meets all stitches they end on a compromise.
    const float step = 1 - static_cast<float>(round) / stitching_rounds;
    for (const Stitch& stitch : stitches) {
      const auto visit = [&](auto use) {
        for (int i = 0; i < 8; ++i) {
          const int texel = stitch[i / 4].texels[i % 4];
          const float weight = stitch[i / 4].weights[i % 4] * (i < 4 ? 1.0F : -1.0F);
          use(texels[texel], weight,
              weight * (map[texel].state == SiteState::empty ? padding_compliance : 1));
        }
      };
      LitTexel gap;
      float stiffness = 0;
      visit([&](const LitTexel& texel, float weight, float give) {
        gap = gap + texel * weight;
        stiffness += weight * give;
      });
      visit([&](LitTexel& texel, float /*weight*/, float give) {
        texel = texel - gap * (step * give / stiffness);
        texel.light = max4(texel.light, Float4{});
      });
    }
  }
}

}  // namespace pbrbake
