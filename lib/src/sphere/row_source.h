#pragma once

#include <functional>
#include <span>
#include <vector>

#include "pbrbake/context.h"
#include "sphere/grid.h"

namespace pbrbake {

/// From this size on, which is 200 MB of floats, a panorama is worth reading in bands.
inline constexpr long long large_panorama_texels = 1 << 24;

/// The rows that are to be worked on now.
struct RowWindow {
  /// Every row of the source has an entry, but only those in or near the window are valid.
  std::span<const float* const> rows;
  int first;
  int end;

  [[nodiscard]] bool is_whole() const { return first == 0 && end == std::ssize(rows); }
};

/// Work that is done on a source as its rows go by.
struct RowWork {
  std::function<void(const RowWindow& window, const Context& context)> take;
  /// How many rows it reads above and below a window.
  int margin = 0;
  /// If set, it says whether it needs a window. One that no work needs is skipped.
  std::function<bool(int first, int end)> wants{};
};

[[nodiscard]] std::vector<const float*> rows_of(const Image& image);

/// An environment that is in memory, or a panorama that is read a band of rows at a time.
class RowSource {
 public:
  /// Gives RGB rows. It may be asked for a band more than once.
  using ReadBand = std::function<Image(int first, int end)>;

  /// It refers to `whole`.
  RowSource(const Environment& whole);  // NOLINT(google-explicit-constructor)
  RowSource(Environment&& whole);       // NOLINT(google-explicit-constructor)
  RowSource(int width, int height, int band_rows, ReadBand read);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] Shape shape() const { return grid_.is_cube() ? Shape::cube : Shape::panorama; }
  [[nodiscard]] bool has_model_axes() const { return whole_ && whole_->has_model_axes(); }
  /// Null if it is read in bands.
  [[nodiscard]] const Environment* whole() const { return whole_.get(); }
  /// Joins all the bands of a source that is read in bands.
  [[nodiscard]] Environment read_whole(const Context& context) const;

  /// Shows each row to all of `work`, from the top down. A whole source is one window.
  void feed(std::span<const RowWork> work, const Context& context) const;

 private:
  Grid grid_;
  std::shared_ptr<const Environment> whole_;
  int band_rows_ = 0;
  ReadBand read_;
};

}  // namespace pbrbake
