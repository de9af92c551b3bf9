// The first two levels are made and encoded a band at a time. Each band is filtered with a margin,
// so that its texels are those that the whole picture would give. The third level is small enough
// to gather, and the other mips come from that.

#include "jobs/compress_bands.h"

#include <numeric>

#include "filter/mips.h"
#include "filter/scaling.h"
#include "sphere/row_source.h"

namespace pbrbake {
namespace {

/// Half of this is a multiple of every block's height.
constexpr int rows_in_band = 240;
/// The widest filter reads 18 rows beyond a texel of level 2.
constexpr int margin_rows = 20;
constexpr int levels_in_bands = 2;
constexpr int rows_to_sample = 32;

Image cropped(const Image& image, int top, int height) {
  Image part(image.width(), height, image.channels());
  std::copy_n(image.texel(0, top), part.values().size(), part.values().begin());
  return part;
}

/// The first rows that are least opaque, that have colour, and that have blue.
template <typename Value>
std::array<int, 3> rows_with_uses(const Raster& picture, std::span<Value> values) {
  const std::size_t channels = picture.channels;
  std::array rows = {0, -1, -1};
  Value least = values[channels - 1];
  for (int y = 0; y < picture.height; ++y) {
    const std::span row = values.subspan(y * picture.row_values(), picture.row_values());
    for (std::size_t at = channels - 1; has_alpha(picture.channels) && at < row.size();
         at += channels) {
      if (row[at] < least) std::tie(least, rows[0]) = std::pair(row[at], y);
    }
    for (std::size_t at = 0; channels >= 3 && std::min(rows[1], rows[2]) < 0 && at < row.size();
         at += channels) {
      if (rows[1] < 0 && (row[at] != row[at + 1] || row[at] != row[at + 2])) rows[1] = y;
      if (rows[2] < 0 && row[at + 2] != 0) rows[2] = y;
    }
  }
  return {rows[0], std::max(rows[1], 0), std::max(rows[2], 0)};
}

}  // namespace

bool suits_bands(const Raster& picture) {
  return 1LL * picture.width * picture.height >= large_panorama_texels &&
         picture.height % (1 << levels_in_bands) == 0 && picture.height > 2 * rows_in_band &&
         picture.alpha != Alpha::premultiplied;
}

Raster rows_from(const Raster& picture, std::span<const int> rows) {
  const std::size_t row_bytes = picture.row_values() << static_cast<int>(picture.depth);
  Raster part = picture;
  part.height = static_cast<int>(rows.size());
  part.memory = blank_raster(part.width, part.height, part.channels, part.depth).memory;
  for (std::size_t i = 0; i < rows.size(); ++i)
    std::copy_n(picture.data() + rows[i] * row_bytes, row_bytes, part.data() + i * row_bytes);
  return part;
}

Raster telling_rows(const Raster& picture) {
  std::vector<int> rows;
  for (int y = rows_to_sample / 2; y < picture.height; y += rows_to_sample) rows.push_back(y);
  picture.visit([&](auto values) {
    std::ranges::copy(rows_with_uses(picture, values), std::back_inserter(rows));
  });
  return rows_from(picture, rows);
}

void add_in_bands(const Raster& picture, int levels, const MipOptions& filtering,
                  const std::function<Texture(const Raster& rows)>& as_texture, PartWriter& writer,
                  const Context& context) {
  const int margin = filtering.filter == MipFilter::box ? 4 : margin_rows;
  Texture rest;
  for (int first = 0; first < picture.height; first += rows_in_band) {
    const int height = std::min(rows_in_band, picture.height - first);
    const bool wraps = filtering.border == Border::wrap;
    const int above = wraps ? margin : std::min(margin, first);
    const int below = wraps ? margin : std::min(margin, picture.height - first - height);
    std::vector<int> rows(above + height + below);
    std::iota(rows.begin(), rows.end(), first - above);
    for (int& row : rows) row = within_border(row, picture.height, filtering.border);
    Texture band = as_texture(rows_from(picture, rows));
    add_first_mips(band, levels_in_bands + 1, filtering, context);
    for (int level = 0; level <= levels_in_bands; ++level)
      band.levels[level] = cropped(band.levels[level], above >> level, height >> level);
    const Image& last = band.levels.back();
    if (first == 0) {
      rest = {.usage = band.usage};
      rest.levels.emplace_back(last.width(), picture.height >> levels_in_bands, last.channels());
    }
    std::ranges::copy(last.values(), rest.levels[0].texel(0, first >> levels_in_bands));
    band.levels.resize(std::min(levels, levels_in_bands));
    writer.add(TextureView(band));
    if (context.on_progress)
      context.on_progress("encoding", 1.0 * (first + height) / picture.height);
  }
  if (levels <= levels_in_bands) return;
  add_last_mips(rest, filtering, context);
  rest.levels.resize(levels - levels_in_bands);
  writer.add(TextureView(rest), levels_in_bands);
}

}  // namespace pbrbake
