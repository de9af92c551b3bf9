#include "lint/pictures.h"

#include "codec/packed_texels.h"
#include "io/formats/formats.h"

namespace pbrbake {
namespace {

constexpr int histogram_bins = 64;

/// As an artist sees it.
std::array<std::uint8_t, 4> shown(const MapView& view, Float4 value) {
  return std::bit_cast<std::array<std::uint8_t, 4>>(
      rgba8_from_float(value, is_colour(view.role())));
}

Size preview_size(const MapView& view) {
  const auto [width, height] = view.size();
  const double scale = std::min(1.0, 1.0 * preview_side / std::max(width, height));
  return {std::max(1, static_cast<int>(width * scale)),
          std::max(1, static_cast<int>(height * scale))};
}

/// The commonest mark under each texel, if one in 24 has any: a few specks should not look like a
/// field, nor an error that is spread evenly vanish.
Plane shrink_marks(const Plane& marks, Size size) {
  if (marks.size().texels() <= size.texels()) return marks.resized(size);
  std::vector<std::array<int, mark_colours.size()>> counts(size.texels());
  for (int y = 0; y < marks.size().height; ++y) {
    auto* row =
        &counts[static_cast<std::size_t>(nearest_index(y, marks.size().height, size.height)) *
                size.width];
    for (int x = 0; x < marks.size().width; ++x)
      ++row[nearest_index(x, marks.size().width, size.width)][marks.row(y)[x]];
  }
  const Plane small(size);
  std::ranges::transform(counts, small.all().begin(), [](auto count) {
    count[0] /= 24;
    return static_cast<std::uint8_t>(std::ranges::max_element(count) - count.begin());
  });
  return small;
}

}  // namespace

Plane marks_of(const MapView& view, const std::vector<const Verdict*>& verdicts) {
  const Plane marks(view.size());
  for (const Verdict* verdict : verdicts) {
    const Plane faults = verdict->faults().resized(view.size());
    std::ranges::transform(faults.all(), marks.all(), marks.all().begin(),
                           [&](std::uint8_t fault, std::uint8_t mark) {
                             return fault != 0 ? static_cast<std::uint8_t>(verdict->mark) : mark;
                           });
  }
  return marks;
}

Raster overlay(const MapView& view, const Plane& marks) {
  const Size size = marks.size();
  const Raster raster = blank_raster(size.width, size.height, 3);
  auto* to = static_cast<std::uint8_t*>(raster.memory.get());
  std::vector<Float4> values(size.width);
  for (int y = 0; y < size.height; ++y) {
    view.read(size, y, values.data());
    for (int x = 0; x < size.width; ++x, to += 3) {
      std::fill_n(to, 3,
                  static_cast<std::uint8_t>(128 + shown(view, splat(luminance(values[x])))[0] / 2));
      if (const std::uint8_t mark = marks.row(y)[x]; mark != 0)
        std::ranges::copy(mark_colours.at(mark), to);
    }
  }
  return raster;
}

MapPreview::Overlay small_overlay(const Verdict& verdict) {
  const MapView& view = *verdict.view;
  const Plane marks = shrink_marks(marks_of(view, {&verdict}), preview_size(view));
  return {verdict.mark, png_from_raster(overlay(view, marks))};
}

MapPreview preview_of(const MapView& view, const Plane& used) {
  const auto [width, height] = view.size();
  const Size size = preview_size(view);
  MapPreview preview{
      .width = width, .height = height, .histogram = std::vector<float>(histogram_bins)};
  const Raster picture = blank_raster(size.width, size.height, 3);
  auto* to = static_cast<std::uint8_t*>(picture.memory.get());
  // Each texel of the preview is the mean of 4×4 samples.
  const Size fine = {4 * size.width, 4 * size.height};
  std::vector<Float4> values(fine.width);
  float counted = 0;
  for (int y = 0; y < size.height; ++y) {
    std::vector<Float4> means(size.width);
    for (int row = 4 * y; row < 4 * y + 4; ++row) {
      view.read(fine, row, values.data());
      for (int x = 0; x < fine.width; ++x) means[x / 4] += saturate(values[x]) / 16;
    }
    for (int x = 0; x < size.width; ++x, to += 3) {
      std::copy_n(shown(view, means[x]).begin(), 3, to);
      if (used.at(fine, 4 * x + 2, 4 * y + 3) == 0) continue;
      ++preview
            .histogram[shown(view, splat(luminance(values[4 * x + 2])))[0] * histogram_bins / 256];
      ++counted;
    }
  }
  for (float& share : preview.histogram) share /= std::max(counted, 1.0F);
  preview.picture = jpeg_from_raster(picture, 85);
  return preview;
}

}  // namespace pbrbake
