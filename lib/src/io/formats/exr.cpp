// OpenEXR through tinyexr for the plain files that it reads rightly, and else through the module.

#include <tinyexr.h>

#include <algorithm>
#include <cstring>

#include "codec/half.h"
#include "core/parallel.h"
#include "core/report.h"
#include "io/formats/exr_header.h"
#include "io/formats/formats.h"
#include "io/record.h"
#include "sphere/cube.h"
#include "sphere/layout.h"

namespace pbrbake {
namespace {

// tinyexr holds a second copy of the image. From this size on, the module reads the file instead.
constexpr long long large_values = 1LL << 26;

constexpr std::size_t exr_signature_bytes = 8;  // With the version.

/// Channel names by Image's channel count.
constexpr std::array<std::string_view, 5> channel_names = {"", "Y", "YA", "RGB", "RGBA"};

/// Whatever tinyexr allocates.
struct Exr {
  Exr() {
    InitEXRHeader(&header);
    InitEXRImage(&image);
  }
  Exr(const Exr&) = delete;
  Exr& operator=(const Exr&) = delete;
  ~Exr() {
    FreeEXRImage(&image);
    FreeEXRHeader(&header);
    FreeEXRErrorMessage(error);
  }

  EXRHeader header{};
  EXRImage image{};
  const char* error = nullptr;
};

/// The file's channel for each of Image's; empty if the file is not one for tinyexr.
std::vector<int> map_channels(const EXRHeader& header, const ExrRequest& request) {
  const std::span<const EXRChannelInfo> channels(header.channels, header.num_channels);
  const EXRBox2i& box = header.data_window;
  const ExrWindow& data = request.data;
  if (header.compression_type > TINYEXR_COMPRESSIONTYPE_PIZ || header.line_order != 0 ||
      header.tiled != 0 || request.chroma || data.x != 0 || data.y != 0 || box.min_x != 0 ||
      box.min_y != 0 || box.max_x != data.width - 1 || box.max_y != data.height - 1 ||
      std::ranges::any_of(channels, [](const EXRChannelInfo& c) {
        return c.x_sampling != 1 || c.y_sampling != 1 ||
               (c.pixel_type != TINYEXR_PIXELTYPE_HALF && c.pixel_type != TINYEXR_PIXELTYPE_FLOAT);
      }))
    return {};
  std::vector<int> map;
  for (const std::string& name : request.channels) {
    const auto found =
        std::ranges::find_if(channels, [&](const EXRChannelInfo& c) { return name == c.name; });
    if (found == channels.end()) return {};
    map.push_back(static_cast<int>(found - channels.begin()));
  }
  return map;
}

/// Follows the table of offsets after the header, since tinyexr trusts it too far.
void check_whole(const EXRHeader& header, long long height, Bytes bytes) {
  constexpr std::array lines_per_chunk = {1, 1, 1, 16, 32};
  const int lines = lines_per_chunk.at(header.compression_type);
  const std::size_t chunks = (height + lines - 1) / lines;
  Bytes table = part_of(bytes, exr_signature_bytes + header.header_len, 8 * chunks);
  while (!table.empty()) {
    const auto offset = take<std::uint64_t>(table);
    if (offset == 0) fail_cut_off();
    Bytes start = part_of(bytes, offset, 8);
    const auto [first_line, size] = take<std::array<std::uint32_t, 2>>(start);
    if (size > bytes.size() - 8 - offset) fail_cut_off();
  }
}

void interleave(const Exr& exr, const std::vector<int>& map, Image& image, const Context& context) {
  parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
    for (int c = 0; c < image.channels(); ++c) {
      const void* plane = exr.image.images[map[c]];
      const bool half = exr.header.channels[map[c]].pixel_type == TINYEXR_PIXELTYPE_HALF;
      const std::size_t width = image.width();
      for (std::size_t i = first * width; i < end * width; ++i) {
        image.values()[i * image.channels() + c] =
            half ? float_from_half(static_cast<const std::uint16_t*>(plane)[i])
                 : static_cast<const float*>(plane)[i];
      }
    }
  });
}

/// Whether a file is just as tinyexr writes it for us: it has no attribute but those that are
/// required, and ZIP at zlib's default level, where OpenEXR's own library uses a faster one.
bool is_bare_tinyexr(const EXRHeader& header, Bytes file) {
  constexpr std::size_t chunk_header = 8;
  if (header.num_custom_attributes > 0 || header.tiled != 0 ||
      header.compression_type != TINYEXR_COMPRESSIONTYPE_ZIP)
    return false;
  Bytes table = part_of(file, exr_signature_bytes + header.header_len, 8);
  const std::size_t offset = std::min<std::uint64_t>(take<std::uint64_t>(table), file.size());
  const std::string_view chunk = as_text(file).substr(std::min(offset + chunk_header, file.size()));
  return !chunk.starts_with("\x78\x5E") && !chunk.starts_with("\x78\x01");
}

/// tinyexr reads the header into `exr` if it can. Otherwise that has no channels, and the module
/// reads the headers.
ExrPicture read_headers(const InputFile& file, std::string_view layer, Exr& exr,
                        const Context& context) {
  const Bytes bytes = file.bytes();
  EXRVersion version{};
  Exr parsed;
  if (ParseEXRVersionFromMemory(&version, bytes.data(), bytes.size()) != TINYEXR_SUCCESS ||
      version.multipart != 0 || version.non_image != 0 ||
      ParseEXRHeaderFromMemory(&parsed.header, &version, bytes.data(), bytes.size(),
                               &parsed.error) != TINYEXR_SUCCESS ||
      parsed.header.num_custom_attributes >= TINYEXR_MAX_CUSTOM_ATTRIBUTES)
    return find_exr_picture(exr_parts_from_module(file), layer, context);
  std::swap(exr.header, parsed.header);
  const EXRHeader& header = exr.header;
  const auto corners = [](const EXRBox2i& box) {
    return std::array{box.min_x, box.min_y, box.max_x, box.max_y};
  };
  ExrPart part{.data = corners(header.data_window), .display = corners(header.display_window)};
  for (const EXRChannelInfo& channel : std::span(header.channels, header.num_channels))
    part.channels[channel.name] = channel.pixel_type == TINYEXR_PIXELTYPE_HALF;
  for (const EXRAttribute& one : std::span(header.custom_attributes, header.num_custom_attributes))
    part.attributes[one.name] = as_text(Bytes(one.value, one.size));
  ExrPicture picture = find_exr_picture({part}, layer, context);
  if (!picture.record) picture.premultiplied = !is_bare_tinyexr(header, bytes);
  return picture;
}

/// False if the file is not one for tinyexr.
bool read_plain(Bytes bytes, Exr& exr, const ExrRequest& request, Image& image,
                const Context& context) {
  const std::vector<int> map = map_channels(exr.header, request);
  if (map.empty()) return false;
  check_whole(exr.header, image.height(), bytes);
  const long long values =
      1LL * image.width() * image.height() * std::max(exr.header.num_channels, 4);
  if (values > 4 * context.max_texels || (values > large_values && has_formats_module()))
    return false;
  exr.image.num_channels = exr.header.num_channels;  // Or a failure frees none of them.
  if (LoadEXRImageFromMemory(&exr.image, &exr.header, bytes.data(), bytes.size(), &exr.error) !=
      TINYEXR_SUCCESS) {
    exr.image = {};  // tinyexr has freed it.
    return false;
  }
  interleave(exr, map, image, context);
  return true;
}

/// Black where the data does not reach.
Image displayed(const Image& data, const ExrWindow& at, const ExrWindow& display,
                const Context& context) {
  Image image(display.width, display.height, data.channels());
  const int left = std::max(at.x, display.x);
  const int top = std::max(at.y, display.y);
  const long long width = std::min(0LL + at.x + at.width, 0LL + display.x + display.width) - left;
  const long long height = std::min(0LL + at.y + at.height, 0LL + display.y + display.height) - top;
  if (width < at.width || height < at.height)
    warn(context, "outside-display-window", "its texels outside the display window are left out");
  if (width > 0 && height > 0) {
    copy_texels(data, image,
                {left - at.x, top - at.y, left - display.x, top - display.y,
                 static_cast<int>(width), static_cast<int>(height)});
  }
  return image;
}

/// OpenEXR's x runs the other way from ours in its panoramas, which are read as the pictures that
/// they are. This mirrors a cube's x to match.
Image cube_of(const Image& strip) {
  const int size = strip.width();
  if (strip.height() != 1LL * face_count * size) {
    fail(Fault::damaged, "it says that it is a cube, but is {}x{} and not 1:6", size,
         strip.height());
  }
  Image faces(size, strip.height(), strip.channels());
  for (int face = 0; face < face_count; ++face) {
    copy_texels(strip, faces,
                {0, (face < 2 ? 1 - face : face) * size, 0, face * size, size, size,
                 face == 2 || face == 3});
  }
  return faces;
}

Decoded decoded_exr(const ExrPicture& picture, Image image) {
  Decoded result{{.container = "exr",
                  .format = format_name(image.channels(), picture.half ? 16 : 32, true),
                  .largest = picture.half ? max_half : FLT_MAX},
                 {.panorama = picture.panorama,
                  .record = picture.record,
                  .alpha = picture.premultiplied ? Alpha::premultiplied : Alpha::straight,
                  .alpha_by_convention = !picture.record,
                  .colour = picture.colour}};
  result.levels.push_back(std::move(image));
  return result;
}

}  // namespace

Decoded read_exr_layer(const InputFile& file, std::string_view layer, const Context& context) {
  Exr exr;
  const ExrPicture picture = read_headers(file, layer, exr, context);
  const ExrRequest& request = picture.request;
  Image image(request.data.width, request.data.height, static_cast<int>(request.channels.size()));
  if (!read_plain(file.bytes(), exr, request, image, context))
    open_exr_with_module(file, request, context)(0, image);
  if (picture.cube) {
    image = cube_of(image);
  } else if (!picture.panorama && request.data != picture.display) {
    image = displayed(image, request.data, picture.display, context);
  }
  return decoded_exr(picture, std::move(image));
}

std::optional<Bands> exr_bands(const InputFile& file, std::string_view layer,
                               const WantsBands& wanted, const Context& context) {
  Exr exr;
  const ExrPicture picture = read_headers(file, layer, exr, context);
  const ExrWindow& data = picture.request.data;
  if (!wanted(data.width, data.height, picture.panorama) || picture.cube || picture.record ||
      (!picture.panorama && data != picture.display) || !has_formats_module())
    return std::nullopt;
  const auto read = [picture, rows = open_exr_with_module(file, picture.request, context)](
                        int first, int end, const Context&) {
    const ExrRequest& request = picture.request;
    Image band(request.data.width, end - first, static_cast<int>(request.channels.size()));
    rows(first, band);
    return decoded_exr(picture, std::move(band));
  };
  return Bands{data.width, data.height, read};
}

Encoded write_exr(const PictureOutput& output) {
  const auto& [image, storage, record, tags] = output;
  const int channels = image.channels();
  const bool half = storage.format == TexelFormat::rgba16f;
  const std::size_t texels = image.values().size() / channels;
  const std::size_t value_bytes = half ? 2 : 4;
  std::vector<unsigned char> planes(texels * channels * value_bytes);
  std::vector<unsigned char*> starts;
  std::vector<EXRChannelInfo> infos(channels);
  // Channels are stored by name, which is the reverse of their order in an Image.
  for (int i = 0; i < channels; ++i) {
    const int c = channels - 1 - i;
    infos[i].name[0] = channel_names[channels][c];
    starts.push_back(&planes[i * texels * value_bytes]);
    for (std::size_t texel = 0; texel < texels; ++texel) {
      const float value = image.values()[texel * channels + c];
      const std::uint16_t rounded = storage.keeps_sign ? signed_half_from_float(splat(value))[0]
                                                       : half_from_float(splat(value))[0];
      std::memcpy(starts[i] + texel * value_bytes,
                  half ? static_cast<const void*>(&rounded) : &value, value_bytes);
    }
  }
  std::vector<int> types(channels, half ? TINYEXR_PIXELTYPE_HALF : TINYEXR_PIXELTYPE_FLOAT);
  EXRHeader header{};
  header.num_channels = channels;
  header.channels = infos.data();
  header.pixel_types = header.requested_pixel_types = types.data();
  header.compression_type = TINYEXR_COMPRESSIONTYPE_ZIP;

  std::string text = record ? record_text(*record) : "";
  EXRAttribute attribute{.name = "",
                         .type = "string",
                         .value = reinterpret_cast<unsigned char*>(text.data()),
                         .size = static_cast<int>(text.size()),
                         .pad0 = 0};
  record_key.copy(attribute.name, record_key.size());
  header.custom_attributes = &attribute;
  header.num_custom_attributes = record ? 1 : 0;

  EXRImage planar{};
  planar.images = starts.data();
  planar.width = image.width();
  planar.height = image.height();
  planar.num_channels = channels;
  Exr messages;
  unsigned char* memory = nullptr;
  const std::size_t size = SaveEXRImageToMemory(&planar, &header, &memory, &messages.error);
  if (size == 0) {
    fail(Fault::cannot_write, "cannot encode EXR: {}",
         messages.error == nullptr ? "" : messages.error);
  }
  Encoded content;
  content.append({memory, size}, std::shared_ptr<void>(memory, std::free));
  return content;
}

}  // namespace pbrbake
