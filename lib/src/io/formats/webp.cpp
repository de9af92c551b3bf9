// WebP, through libwebp in a module. OpenImageIO's own reader multiplies colour by
// alpha, whatever it is asked.

#include "core/report.h"
#include "io/formats/formats.h"

namespace pbrbake {
namespace {

std::map<std::string_view, Bytes> webp_chunks(Bytes content) {
  std::map<std::string_view, Bytes> chunks;
  for (Bytes rest = content.subspan(12); rest.size() >= 8;) {
    const std::string_view type = as_text(take_bytes(rest, 4));
    const std::size_t size = take<std::uint32_t>(rest);
    chunks.emplace(type, rest.first(std::min(size, rest.size())));
    rest = rest.subspan(std::min(size + size % 2, rest.size()));
  }
  return chunks;
}

}  // namespace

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
  std::map<std::string_view, Bytes> chunks = webp_chunks(content);
  raster.lossy = chunks.contains("VP8 ");
  raster.tags = {.profile = std::string(as_text(chunks["ICCP"])),
                 .orientation = exif_orientation(chunks["EXIF"])};
  return raster;
}

}  // namespace pbrbake
