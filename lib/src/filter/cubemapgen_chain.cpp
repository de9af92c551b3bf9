// ModifiedCubemapgen takes the source's texels as points, and lets an edge fix-up move them. Under
// a narrow lobe that shows, so those levels are summed point by point. Wide lobes go through the
// tree filter, on a source whose light has been moved likewise.

#include "filter/cubemapgen_chain.h"

#include <bit>

#include "core/maths.h"
#include "filter/tree_filter.h"
#include "pbrbake/irradiance.h"
#include "sphere/edges.h"
#include "sphere/grid.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

/// A lobe is wide from this many of the source's largest texels on.
constexpr double wide_lobe_texels = 4;
constexpr double least_weight = 1e-6;
constexpr double excluded_base_power = 100000;

/// The source with each texel's light shared among the four round its moved direction. Dividing by
/// what the same does to white undoes the uneven density.
struct MovedSource {
  Environment colour;
  /// Alpha in red, and white in green.
  Environment cover;
};

MovedSource moved_source(const Image& source, Edge edge) {
  const int size = source.width();
  const std::vector<double> centres = texel_centres(size, edge);
  std::vector<std::vector<double>> areas(size);
  for (int y = 0; y < size; ++y) areas[y] = Grid(Shape::cube, source).solid_angles(y);
  Cubemap colour(size);
  Cubemap cover(size);
  const auto add = [&](int face, int x, int y, Float4 value, double area) {
    CubeTexel to{face, std::clamp(x, 0, size - 1), std::clamp(y, 0, size - 1)};
    if ((to.x != x) != (to.y != y)) to = across_edge(to, x - to.x, y - to.y, size);
    const auto share = static_cast<float>(area / areas[to.y][to.x]);
    float* rgb = colour.texel(to.face, to.x, to.y);
    float* other = cover.texel(to.face, to.x, to.y);
    for (int c = 0; c < 3; ++c) rgb[c] += share * value[c];
    other[0] += share * value[3];
    other[1] += share;
  };
  for (int i = 0; i < size * size; ++i) {
    const Vec3 place = texel_place(i % size, i / size, centres, edge);
    const double x = (place.x + 1) * size / 2 - 0.5;
    const double y = (place.y + 1) * size / 2 - 0.5;
    for (int k = 0; k < 4 * face_count; ++k) {
      const int to_x = static_cast<int>(std::floor(x)) + k % 2;
      const int to_y = static_cast<int>(std::floor(y)) + k / 2 % 2;
      add(k / 4, to_x, to_y, load4(source.texel(i % size, k / 4 * size + i / size)),
          (1 - std::abs(to_x - x)) * (1 - std::abs(to_y - y)) * areas[i / size][i % size]);
    }
  }
  return {Environment(std::move(colour)), Environment(std::move(cover))};
}

/// `light(x, row)` gives the colour and the cover.
template <typename Light>
Image rgba_cube(int size, Light light) {
  Image result(size, face_count * size, 4);
  for (int y = 0; y < result.height(); ++y) {
    for (int x = 0; x < size; ++x) {
      const auto [colour, cover] = light(x, y);
      store3(colour / cover[1], result.texel(x, y));
      result.texel(x, y)[3] = cover[0] / cover[1];
    }
  }
  return result;
}

Image irradiance_level(const MovedSource& source, int size, Edge edge, const Context& context) {
  const HarmonicsOptions options{.count = 25, .never_negative = false};
  const Harmonics colour = irradiance_harmonics(source.colour, options, context);
  const Harmonics cover = irradiance_harmonics(source.cover, options, context);
  const std::vector<double> centres = texel_centres(size, edge);
  return rgba_cube(size, [&](int x, int row) {
    const Vec3 n = face_frames[row / size] * texel_place(x, row % size, centres, edge);
    const auto at = [&](const Harmonics& harmonics) {
      const auto [red, green, blue] = evaluate(harmonics, {n.x, n.y, n.z});
      return to_float4({red, green, blue});
    };
    return std::pair(at(colour), at(cover));
  });
}

struct WideLevel {
  Image* result;
  int size;
  double exponent;
};

void filter_wide_levels(const MovedSource& source, const std::vector<WideLevel>& levels, Edge edge,
                        const Context& context) {
  // A texel spans 1.45/size radians on average. As a patch it adds a twelfth of that squared to the
  // lobe's variance, and sharing it adds about an eighth, so the lobe is narrowed by as much.
  const double blur = maths::pow(1.45 / source.colour.image().width(), 2) *
                      (1.0 / 12 + (moves_texels(edge) ? 1.0 / 8 : 0));
  const auto filtered = [&](const Environment& environment) {
    std::vector<Image> cubes;
    std::vector<LevelJob> jobs;
    cubes.reserve(levels.size());
    jobs.reserve(levels.size());
    for (const WideLevel& level : levels) {
      const double exponent = level.exponent < 4 ? level.exponent : 1 / (1 / level.exponent - blur);
      const LevelGrid grid(Shape::cube, level.size, edge);
      jobs.push_back({{&cosine_family, exponent}, grid, &cubes.emplace_back(grid.blank_image())});
    }
    filter_with_tree(environment, {}, jobs, context);
    return cubes;
  };
  const std::vector<Image> colour = filtered(source.colour);
  const std::vector<Image> cover = filtered(source.cover);
  for (std::size_t i = 0; i < levels.size(); ++i) {
    *levels[i].result = rgba_cube(levels[i].size, [&](int x, int row) {
      return std::pair(load4(colour[i].texel(x, row)), load4(cover[i].texel(x, row)));
    });
  }
}

double exponent_of(const CubemapgenChain& chain, int size, int level) {
  if (level == 0 && chain.exclude_base) return excluded_base_power;
  double power =
      chain.power_drop.power * (chain.by_gloss ? 1 : maths::pow(chain.power_drop.drop, level));
  if (const int count = std::min(chain.gloss_levels, full_level_count(size));
      chain.by_gloss && count > 1) {
    power = maths::exp2(chain.gloss_scale * std::max(0.0, 1 - level / (count - 1.0)) +
                        chain.gloss_bias);
  }
  return kernel_for(chain.lobe, {.power = std::clamp(power, 1e-6, 1e7)})
      .value_or(Kernel{&cosine_family, 1})
      .sharpness;
}

ConeFilter cone_of(FilterTech tech, double half_angle, int source_size, double exponent = 1) {
  half_angle = std::clamp(half_angle, maths::atan(1.0 / source_size), pi / 2);
  return {half_angle, [=](double angle) {
            const double t = angle / half_angle;
            if (tech == FilterTech::disc) return 1.0;
            if (tech == FilterTech::cone) return 1 - t;
            return tech == FilterTech::angular_gaussian
                       ? maths::exp(-4.5 * t * t)
                       : maths::pow(std::max(maths::cos(angle), 0.0), exponent);
          }};
}

}  // namespace

std::vector<Image> filter_as_cubemapgen(const Image& source, const CubemapgenChain& chain,
                                        const Context& context) {
  const int size = chain.size == 0 ? source.width() : chain.size;
  const Edge edge = chain.edge_width == 0 ? Edge::none : chain.edge;
  // The mips of irradiance are those of the Cosine filter, which is the power 1.
  const bool by_power = chain.tech == FilterTech::cosine_power && !chain.irradiance;
  std::vector<Image> levels(chain.mips ? full_level_count(size) : 1);
  std::vector<WideLevel> wide;
  for (int level = 0; level < std::ssize(levels); ++level) {
    const int side = size >> level;
    const double exponent = exponent_of(chain, size, level);
    if (level == 0 && chain.irradiance) {
      levels[0] = irradiance_level(moved_source(source, edge), size, edge, context);
    } else if (!by_power) {
      const Image& from = level == 0 ? source : levels[level - 1];
      const double degrees =
          level == 0 ? chain.base_degrees
                     : chain.first_mip_degrees * maths::pow(chain.degrees_scale, level - 1);
      levels[level] = filter_points(
          from, side, cone_of(chain.tech, degrees * pi / 360, from.width()), edge, context);
    } else if (std::has_single_bit(static_cast<unsigned>(side)) &&
               Kernel{&cosine_family, exponent}.width() * source.width() >= 2 * wide_lobe_texels) {
      wide.push_back({&levels[level], side, exponent});
      continue;
    } else {
      const double reach = maths::acos(maths::pow(least_weight, 1 / exponent));
      levels[level] = filter_points(
          source, side, cone_of(chain.tech, reach, source.width(), exponent), edge, context);
    }
    join_faces(levels[level], edge, chain.edge_width);
  }
  if (!wide.empty()) filter_wide_levels(moved_source(source, edge), wide, edge, context);
  for (const WideLevel& level : wide) join_faces(*level.result, edge, chain.edge_width);
  return levels;
}

std::optional<Recipe> recipe_of(const CubemapgenChain& chain, int size, int levels) {
  const auto [power, drop] = chain.power_drop;
  const bool whole_gloss = levels > 1 && chain.gloss_levels >= levels && chain.gloss_scale >= 0 &&
                           chain.gloss_scale + chain.gloss_bias < 23;
  if (chain.tech != FilterTech::cosine_power || chain.irradiance ||
      !std::has_single_bit(static_cast<unsigned>(size)) ||
      !(chain.by_gloss ? whole_gloss : power > 0 && drop > 0 && drop <= 1)) {
    return std::nullopt;
  }
  Recipe recipe{.lobe = chain.lobe,
                .gloss_scale = chain.gloss_scale,
                .gloss_bias = chain.gloss_bias,
                .sharp_base = chain.exclude_base};
  if (!chain.by_gloss) recipe.power_drop = chain.power_drop;
  if (chain.edge_width > 0) recipe.edge = chain.edge;
  if (has_width(recipe.edge)) recipe.edge_width = chain.edge_width;
  return recipe;
}

}  // namespace pbrbake
