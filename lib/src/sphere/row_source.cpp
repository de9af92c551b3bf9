#include "sphere/row_source.h"

#include <algorithm>
#include <map>

namespace pbrbake {

std::vector<const float*> rows_of(const Image& image) {
  std::vector<const float*> rows(image.height());
  for (int y = 0; y < image.height(); ++y) rows[y] = image.texel(0, y);
  return rows;
}

RowSource::RowSource(const Environment& whole)
    : grid_(whole.shape(), whole.image()), whole_(&whole, [](const Environment*) {}) {}

RowSource::RowSource(Environment&& whole)
    : grid_(whole.shape(), whole.image()),
      whole_(std::make_shared<Environment>(std::move(whole))) {}

RowSource::RowSource(int width, int height, int band_rows, ReadBand read)
    : grid_(Shape::panorama, width, height), band_rows_(band_rows), read_(std::move(read)) {}

Environment RowSource::read_whole(const Context& context) const {
  Image image(grid_.width(), grid_.height());
  const RowWork copy{[&](const RowWindow& window, const Context&) {
    for (int y = window.first; y < window.end; ++y)
      std::copy_n(window.rows[y], 3 * image.width(), image.texel(0, y));
  }};
  feed({&copy, 1}, context);
  return {Shape::panorama, std::move(image)};
}

void RowSource::feed(std::span<const RowWork> work, const Context& context) const {
  if (whole_) {
    const std::vector<const float*> rows = rows_of(whole_->image());
    for (const RowWork& one : work) one.take({rows, 0, static_cast<int>(rows.size())}, context);
    return;
  }
  Context within = context;
  within.on_progress = nullptr;
  const int height = grid_.height();
  int margin = 0;
  for (const RowWork& one : work) margin = std::max(margin, one.margin);
  std::vector<const float*> rows(height);
  std::map<int, Image> bands;  // By their first row.
  for (int first = 0; first < height; first += band_rows_) {
    const int end = std::min(height, first + band_rows_);
    const auto wants = [&](const RowWork& one) { return !one.wants || one.wants(first, end); };
    if (std::ranges::none_of(work, wants)) continue;
    const int top = std::max(0, first - margin) / band_rows_ * band_rows_;
    bands.erase(bands.begin(), bands.lower_bound(top));
    for (int y = top; y < std::min(height, end + margin); y += band_rows_) {
      if (bands.contains(y)) continue;
      const Image& band = bands[y] = read_(y, std::min(height, y + band_rows_));
      std::ranges::copy(rows_of(band), &rows[y]);
    }
    for (const RowWork& one : work) one.take({rows, first, end}, within);
    if (context.on_progress) context.on_progress("reading", 1.0 * end / height);
  }
}

}  // namespace pbrbake
