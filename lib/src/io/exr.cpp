// OpenEXR through tinyexr, for the plain files that it reads rightly.

#include <tinyexr.h>

#include <algorithm>
#include <cstring>

#include "codec/half.h"
#include "core/colour.h"
#include "core/parallel.h"
#include "core/report.h"
#include "io/formats.h"
#include "io/record.h"

namespace pbrbake {
namespace {

// tinyexr holds a second copy of the image. From this size on, that matters more than the time that
// OpenImageIO takes to load.
constexpr long long large_texels = 1LL << 24;

constexpr std::size_t signature_bytes = 8;  // With the version.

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

/// The file's channel for each of Image's; empty if the file has others, or unusual ones.
std::vector<int> map_channels(const EXRHeader& header) {
  if (header.num_channels < 1 || header.num_channels > 4) return {};
  const std::span<const EXRChannelInfo> channels(header.channels, header.num_channels);
  std::vector<int> map;
  for (const char letter : channel_names[header.num_channels]) {
    const auto found = std::find_if(channels.begin(), channels.end(), [&](const EXRChannelInfo& c) {
      return c.name[0] == letter && c.name[1] == '\0' && c.x_sampling == 1 && c.y_sampling == 1 &&
             c.pixel_type != TINYEXR_PIXELTYPE_UINT;
    });
    if (found == channels.end()) return {};
    map.push_back(static_cast<int>(found - channels.begin()));
  }
  return map;
}

bool is_plain(const EXRHeader& header) {
  return header.compression_type <= TINYEXR_COMPRESSIONTYPE_PIZ && header.line_order == 0 &&
         header.tiled == 0 &&
         std::memcmp(&header.data_window, &header.display_window, sizeof(EXRBox2i)) == 0;
}

/// Follows the table of offsets after the header, since tinyexr trusts it too far.
void check_whole(const EXRHeader& header, long long height, Bytes bytes) {
  constexpr std::array lines_per_chunk = {1, 1, 1, 16, 32};
  const int lines = lines_per_chunk.at(header.compression_type);
  const std::size_t table = signature_bytes + header.header_len;
  const std::size_t chunks = (height + lines - 1) / lines;
  if (bytes.size() < table + 8 * chunks) fail_cut_off();
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    std::uint64_t offset = 0;
    std::uint32_t size = 0;
    std::memcpy(&offset, &bytes[table + 8 * chunk], sizeof offset);
    if (offset == 0 || offset > bytes.size() - 8) fail_cut_off();
    std::memcpy(&size, &bytes[offset + 4], sizeof size);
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

/// Returns the record, and speaks up about attributes that change what the texels mean.
Record read_attributes(Bytes bytes, const Context& context) {
  constexpr std::array rec709 = {0.64F, 0.33F, 0.3F, 0.6F, 0.15F, 0.06F, 0.3127F, 0.329F};
  std::string_view rest = as_text(bytes);
  const auto take = [&](std::size_t count) {
    if (count > rest.size()) fail_cut_off();
    const std::string_view taken = rest.substr(0, count);
    rest.remove_prefix(count);
    return taken;
  };
  const auto take_name = [&] {
    const std::string_view name = take(rest.find('\0'));
    take(1);
    return name;
  };
  take(signature_bytes);
  Record record;
  for (std::string_view name = take_name(); !name.empty(); name = take_name()) {
    take_name();  // Its type.
    std::uint32_t size = 0;
    std::memcpy(&size, take(sizeof size).data(), sizeof size);
    const std::string_view value = take(size);
    if (name == record_key) record = parse_record(value, context);
    if (name == "envmap" && value == "\1") {
      fail(
          "it is a cube map in OpenEXR's own face layout, which is not supported.\n"
          "Make a panorama of it with `exrenvmap -l`.");
    }
    if (name == "chromaticities" && size == sizeof rec709) {
      std::array<float, rec709.size()> primaries{};
      std::memcpy(primaries.data(), value.data(), size);
      if (!std::equal(primaries.begin(), primaries.end(), rec709.begin(),
                      [](float a, float b) { return std::abs(a - b) < 0.002F; })) {
        warn(context, "its primaries are not those of Rec. 709, and are not converted");
      }
    }
  }
  return record;
}

/// Nothing if the file is not one for tinyexr.
std::optional<Decoded> read_plain(const InputFile& file, const Context& context) {
  const Bytes bytes = file.bytes();
  EXRVersion version{};
  if (ParseEXRVersionFromMemory(&version, bytes.data(), bytes.size()) != TINYEXR_SUCCESS ||
      version.multipart != 0 || version.non_image != 0) {
    return std::nullopt;
  }
  Exr exr;
  if (ParseEXRHeaderFromMemory(&exr.header, &version, bytes.data(), bytes.size(), &exr.error) !=
      TINYEXR_SUCCESS) {
    return std::nullopt;
  }
  const std::vector<int> map = map_channels(exr.header);
  if (map.empty() || !is_plain(exr.header)) return std::nullopt;
  const EXRBox2i& window = exr.header.data_window;
  const long long width = 1LL + window.max_x - window.min_x;
  const long long height = 1LL + window.max_y - window.min_y;
  check_dimensions(width, height);
  check_whole(exr.header, height, bytes);
  if (width * height > large_texels && oiio_available()) return std::nullopt;
  if (LoadEXRImageFromMemory(&exr.image, &exr.header, bytes.data(), bytes.size(), &exr.error) !=
      TINYEXR_SUCCESS) {
    exr.image = {};  // tinyexr has freed it.
    return std::nullopt;
  }

  const int channels = exr.header.num_channels;
  const bool half = exr.header.channels[map[0]].pixel_type == TINYEXR_PIXELTYPE_HALF;
  Decoded result{.container = "exr",
                 .format = format_name(channels, half ? 16 : 32, true),
                 .largest = half ? max_half : FLT_MAX};
  interleave(exr, map, result.levels.emplace_back(exr.image.width, exr.image.height, channels),
             context);
  return result;
}

}  // namespace

Decoded read_exr(const InputFile& file, const Context& context) {
  const Record record = read_attributes(file.bytes(), context);
  std::optional<Decoded> plain = read_plain(file, context);
  Decoded result = plain ? std::move(*plain) : read_with_oiio(file, 1, context);
  result.record = record;
  return result;
}

Encoded write_exr(const Image& image, TexelFormat format, const Record& record) {
  const int channels = image.channels();
  const bool half = format == TexelFormat::rgba16f;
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
      const std::uint16_t rounded = half_from_float(splat(value))[0];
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
  if (size == 0) fail("cannot encode EXR: {}", messages.error == nullptr ? "" : messages.error);
  Encoded content;
  content.append({memory, size}, std::shared_ptr<void>(memory, std::free));
  return content;
}

}  // namespace pbrbake
