// WebP, through libwebp in the OpenImageIO module. OpenImageIO's own reader multiplies colour by
// alpha, whatever it is asked.

#include "core/report.h"
#include "io/formats.h"

namespace pbrbake {

bool looks_like_webp(Bytes bytes) {
  const std::string_view text = as_text(bytes);
  return text.size() >= 12 && text.starts_with("RIFF") && text.substr(8, 4) == "WEBP";
}

Raster webp_raster(Bytes content, const Context& context) {
  Bytes header = content.subspan(4);
  if (take<std::uint32_t>(header) > header.size()) fail_cut_off();
  Raster raster;
  read_webp_with_module(content, [&](int width, int height, int channels) {
    check_dimensions(width, height, context);
    raster = blank_raster(width, height, channels);
    return raster.data();
  });
  raster.container = "webp";
  return raster;
}

}  // namespace pbrbake
