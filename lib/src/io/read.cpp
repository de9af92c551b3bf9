#include "io/read.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "core/colour.h"
#include "core/parallel.h"
#include "core/report.h"
#include "io/formats.h"

namespace pbrbake {
namespace {

Decoded decode(const InputFile& file, const Context& context) {
  const std::string_view text = as_text(file.bytes());
  // An editor may have put a byte-order mark before the text header.
  if (text.starts_with("#?") || text.starts_with("\xEF\xBB\xBF#?")) return read_hdr(file, context);
  if (text.starts_with("\x89PNG")) return read_png(file, context);
  if (text.starts_with("\xFF\xD8")) return read_jpeg(file, context);
  if ((text.starts_with("PF") || text.starts_with("Pf")) && text.find_first_of(" \t\r\n") == 2) {
    return read_pfm(file, context);
  }
  if (text.starts_with("version https://git-lfs")) {
    fail("it is a Git LFS pointer, not an image. Run `git lfs pull` to fetch the real file.");
  }
  if (looks_like_tga(file.bytes())) return read_tga(file, context);
  if (text.starts_with("DDS ")) return read_dds(file, context);
  if (text.starts_with("\x76\x2F\x31\x01")) return read_exr(file, context);
  return read_with_oiio(file, 1, context);
}

/// Calls `change` on the colour channels of each texel of each level.
template <typename Change>
void for_each_colour(Decoded& decoded, const Context& context, Change change) {
  for (Image& image : decoded.levels) {
    parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
      const int channels = image.channels();
      const float* last = image.texel(0, end);
      for (float* texel = image.texel(0, first); texel < last; texel += channels) {
        change(std::span(texel, colour_channels(channels)));
      }
    });
  }
}

void repair(Decoded& decoded, const Context& context) {
  std::atomic<long long> nans = 0;
  std::atomic<long long> negatives = 0;
  std::atomic<long long> infinities = 0;
  for_each_colour(decoded, context, [&](std::span<float> colour) {
    bool sound = true;
    for (const float value : colour) sound &= value >= 0 && value <= FLT_MAX;
    if (sound) return;
    const auto count = [&](std::atomic<long long>& counter, auto test) {
      if (std::any_of(colour.begin(), colour.end(), test)) ++counter;
    };
    count(nans, [](float value) { return std::isnan(value); });
    count(negatives, [](float value) { return value < 0; });
    count(infinities, [](float value) { return value > FLT_MAX; });
    for (float& value : colour) {
      if (value > FLT_MAX) value = decoded.largest;
      if (!(value >= 0)) value = 0;
    }
  });
  const auto report = [&](long long count, std::string_view kind, float value) {
    if (count > 0)
      warn(context, "{} {} texel{} set to {:g}", count, kind, count == 1 ? "" : "s", value);
  };
  report(nans, "NaN", 0);
  report(negatives, "negative", 0);
  report(infinities, "infinite", decoded.largest);
}

void linearise(Decoded& decoded, const Context& context) {
  const int range = decoded.integer_range;
  std::vector<float> table(range > 1 ? range + 1 : 0);
  for (std::size_t code = 0; code < table.size(); ++code) {
    table[code] = static_cast<float>(srgb_decode(static_cast<double>(code) / range));
  }
  for_each_colour(decoded, context, [&](std::span<float> colour) {
    for (float& value : colour) {
      value = table.empty() ? static_cast<float>(std::min<double>(srgb_decode(value), FLT_MAX))
                            : table[std::lrint(value * static_cast<float>(range))];
    }
  });
}

}  // namespace

Decoded read_radiance(const std::filesystem::path& path, std::optional<Transfer> transfer,
                      const Context& context) {
  Context named = context;
  named.on_warning = [&](std::string_view message) {
    warn(context, "{}: {}", path.string(), message);
  };
  try {
    Decoded decoded = decode(InputFile(path), named);
    if (decoded.largest > 0) repair(decoded, named);
    if (transfer ? *transfer == Transfer::srgb : decoded.integer_range > 0)
      linearise(decoded, named);
    return decoded;
  } catch (const Error& error) {
    fail("cannot read {}: {}", path.string(), error.what());
  }
}

}  // namespace pbrbake
