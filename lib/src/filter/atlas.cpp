// The places are those that three.js's cube_uv_reflection_fragment and PlayCanvas's envAtlas chunk
// read. Each tile has a border that continues it, so that bilinear filtering shows no seam.

#include "filter/atlas.h"

#include "core/report.h"
#include "filter/prefilter_for_layout.h"
#include "filter/ramp.h"
#include "pbrbake/irradiance.h"
#include "sphere/adjustment.h"
#include "sphere/cube_sampler.h"
#include "sphere/layout.h"
#include "sphere/resample.h"

namespace pbrbake {
namespace {

constexpr int least_cubeuv_face = 16;
/// So many levels have that size.
constexpr int least_cubeuv_faces = 7;

int cubeuv_levels(int size) {
  return full_level_count(size / least_cubeuv_face) - 1 + least_cubeuv_faces;
}

std::array<int, 2> cubeuv_size(int size, int level) {
  const int side = std::max(size >> level, least_cubeuv_face);
  return {side, side};
}

Image bake_cubeuv(const Environment& source, const PrefilterOptions& options,
                  const std::vector<LevelGloss>& gloss, const Context& context) {
  const Mat3 turn = source_from_result(options.adjustment) * Mat3{.x = {-1, 0, 0}};
  std::vector<Image> cubes(gloss.size());
  std::vector<LevelJob> jobs;
  for (int level = 0; level < std::ssize(gloss); ++level) {
    const int side = cubeuv_size(options.size, level)[0];
    if (const std::optional<Kernel> kernel = kernel_for(options.recipe.lobe, gloss[level])) {
      LevelGrid grid(Shape::cube, side);
      for (double& centre : grid.centres) centre *= side / (side - 2.0);
      cubes[level] = grid.blank_image();
      jobs.push_back({*kernel, grid, &cubes[level]});
    } else {
      const ResampleTarget inside{Shape::cube, side - 2, side - 2, Edge::none, turn};
      cubes[level] =
          bordered_faces(Cubemap(resample(source.shape(), source.image(), inside, context)));
    }
  }
  fill_levels(source, turn, jobs, {}, options.exact, context);

  Image atlas(3 * std::max(options.size, least_cubeuv_faces * least_cubeuv_face), 4 * options.size);
  for (int level = 0; level < std::ssize(cubes); ++level) {
    const int side = cubes[level].width();
    const int left =
        3 * side * std::max(0, level + least_cubeuv_faces - cubeuv_levels(options.size));
    // The positive faces are in one row and the negative ones in the next, all turned by 180°.
    for (int face = 0; face < face_count; ++face) {
      copy_texels(cubes[level], atlas,
                  {0, face * side, left + face / 2 * side,
                   4 * (options.size - side) + face % 2 * side, side, side, true});
    }
  }
  return atlas;
}

/// At this size, borders are one texel wide. They grow with the picture.
constexpr int usual_playcanvas_size = 512;
constexpr int playcanvas_mirror_mips = 6;

std::array<int, 2> playcanvas_size(int size, int level) {
  return {size >> level, size >> (level + 1)};
}

/// Adds a border that goes on round the seam and over the poles.
Image bordered_panorama(const Image& inside, int border) {
  const int width = inside.width();
  const int height = inside.height();
  Image tile(width + 2 * border, height + 2 * border);
  for (int y = -border; y < height + border; ++y) {
    const int row = y < 0 ? -1 - y : std::min(y, 2 * height - 1 - y);
    for (int x = -border; x < width + border; ++x) {
      std::copy_n(inside.texel((x + width + (row == y ? 0 : width / 2)) % width, row), 3,
                  tile.texel(x + border, y + border));
    }
  }
  return tile;
}

Image bake_playcanvas(const Environment& source, const PrefilterOptions& options,
                      const std::vector<LevelGloss>& gloss, const Context& context) {
  const int size = options.size;
  const int border = size / usual_playcanvas_size;
  const Mat3 turn = source_from_result(options.adjustment);
  struct Place {
    int x;
    int y;
    int width;
    std::optional<Kernel> kernel{};
  };
  std::vector<Place> places;
  for (int level = 0; level < std::ssize(gloss); ++level) {
    const int width = size >> level;
    places.push_back({0, size - width, width, kernel_for(options.recipe.lobe, gloss[level])});
    if (level > 0 && level < playcanvas_mirror_mips)
      places.push_back({size - width, size - width, width, places.front().kernel});
  }
  const Recipe diffuse = diffuse_cube_options().recipe;
  places.push_back(
      {size / 4, 3 * size / 4, size / 8, kernel_for(diffuse.lobe, level_gloss(diffuse, 1, 1)[0])});

  std::vector<Image> tiles(places.size());
  std::vector<LevelJob> jobs;
  for (std::size_t i = 0; i < places.size(); ++i) {
    const auto& [left, top, width, kernel] = places[i];
    const ResampleTarget inside{Shape::panorama, width - 2 * border, width / 2 - 2 * border,
                                Edge::none, turn};
    if (!kernel) {
      tiles[i] = resample(source.shape(), source.image(), inside, context);
      continue;
    }
    tiles[i] = Image(inside.width, inside.height);
    jobs.push_back({*kernel, LevelGrid(Shape::cube, width / 4), &tiles[i],
                    [grid = Grid(Shape::panorama, tiles[i])](int x, int y) {
                      return grid.direction(0, grid.column(x + 0.5), grid.row(y + 0.5));
                    }});
  }
  fill_levels(source, turn, jobs, {}, options.exact, context);

  Image atlas(size, size);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const Image tile = bordered_panorama(tiles[i], border);
    copy_texels(tile, atlas, {0, 0, places[i].x, places[i].y, tile.width(), tile.height()});
  }
  return atlas;
}

}  // namespace

constexpr Atlas cubeuv_atlas = {least_cubeuv_face, cubeuv_levels, cubeuv_size, bake_cubeuv};
constexpr Atlas playcanvas_atlas = {usual_playcanvas_size, [](int) { return 7; }, playcanvas_size,
                                    bake_playcanvas};

Image bake_atlas(const Atlas& atlas, const Environment& source, const PrefilterOptions& options,
                 const Context& context) {
  check_prefilter_options(options);
  if (options.size < atlas.least_size)
    fail("--size is {}, but this atlas needs {} or more", options.size, atlas.least_size);
  const int levels = atlas.level_count(options.size);
  if (options.levels != 0 && options.levels != levels)
    fail("--levels is {}, but an atlas of this size always has {}", options.levels, levels);
  if (options.recipe.edge != Edge::none) fail("an atlas has borders, so it takes no --edge");
  Image picture =
      atlas.bake(source, options, gloss_of_levels(options.recipe, options.size, levels), context);
  expose(picture, options.adjustment.exposure_stops);
  return picture;
}

}  // namespace pbrbake
