// The merged picture of a Photoshop file, by Adobe's "Photoshop File Formats Specification".
// Numbers are big-endian, and channels are stored one after the other.

#include <algorithm>
#include <bit>
#include <cmath>
#include "core/parallel.h"
#include "core/report.h"
#include "io/formats/formats.h"

namespace pbrbake {
namespace {

constexpr std::size_t grey_mode = 1;
constexpr std::size_t palette_mode = 2;
constexpr std::size_t rgb_mode = 3;
constexpr auto unread_modes = std::to_array<std::pair<std::size_t, std::string_view>>(
    {{7, "Multichannel"}, {8, "Duotone"}, {9, "Lab"}});
constexpr std::size_t profile_resource = 1039;
constexpr std::size_t version_resource = 1057;

Bytes take_section(Bytes& bytes, std::size_t length_bytes) {
  const std::size_t length = take_big_endian(bytes, length_bytes);
  return take_bytes(bytes, length);
}

/// Also throws Error if the resources say that there is no merged picture.
PictureTags tags_in_resources(Bytes resources) {
  PictureTags tags;
  while (resources.size() > 12) {
    const std::size_t kind = take_big_endian(resources, 6) & 0xFFFF;
    take_bytes(resources, 1 + (resources[0] | 1));  // Its name.
    const Bytes value = take_section(resources, 4);
    if (!resources.empty()) take_bytes(resources, value.size() % 2);
    if (kind == version_resource && value.size() > 4 && value[4] == 0) {
      fail(Fault::unsupported,
           "it has layers but no merged picture.\nSave it with Maximize Compatibility on.");
    }
    if (kind == profile_resource) tags.profile = as_text(value);
  }
  return tags;
}

/// A negative count of layers says that the first extra channel is the picture's transparency.
bool has_transparency(Bytes section, std::size_t length_bytes) {
  if (section.size() < length_bytes + 2) return false;
  if (take_big_endian(section, length_bytes) == 0) {
    // Deeper files keep their layers in a block further on.
    const std::size_t at = std::min(as_text(section).find("Lr16"), as_text(section).find("Lr32"));
    if (at == std::string_view::npos) return false;
    take_bytes(section, at + 4 + length_bytes);
  }
  return !section.empty() && section[0] >= 0x80;
}

/// PackBits.
void unpack(Bytes packed, std::span<std::uint8_t> row) {
  while (!row.empty()) {
    const int code = (take<std::uint8_t>(packed) ^ 0x80) - 0x80;
    if (code == -128) continue;
    const std::size_t count = 1 + std::abs(code);
    if (count > row.size())
      fail(Fault::damaged, "a row is damaged: its runs do not add up to its length");
    if (code < 0) {
      std::ranges::fill(row.first(count), take<std::uint8_t>(packed));
    } else {
      std::ranges::copy(take_bytes(packed, count), row.begin());
    }
    row = row.subspan(count);
  }
}

/// The stored bytes of each row of each channel.
std::vector<Bytes> rows_of(Bytes body, std::size_t count, std::size_t row_bytes,
                           std::size_t size_bytes) {
  Bytes sizes = take_bytes(body, count * size_bytes);
  std::vector<Bytes> rows;
  while (rows.size() < count) {
    rows.push_back(
        take_bytes(body, size_bytes > 0 ? take_big_endian(sizes, size_bytes) : row_bytes));
    if (rows.back().size() * 64 < row_bytes) fail_cut_off();
  }
  return rows;
}

void read_row(Bytes stored, bool packed, std::size_t value_bytes, std::span<float> values) {
  std::vector<std::uint8_t> plain(packed ? values.size() * value_bytes : 0);
  unpack(stored, plain);
  if (packed) stored = plain;
  for (float& value : values) {
    const auto bits = static_cast<std::uint32_t>(take_big_endian(stored, value_bytes));
    value = value_bytes == 4 ? std::bit_cast<float>(bits)
                             : static_cast<float>(bits) / (value_bytes == 2 ? 65535.0F : 255.0F);
  }
}

/// Photoshop lays what is partly transparent over white.
void remove_white(std::span<float> colour, std::span<const float> cover, float most) {
  for (std::size_t x = 0; x < colour.size(); ++x) {
    if (cover[x] > 0 && cover[x] < 1)
      colour[x] = std::clamp((colour[x] - 1 + cover[x]) / cover[x], 0.0F, most);
  }
}

struct PsdPlanes {
  std::span<const Bytes> rows;
  bool packed;
  std::size_t value_bytes;
  std::size_t colours;
  /// The channel that becomes alpha.
  std::size_t alpha;
  /// The channel after the colours is their transparency.
  bool transparent;
};

void fill(Image& image, const PsdPlanes& planes, const Context& context) {
  parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
    std::vector<float> values(image.width());
    std::vector<float> cover(image.width(), 1);
    for (int y = first; y < end; ++y) {
      const auto read = [&](std::size_t channel, std::span<float> to) {
        read_row(planes.rows[channel * image.height() + y], planes.packed, planes.value_bytes, to);
      };
      if (planes.transparent) read(planes.colours, cover);
      for (std::size_t c = 0; std::cmp_less(c, image.channels()); ++c) {
        read(c < planes.colours ? c : planes.alpha, values);
        if (c < planes.colours) remove_white(values, cover, planes.value_bytes == 4 ? FLT_MAX : 1);
        for (int x = 0; x < image.width(); ++x) image.texel(x, y)[c] = values[x];
      }
    }
  });
}

/// The palette is 256 reds, then the greens and the blues.
Image looked_up(const Image& indices, Bytes palette) {
  Image image(indices.width(), indices.height(), indices.channels() + 2);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const long index = std::lrint(255 * *indices.texel(x, y));
      for (int c = 0; c < 3; ++c)
        image.texel(x, y)[c] = static_cast<float>(palette[index + 256L * c]) / 255;
      if (image.channels() == 4) image.texel(x, y)[3] = indices.texel(x, y)[1];
    }
  }
  return image;
}

}  // namespace

Decoded read_psd(const InputFile& file, const Context& context) {
  Bytes body = file.bytes();
  const bool large = (take_big_endian(body, 6) & 0xFFFF) == 2;
  const std::size_t stored = take_big_endian(body, 8) & 0xFFFF;
  const std::size_t height = take_big_endian(body, 4);
  const std::size_t width = take_big_endian(body, 4);
  const std::size_t bits = take_big_endian(body, 2);
  const std::size_t mode = take_big_endian(body, 2);
  check_dimensions(static_cast<long long>(width), static_cast<long long>(height), context);
  for (const auto& [number, name] : unread_modes) {
    if (mode == number) {
      fail(Fault::unsupported,
           "it is in {} mode, which pbrbake does not read.\nIn Photoshop, choose Image > Mode > "
           "RGB Color and save it as RGB.",
           name);
    }
  }
  const Bytes palette = take_section(body, 4);
  const PictureTags tags = tags_in_resources(take_section(body, 4));
  const std::size_t length_bytes = large ? 8 : 4;
  const bool layers_are_clear = has_transparency(take_section(body, length_bytes), length_bytes);
  const std::size_t compression = take_big_endian(body, 2);
  if (compression == 2 || compression == 3) {
    fail(Fault::unsupported,
         "its merged picture has ZIP compression, which pbrbake does not read.\nSave it again from "
         "Photoshop, or as PNG.");
  }
  if (compression > 1 || (bits != 1 && bits != 8 && bits != 16 && bits != 32))
    fail(Fault::damaged, "its header is damaged");
  const std::vector<Bytes> rows =
      rows_of(body, stored * height, (width * bits + 7) / 8, compression * length_bytes / 2);
  if (bits == 1 || mode < grey_mode || mode > rgb_mode) return read_with_oiio(file, context);
  const std::size_t colours = mode == rgb_mode ? 3 : 1;
  if (stored < colours || (mode == palette_mode && (bits != 8 || palette.size() < 768)))
    fail(Fault::damaged, "its header is damaged");

  const bool transparent = layers_are_clear && stored > colours;
  // An alpha channel that the artist added comes before the layers' transparency.
  const std::size_t alpha = transparent && stored > colours + 1 ? colours + 1 : colours;
  const std::size_t channels = std::min(stored, colours + 1);
  Decoded result{
      {.container = "psd",
       .format = format_name(static_cast<int>(channels), static_cast<int>(bits), bits == 32),
       .integer_range = bits == 32 ? 0 : (1 << bits) - 1,
       .largest = bits == 32 ? FLT_MAX : 0}};
  result.tags.picture = tags;
  // Photoshop keeps floats linear, whatever curve their profile has.
  if (bits == 32) result.tags.colour.curve = linear_curve;
  Image& image = result.levels.emplace_back(width, height, channels);
  fill(image, {rows, compression == 1, bits / 8, colours, alpha, transparent}, context);
  if (mode == palette_mode) {
    image = looked_up(image, palette);
    result.stored.format = format_name(image.channels(), 8, false);
  }
  return result;
}

}  // namespace pbrbake
