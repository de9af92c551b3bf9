#include "io/open_environment.h"

#include <algorithm>
#include <bit>

#include "core/parallel.h"
#include "core/report.h"
#include "io/container.h"
#include "io/linear.h"
#include "sphere/layout.h"

namespace pbrbake {
namespace {

constexpr int texels_in_band = 1 << 20;
// OpenEXR packs this many rows together, in its usual compressions.
constexpr int least_band_rows = 32;

/// Makes each band radiance, and gives the warnings that reading the whole would give, once.
class BandReader {
 public:
  BandReader(std::filesystem::path file, Bands bands, LoadOptions options, const Context& context)
      : file_(std::move(file)),
        bands_(std::move(bands)),
        options_{std::move(options)},
        named_(naming(file_, context)) {
    options_.layout = Layout::panorama;
    options_.keep_alpha = false;
  }

  Image operator()(int first, int end) {
    const Context silent = heard_by({}, named_);
    Decoded band = reading_file(file_, [&] { return bands_.read(first, end, silent); });
    const Mended mended = reading_file(file_, [&] {
      return make_linear(band, meaning_of(band, options_, silent), options_, silent).mended;
    });
    settle_channels(band.levels, options_, collecting(alpha_warnings_, silent));
    if (first == rows_seen_) {
      mended_ = {mended_.nans + mended.nans, mended_.negatives + mended.negatives,
                 mended_.infinities + mended.infinities,
                 mended_.outside_rec709 + mended.outside_rec709};
      rows_seen_ = end;
      if (end == bands_.height) warn_of(mended_, band.stored.largest, named_);
      if (end == bands_.height && !alpha_warnings_.empty()) warn(named_, alpha_warnings_.front());
    }
    return std::move(band.levels.front());
  }

 private:
  std::filesystem::path file_;
  Bands bands_;
  Wanted options_;
  Context named_;
  int rows_seen_ = 0;
  Mended mended_;
  std::vector<Diagnostic> alpha_warnings_;
};

/// Unset unless the file is a large panorama whose texels the options take as they are.
std::optional<Bands> open_panorama(const InputFile& input, const LoadOptions& options,
                                   long long least_texels, const Context& context) {
  if (options.layout.value_or(Layout::panorama) != Layout::panorama || options.transfer ||
      options.usage || options.salvage || options.alpha.value_or(Alpha::none) != Alpha::none)
    return std::nullopt;
  const Container* container = recognise_container(input.bytes());
  if (container == nullptr || container->open_bands == nullptr) return std::nullopt;
  const auto wanted = [&](int width, int height, bool panorama) {
    const bool detected = options.detect_layout && options.likely_usage != Usage::normal &&
                          (panorama || detect_layout(width, height) == Layout::panorama);
    return 1LL * width * height >= least_texels && (options.layout || detected);
  };
  return container->open_bands(input, options.layer, wanted, context);
}

}  // namespace

std::variant<RowSource, std::vector<Decoded>> open_or_decode(const Inputs& files,
                                                             const LoadOptions& options,
                                                             const Context& context,
                                                             long long least_texels) {
  if (files.size() != 1 || files[0].texture() != nullptr || options.layout == Layout::faces)
    return decode_all(files, options, context);
  static_cast<void>(worker_count(context));  // A bad count is no fault of the file.
  const InputFile file = reading_file(files[0], [&] { return InputFile(files[0], context); });
  // If the file is read whole after all, that gives these again.
  std::vector<Diagnostic> warnings;
  const Context noting = collecting(warnings, context);
  const std::optional<Bands> bands =
      reading_file(files[0], [&] { return open_panorama(file, options, least_texels, noting); });
  if (!bands) {
    std::vector<Decoded> whole;
    whole.push_back(decode(file, options, context));
    return whole;
  }
  for (const Diagnostic& warning : warnings) warn(naming(files[0], context), warning);
  const auto rows = static_cast<int>(std::bit_floor(
      static_cast<unsigned>(std::max(texels_in_band / bands->width, least_band_rows))));
  return RowSource(bands->width, bands->height, rows,
                   BandReader(files[0], *bands, options, context));
}

}  // namespace pbrbake
