#include <stb_image_write.h>
#include <zlib.h>

#include "codec/packed_texels.h"
#include "core/colour.h"
#include "core/report.h"
#include "io/formats.h"
#include "io/record.h"
#include "io/stb_reader.h"

namespace pbrbake {
namespace {

constexpr std::size_t signature_bytes = 8;
// A chunk is its length, its type, its data and a checksum.
constexpr std::size_t chunk_overhead = 12;
constexpr std::size_t header_end = signature_bytes + chunk_overhead + 13;

std::string big_endian(std::size_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16),
          static_cast<char>(value >> 8), static_cast<char>(value)};
}

std::string chunk(const std::string& type_and_data) {
  const auto* bytes = reinterpret_cast<const Bytef*>(type_and_data.data());
  return big_endian(type_and_data.size() - 4) + type_and_data +
         big_endian(crc32_z(0, bytes, type_and_data.size()));
}

std::string record_prefix() {
  return "tEXt" + std::string(record_key) + '\0';
}

}  // namespace

Decoded read_png(const InputFile& file, const Context& context) {
  const std::string prefix = record_prefix();
  Record record;
  if (file.bytes().size() < signature_bytes) fail_cut_off();
  for (Bytes rest = file.bytes().subspan(signature_bytes);;) {
    if (rest.size() < chunk_overhead) fail_cut_off();
    const std::size_t size = std::size_t{rest[0]} << 24 | rest[1] << 16 | rest[2] << 8 | rest[3];
    if (rest.size() - chunk_overhead < size) fail_cut_off();
    const std::string_view content = as_text(rest.subspan(4, 4 + size));
    if (content.starts_with("IEND")) break;
    if (content.starts_with(prefix)) record = parse_record(content.substr(prefix.size()), context);
    rest = rest.subspan(chunk_overhead + size);
  }
  Decoded result = read_with_stb(file, file.bytes(), "png", context);
  result.record = record;
  return result;
}

std::string png_from_codes(const std::vector<std::uint8_t>& codes, int width, int channels) {
  // stb_image_write counts bytes in an int.
  if (codes.size() > std::size_t{1} << 30) fail("the image is too large for a PNG file");
  std::string out;
  const auto append = [](void* to, void* data, int size) {
    static_cast<std::string*>(to)->append(static_cast<const char*>(data), size);
  };
  const auto height = static_cast<int>(codes.size() / channels / width);
  if (stbi_write_png_to_func(append, &out, width, height, channels, codes.data(), 0) == 0) {
    throw std::bad_alloc();
  }
  return out;
}

Encoded write_png(const Image& image, const Storage& storage, const Record& record) {
  const bool rgbm = storage.format == TexelFormat::rgbm;
  const int channels = rgbm ? 4 : image.channels();
  const Float4 scale = {storage.range_scale, storage.range_scale, storage.range_scale, 1};
  std::vector<std::uint8_t> codes;
  codes.reserve(image.values().size() / image.channels() * channels);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const Float4 value = load_rgba(image, x, y) / scale;
      const std::uint32_t packed =
          rgbm ? rgbm_from_float(value) : rgba8_from_float(value, storage.srgb);
      for (int c = 0; c < channels; ++c) {
        codes.push_back(
            static_cast<std::uint8_t>(packed >> 8 * (c == colour_channels(channels) ? 3 : c)));
      }
    }
  }
  std::string out = png_from_codes(codes, image.width(), channels);
  if (record) out.insert(header_end, chunk(record_prefix() + record_text(*record)));
  return Encoded(std::move(out));
}

}  // namespace pbrbake
