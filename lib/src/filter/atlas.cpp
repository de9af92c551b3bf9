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

std::vector<TexelSpace> cubeuv_tiles(int size) {
  std::vector<TexelSpace> tiles(cubeuv_levels(size));
  for (int level = 0; level < std::ssize(tiles); ++level) {
    const int side = cubeuv_size(size, level)[0];
    const int left = 3 * side * std::max(0, level + least_cubeuv_faces - cubeuv_levels(size));
    // The positive faces are in one row and the negative ones in the next.
    for (int face = 0; face < face_count; ++face) {
      tiles[level].push_back({TexelPatch::Kind::face, left + face / 2 * side,
                              4 * (size - side) + face % 2 * side, side, side, face, 1, true});
    }
  }
  return tiles;
}

Image bake_cubeuv(const RowSource& source, const PrefilterOptions& options,
                  const std::vector<LevelGloss>& gloss, const Context& context) {
  const Mat3 turn = source_from_result(options.adjustment) * Mat3{.x = {-1, 0, 0}};
  std::vector<Image> cubes(gloss.size());
  std::vector<LevelJob> jobs;
  std::vector<RowWork> mirrors;
  for (int level = 0; level < std::ssize(gloss); ++level) {
    const int side = cubeuv_size(options.size, level)[0];
    if (const std::optional<Kernel> kernel = kernel_for(options.recipe.lobe, gloss[level])) {
      LevelGrid grid(Shape::cube, side);
      for (double& centre : grid.centres) centre *= side / (side - 2.0);
      cubes[level] = grid.blank_image();
      jobs.push_back({*kernel, grid, &cubes[level]});
    } else {
      const ResampleTarget inside{Shape::cube, side - 2, side - 2, Edge::none, turn};
      cubes[level] = Image(inside.width, face_count * inside.height);
      mirrors.push_back(resampling(source, inside, cubes[level]));
    }
  }
  fill_levels(source, turn, jobs, std::move(mirrors), options.exact, context);
  for (int level = 0; level < std::ssize(gloss); ++level) {
    if (!kernel_for(options.recipe.lobe, gloss[level]))
      cubes[level] = bordered_faces(Cubemap(std::move(cubes[level])));
  }

  Image atlas(3 * std::max(options.size, least_cubeuv_faces * least_cubeuv_face), 4 * options.size);
  const std::vector<TexelSpace> tiles = cubeuv_tiles(options.size);
  for (std::size_t level = 0; level < cubes.size(); ++level) {
    for (const TexelPatch& to : tiles[level]) {
      copy_texels(cubes[level], atlas,
                  {0, to.face * to.height, to.left, to.top, to.width, to.height, to.turned});
    }
  }
  return atlas;
}

/// At this size, borders are one texel wide. They grow with the picture.
constexpr int usual_playcanvas_size = 512;
constexpr int playcanvas_levels = 7;
constexpr int playcanvas_mirror_mips = 6;

std::array<int, 2> playcanvas_size(int size, int level) {
  return {size >> level, size >> (level + 1)};
}

/// The levels, then the mips of the first from 1 on, and last the diffuse light.
std::vector<TexelSpace> playcanvas_tiles(int size) {
  std::vector<TexelSpace> tiles;
  const auto add = [&](int left, int top, int width) {
    tiles.push_back({{TexelPatch::Kind::panorama, left, top, width, width / 2, 0,
                      size / usual_playcanvas_size}});
  };
  for (int level = 0; level < playcanvas_levels; ++level)
    add(0, size - (size >> level), size >> level);
  for (int mip = 1; mip < playcanvas_mirror_mips; ++mip)
    add(size - (size >> mip), size - (size >> mip), size >> mip);
  add(size / 4, 3 * size / 4, size / 8);
  return tiles;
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

Image bake_playcanvas(const RowSource& source, const PrefilterOptions& options,
                      const std::vector<LevelGloss>& gloss, const Context& context) {
  const int size = options.size;
  const int border = size / usual_playcanvas_size;
  const Mat3 turn = source_from_result(options.adjustment);
  const std::vector<TexelSpace> places = playcanvas_tiles(size);
  const Recipe diffuse = diffuse_cube_options().recipe;
  std::vector<Image> tiles(places.size());
  std::vector<LevelJob> jobs;
  std::vector<RowWork> mirrors;
  for (std::size_t i = 0; i < places.size(); ++i) {
    const int width = places[i][0].width;
    const std::optional<Kernel> kernel =
        i + 1 == places.size() ? kernel_for(diffuse.lobe, level_gloss(diffuse, 1, 1)[0])
                               : kernel_for(options.recipe.lobe, gloss[i < gloss.size() ? i : 0]);
    const ResampleTarget inside{Shape::panorama, width - 2 * border, width / 2 - 2 * border,
                                Edge::none, turn};
    if (source.whole() == nullptr && !is_aligned(source.shape(), inside))
      return bake_playcanvas(source.read_whole(context), options, gloss, context);
    tiles[i] = Image(inside.width, inside.height);
    if (!kernel) {
      mirrors.push_back(resampling(source, inside, tiles[i]));
      continue;
    }
    jobs.push_back({*kernel, LevelGrid(Shape::cube, width / 4), &tiles[i],
                    [grid = Grid(Shape::panorama, tiles[i])](int x, int y) {
                      return grid.direction(0, grid.column(x + 0.5), grid.row(y + 0.5));
                    }});
  }
  fill_levels(source, turn, jobs, std::move(mirrors), options.exact, context);

  Image atlas(size, size);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const Image tile = bordered_panorama(tiles[i], border);
    copy_texels(tile, atlas,
                {0, 0, places[i][0].left, places[i][0].top, tile.width(), tile.height()});
  }
  return atlas;
}

}  // namespace

constexpr Atlas cubeuv_atlas = {least_cubeuv_face, cubeuv_levels, cubeuv_size, bake_cubeuv,
                                cubeuv_tiles};
constexpr Atlas playcanvas_atlas = {usual_playcanvas_size, [](int) { return playcanvas_levels; },
                                    playcanvas_size, bake_playcanvas, playcanvas_tiles};

Image bake_atlas(const Atlas& atlas, const RowSource& source, const PrefilterOptions& options,
                 const Context& context) {
  check_prefilter_options(options);
  if (options.size < atlas.least_size) {
    fail(Fault::bad_option, "<size> is {}, but this atlas needs {} or more", options.size,
         atlas.least_size);
  }
  const int levels = atlas.level_count(options.size);
  if (options.levels != 0 && options.levels != levels) {
    fail(Fault::bad_option, "<levels> is {}, but an atlas of this size always has {}",
         options.levels, levels);
  }
  if (options.recipe.edge != Edge::none)
    fail(Fault::bad_option, "an atlas has borders, so it takes no <edge>");
  if (options.exact && source.whole() == nullptr)
    return bake_atlas(atlas, source.read_whole(context), options, context);
  Image picture =
      atlas.bake(source, options, gloss_of_levels(options.recipe, options.size, levels), context);
  expose(picture, options.adjustment.exposure_stops);
  return picture;
}

}  // namespace pbrbake
