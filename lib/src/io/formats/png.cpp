
#include "core/report.h"
#include "io/formats/deflate.h"
#include "io/formats/formats.h"
#include "io/record.h"
#include "platform/memory.h"

namespace pbrbake {
namespace {

constexpr std::size_t png_signature_bytes = 8;

/// By the number of channels, from 1.
constexpr std::array<char, 4> colour_types = {0, 4, 2, 6};

std::string big_endian(std::size_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16),
          static_cast<char>(value >> 8), static_cast<char>(value)};
}

std::string chunk(const std::string& type_and_data) {
  return big_endian(type_and_data.size() - 4) + type_and_data +
         big_endian(crc_of(as_bytes(type_and_data)));
}

std::string record_prefix() {
  return "tEXt" + std::string(record_key) + '\0';
}

/// The type and data of each chunk. Throws Error if the file ends early.
std::vector<std::string_view> chunks_of(Bytes content) {
  std::vector<std::string_view> chunks;
  take_bytes(content, png_signature_bytes);
  while (chunks.empty() || !chunks.back().starts_with("IEND")) {
    const std::size_t size = take_big_endian(content, 4);
    chunks.push_back(as_text(take_bytes(content, 4 + size)));
    take_bytes(content, 4);
  }
  return chunks;
}

[[noreturn]] void fail_damaged_png() {
  fail(Fault::damaged, "it is a damaged png file (its texels do not unpack)");
}

/// The filtered rows, which must have from `least` to `room` bytes.
std::shared_ptr<void> inflated_rows(const std::vector<std::string_view>& chunks, std::size_t least,
                                    std::size_t room) {
  std::size_t packed_bytes = 0;
  for (const std::string_view one : chunks)
    packed_bytes += one.starts_with("IDAT") ? one.size() - 4 : 0;
  if (least / max_deflate_ratio > packed_bytes) fail_cut_off();
  const auto packed = allocate_zeroed<char>(packed_bytes);
  char* end = packed.get();
  for (const std::string_view one : chunks) {
    if (one.starts_with("IDAT")) end = std::ranges::copy(one.substr(4), end).out;
  }
  std::shared_ptr<void> memory =
      allocate_zeroed(room + sizeof(std::uint64_t));  // Texels are read a word at a time.
  if (inflate_into(as_bytes({packed.get(), packed_bytes}),
                   {static_cast<std::uint8_t*>(memory.get()), room})
          .value_or(0) < least)
    fail_damaged_png();
  return memory;
}

constexpr auto colour_chunks = std::to_array<std::string_view>({"cICP", "sRGB", "gAMA", "cHRM"});

/// An iCCP chunk has a name, two zeros and the packed profile. One that is damaged is returned as
/// it is, which no reader of profiles accepts.
std::string profile_in(std::string_view data) {
  const std::string_view packed = data.substr(std::min(data.find('\0') + 2, data.size()));
  const std::size_t room = std::min(packed.size() * max_deflate_ratio, most_profile_bytes);
  const auto plain = allocate_zeroed<std::uint8_t>(room + 1);
  const std::optional<std::size_t> size = inflate_into(as_bytes(packed), {plain.get(), room});
  return std::string(size ? as_text({plain.get(), *size}) : data);
}

PictureTags tags_in_chunks(const std::vector<std::string_view>& chunks) {
  PictureTags tags;
  for (const std::string_view one : chunks) {
    const std::string_view type = one.substr(0, 4);
    if (type == "iCCP" && tags.profile.empty()) tags.profile = profile_in(one.substr(4));
    if (type == "eXIf") tags.orientation = exif_orientation(as_bytes(one.substr(4)));
    if (std::ranges::count(colour_chunks, type) > 0) tags.chunks.emplace(type, one.substr(4));
  }
  return tags;
}

std::string chunks_for(const PictureTags& tags, int channels) {
  std::string out;
  for (const auto& [type, data] : tags.chunks) out += chunk(type + data);
  if (const std::string profile = tags.profile_for(channels); !profile.empty())
    out += chunk(std::string("iCCPICC\0\0", 9) + deflated(as_bytes(profile), 6));
  if (tags.orientation != 1) out += chunk("eXIf" + exif_with(tags.orientation));
  return out;
}

}  // namespace

Raster png_raster(Bytes content, const Context& context) {
  const std::vector<std::string_view> chunks = chunks_of(content);
  const std::string_view header = chunks.front();
  if (!header.starts_with("IHDR") || header.size() != 4 + 13)
    fail(Fault::damaged, "it is a damaged png file (it starts with no header)");
  Bytes size = as_bytes(header.substr(4));
  const auto width = static_cast<std::uint32_t>(take_big_endian(size, 4));
  const auto height = static_cast<std::uint32_t>(take_big_endian(size, 4));
  check_dimensions(width, height, context);
  const std::size_t bits = header[12] & 31;
  const auto* type = std::ranges::find(colour_types, header[13]);
  const int channels =
      type == colour_types.end() ? 1 : static_cast<int>(type - colour_types.begin()) + 1;
  const std::size_t bytes = ((bits * width * channels + 7) / 8 + 1) * height;
  // Interlacing adds to each row, and some writers add a few bytes.
  std::shared_ptr<void> memory =
      inflated_rows(chunks, bytes, bytes + std::size_t{4} * height + 4096);
  // stb_image is slower and unpacks without bound, but knows palettes, transparent colours,
  // interlacing and small depths.
  if (type == colour_types.end() || (bits != 8 && bits != 16) ||
      !header.ends_with(std::string(3, '\0')) ||
      std::ranges::any_of(chunks, [](std::string_view one) { return one.starts_with("tRNS"); })) {
    memory.reset();
    Raster raster = stb_raster(content, "png", context);
    raster.tags = tags_in_chunks(chunks);
    return raster;
  }
  Raster raster{.width = static_cast<int>(width),
                .height = static_cast<int>(height),
                .channels = channels,
                .depth = bits == 8 ? Raster::Depth::bytes : Raster::Depth::words,
                .container = "png",
                .memory = std::move(memory),
                .tags = tags_in_chunks(chunks)};
  if (!unfilter_rows(raster)) fail_damaged_png();
  return raster;
}

Record png_record(Bytes content, const Context& context) {
  const std::string prefix = record_prefix();
  for (const std::string_view one : chunks_of(content)) {
    if (one.starts_with(prefix)) return parse_record(one.substr(prefix.size()), context);
  }
  return std::nullopt;
}

std::string png_from_raster(const Raster& raster, const Record& record) {
  constexpr int level = 4;
  const std::string packed = deflated(as_bytes(filtered_rows(raster)), level);

  const char bits = raster.depth == Raster::Depth::words ? 16 : 8;
  std::string out = std::string(png_signature) + "\r\n\x1A\n" +
                    chunk("IHDR" + big_endian(raster.width) + big_endian(raster.height) +
                          std::string{bits, colour_types.at(raster.channels - 1), 0, 0, 0});
  if (record) out += chunk(record_prefix() + record_text(*record));
  out += chunks_for(raster.tags, raster.channels);
  constexpr std::size_t most_bytes = 1 << 20;
  for (std::size_t at = 0; at < packed.size(); at += most_bytes)
    out += chunk("IDAT" + packed.substr(at, most_bytes));
  return out + chunk("IEND");
}

Encoded write_png(const PictureOutput& output) {
  Raster raster = stored_raster(output.image, output.storage);
  raster.tags = output.tags;
  return Encoded(png_from_raster(raster, output.record));
}

}  // namespace pbrbake
