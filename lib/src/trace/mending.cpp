#include "trace/mending.h"

#include "core/parallel.h"
#include "shading/model.h"
#include "trace/smooth_edges.h"

namespace pbrbake {
namespace {

using SiteState = TexelSite::State;

/// A texel leaks if it has this many times the light of its neighbour across a wall.
constexpr float leak_ratio = 3;
constexpr int stitching_rounds = 16;
/// Padding gives way this much more readily than a texel that was traced.
constexpr float padding_compliance = 8;

/// The four texels that bilinear filtering reads at a place, and their weights.
struct BilinearTaps {
  std::array<int, 4> texels{};
  std::array<float, 4> weights{};

  BilinearTaps(float u, float v, int size) {
    const auto last = static_cast<float>(size - 1);
    const float x = std::clamp(u * static_cast<float>(size) - 0.5F, 0.0F, last);
    const float y = std::clamp(v * static_cast<float>(size) - 0.5F, 0.0F, last);
    const int left = std::min(static_cast<int>(x), size - 2);
    const int top = std::min(static_cast<int>(y), size - 2);
    for (int i = 0; i < 4; ++i) {
      const int row = top + i / 2;
      texels.at(i) = row * size + left + i % 2;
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

/// Points along a seam, half a texel apart.
void add_stitches(const TexelMap& map, const CornerUvs& uvs, std::uint32_t side, std::uint32_t twin,
                  std::vector<Stitch>& stitches) {
  const auto end = [&](std::uint32_t of, std::uint32_t which) {
    return uvs[of / 3].at((of + which) % 3);
  };
  const std::array ends = {end(side, 0), end(side, 1), end(twin, 1), end(twin, 0)};
  if (ends[0] == ends[2] && ends[1] == ends[3]) return;
  const float longest =
      std::max(std::abs(ends[1][0] - ends[0][0]), std::abs(ends[1][1] - ends[0][1]));
  const int count = 1 + static_cast<int>(2 * longest * static_cast<float>(map.size()));
  for (int i = 0; i < count; ++i) {
    const float t = (static_cast<float>(i) + 0.5F) / static_cast<float>(count);
    const auto taps = [&](int first) {
      const auto along = [&](int axis) {
        return ends.at(first).at(axis) * (1 - t) + ends.at(first + 1).at(axis) * t;
      };
      return BilinearTaps(along(0), along(1), map.size());
    };
    const Stitch stitch = {taps(0), taps(2)};
    const int a = stitch[0].main_texel(map);
    const int b = stitch[1].main_texel(map);
    // A wall may stand on the seam.
    if (a >= 0 && b >= 0 && map.link_between(a, b) == TexelSite::Link::open)
      stitches.push_back(stitch);
  }
}

/// The mean of the neighbours that are `known`. A hidden texel leaves out those that would leak.
template <typename Known>
LitTexel from_neighbours(const TexelMap& map, int texel, std::span<const LitTexel> texels,
                         Known known) {
  float limit = HUGE_VALF;
  map.for_neighbours(texel, [&](int next) {
    if (known(next) && map[texel].state == SiteState::hidden)
      limit = std::min(limit, leak_ratio * luminance(texels[next].light));
  });
  LitTexel sum;
  float count = 0;
  map.for_neighbours(texel, [&](int next) {
    if (!known(next) || luminance(texels[next].light) > limit) return;
    // Those that share a side are nearer, and follow a gradient along the island's edge.
    const float weight =
        next % map.size() == texel % map.size() || next / map.size() == texel / map.size() ? 4 : 1;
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

}  // namespace

void stop_leaks(const TexelMap& map, std::span<LitTexel> texels, const Context& context) {
  std::vector<std::vector<std::pair<int, LitTexel>>> changes(map.size());
  parallel_texels(context, map.size(), map.size(), [&](int x, int y) {
    const int texel = y * map.size() + x;
    if (map[texel].state != SiteState::open) return;
    int darkest = texel;
    float limit = luminance(texels[texel].light) / leak_ratio;
    map.for_neighbours(texel, [&](int next) {
      // Round a corner, the surface itself is in the way.
      if (!(luminance(texels[next].light) < limit) ||
          dot(to_vec3(map[texel].normal), to_vec3(map[next].normal)) < 0.95 ||
          map.link_between(texel, next) != TexelSite::Link::walled)
        return;
      darkest = next;
      limit = luminance(texels[next].light);
    });
    if (darkest != texel) changes[y].emplace_back(texel, texels[darkest]);
  });
  for (const auto& row : changes) {
    for (const auto& [texel, light] : row) texels[texel] = light;
  }
}

void fill_padding(const TexelMap& map, std::span<const AtlasPlace> places,
                  std::span<LitTexel> texels) {
  std::vector<std::uint32_t> owners(map.count());
  for (std::uint32_t i = 0; i < places.size(); ++i) {
    const auto [x, y, width, height] = places[i];
    for (int row = y; row < y + height; ++row)
      std::fill_n(&owners[row * map.size() + x], width, i + 1);
  }
  std::vector<bool> known(map.count());
  for (int texel = 0; texel < map.count(); ++texel)
    known[texel] = map[texel].state >= SiteState::doubtful;
  flood_light(map, known, texels, [&](int from, int to) { return owners[from] == owners[to]; });
  // An island that is hidden altogether stays black.
  for (int texel = 0; texel < map.count(); ++texel)
    known[texel] = known[texel] || owners[texel] > 0;
  flood_light(map, known, texels, [](int, int) { return true; });
}

// Each stitch is met by the least change of its texels, and that is repeated: Kaczmarz's method.
void stitch_seams(const TexelMap& map, const CornerUvs& uvs, std::span<const std::uint32_t> twins,
                  std::span<LitTexel> texels) {
  std::vector<Stitch> stitches;
  for (std::uint32_t side = 0; side < twins.size(); ++side) {
    if (twins[side] != no_twin && side < twins[side])
      add_stitches(map, uvs, side, twins[side], stitches);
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
