#include <webp/decode.h>
#include <webp/demux.h>

#include <algorithm>
#include <memory>

#include "io/formats/module_interface.h"

PBRBAKE_ENTRY_POINT pbrbake::WebpRead pbrbake_webp_read_1;

bool pbrbake_webp_read_1(std::span<const std::uint8_t> content,
                         const pbrbake::AllocateBytes& allocate) {
  WebPBitstreamFeatures features{};
  if (WebPGetFeatures(content.data(), content.size(), &features) != VP8_STATUS_OK) return false;
  const int channels = features.has_alpha != 0 || features.has_animation != 0 ? 4 : 3;
  std::uint8_t* texels = allocate(features.width, features.height, channels);
  const int row = features.width * channels;
  const std::size_t size = std::size_t{1} * row * features.height;
  if (features.has_animation == 0) {
    const auto decode = channels == 4 ? WebPDecodeRGBAInto : WebPDecodeRGBInto;
    return decode(content.data(), content.size(), texels, size, row) != nullptr;
  }
  const WebPData data{content.data(), content.size()};
  const std::unique_ptr<WebPAnimDecoder, void (*)(WebPAnimDecoder*)> frames(
      WebPAnimDecoderNew(&data, nullptr), WebPAnimDecoderDelete);
  std::uint8_t* first = nullptr;
  int milliseconds = 0;
  if (!frames || WebPAnimDecoderGetNext(frames.get(), &first, &milliseconds) == 0) return false;
  std::copy_n(first, size, texels);
  return true;
}
