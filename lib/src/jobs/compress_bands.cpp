// The first two levels are made and encoded a band at a time. Each band is filtered with a margin,
// so that its texels are those that the whole picture would give. The third level is small enough
// to gather, and the other mips come from that.

#include "jobs/compress_bands.h"

#include <numeric>

#include "filter/mips.h"
#include "filter/scaling.h"
#include "platform/files.h"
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

/// Some rows of a picture with their first mips, and the margins that those need.
struct PictureBand {
  int first;
  int height;
  int above;
  /// The picture's row for each of the texture's.
  std::vector<int> rows;
  Texture texture{};

  PictureBand(const Raster& picture, int first_row, const MipOptions& filtering)
      : first(first_row), height(std::min(rows_in_band, picture.height - first)) {
    const int margin = filtering.filter == MipFilter::box ? 4 : margin_rows;
    const bool wraps = filtering.border == Border::wrap;
    above = wraps ? margin : std::min(margin, first);
    rows.resize(above + height +
                (wraps ? margin : std::min(margin, picture.height - first - height)));
    std::iota(rows.begin(), rows.end(), first - above);
    for (int& row : rows) row = within_border(row, picture.height, filtering.border);
  }

  /// Without its margins.
  [[nodiscard]] Image inside(int level) const {
    return cropped(texture.levels[level], above >> level, height >> level);
  }
  /// Copies its last level into that of the whole picture.
  void give_last_level(Texture& rest, int picture_height) const {
    const Image last = inside(levels_in_bands);
    if (rest.levels.empty()) {
      rest.usage = texture.usage;
      rest.levels.emplace_back(last.width(), picture_height >> levels_in_bands, last.channels());
    }
    std::ranges::copy(last.values(), rest.levels[0].texel(0, first >> levels_in_bands));
  }
  /// The other way round.
  void take_last_level(const Image& whole) {
    Image& last = texture.levels.back();
    for (int y = 0; y < last.height(); ++y) {
      std::copy_n(whole.texel(0, rows[y << levels_in_bands] >> levels_in_bands),
                  last.width() * last.channels(), last.texel(0, y));
    }
  }
};

/// Gives back the memory of the rows that no band from `next` on reads.
void release_rows(const Raster& picture, int next) {
  constexpr std::size_t largest_page = 1 << 16;
  const std::size_t row_bytes = picture.row_values() << static_cast<int>(picture.depth);
  // The last band may wrap round to the first rows.
  const std::size_t start = margin_rows * row_bytes + largest_page;
  const std::size_t end = std::max(next - margin_rows, 0) * row_bytes;
  if (end > start + largest_page)
    release_pages({picture.data() + start, end - start - largest_page});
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
  const auto band_from = [&](int first) {
    PictureBand band(picture, first, filtering);
    band.texture = as_texture(rows_from(picture, band.rows));
    if (levels > 1) add_first_mips(band.texture, levels_in_bands + 1, filtering, context);
    return band;
  };
  Texture rest;
  // Holes take their colour from the smaller levels, so those are made in a round of their own.
  const bool fills_holes =
      levels > 1 && filtering.weigh_by_alpha == true && has_alpha(picture.channels);
  for (int first = 0; fills_holes && first < picture.height; first += rows_in_band)
    band_from(first).give_last_level(rest, picture.height);
  if (fills_holes) add_last_mips(rest, filtering, context);
  for (int first = 0; first < picture.height; first += rows_in_band) {
    PictureBand band = band_from(first);
    release_rows(picture, first + band.height);
    if (fills_holes) band.take_last_level(rest.levels[0]);
    if (!fills_holes && levels > levels_in_bands) band.give_last_level(rest, picture.height);
    if (levels > 1) finish_mip(band.texture, 1, filtering, context);
    band.texture.levels.resize(std::min(levels, levels_in_bands));
    for (int level = 0; level < std::ssize(band.texture.levels); ++level)
      band.texture.levels[level] = band.inside(level);
    writer.add(TextureView(band.texture));
    if (context.on_progress)
      context.on_progress("encoding", 1.0 * (first + band.height) / picture.height);
  }
  if (levels <= levels_in_bands) return;
  if (!fills_holes) add_last_mips(rest, filtering, context);
  rest.levels.resize(levels - levels_in_bands);
  writer.add(TextureView(rest), levels_in_bands);
}

}  // namespace pbrbake
