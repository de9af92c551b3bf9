// KTX 2.0. An index gives the place of each level, and the levels are stored smallest first.

#include <zstd.h>

#include <numeric>

#include "core/parallel.h"
#include "core/report.h"
#include "io/formats/deflate.h"
#include "io/formats/formats.h"
#include "io/formats/gpu_texture.h"
#include "io/formats/unread_formats.h"
#include "platform/memory.h"

namespace pbrbake {
namespace {

struct Ktx2Header {
  std::array<char, ktx2_signature.size()> signature{};
  std::uint32_t format = 0;
  std::uint32_t type_size = 1;
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint32_t depth = 0;
  std::uint32_t layers = 0;
  std::uint32_t faces = 0;
  std::uint32_t levels = 0;
  std::uint32_t scheme = 0;
  std::uint32_t descriptor_offset = 0;
  std::uint32_t descriptor_bytes = 0;
  std::uint32_t keys_offset = 0;
  std::uint32_t key_bytes = 0;
  std::array<std::uint64_t, 2> global_data{};
};
static_assert(sizeof(Ktx2Header) == 80);

struct LevelPlace {
  std::uint64_t offset = 0;
  std::uint64_t stored_bytes = 0;
  std::uint64_t plain_bytes = 0;
};

constexpr std::uint32_t scheme_none = 0;
constexpr std::uint32_t scheme_zstd = 2;
constexpr std::uint32_t scheme_zlib = 3;

bool unpack(std::uint32_t scheme, Bytes stored, std::span<std::uint8_t> plain) {
  if (scheme == scheme_zlib) return inflate_into(stored, plain) == plain.size();
  return ZSTD_decompress(plain.data(), plain.size(), stored.data(), stored.size()) == plain.size();
}

/// The bytes of the data format descriptor that say what the numbers mean.
struct ColourDescription {
  std::uint8_t model = 0;
  std::uint8_t primaries = 0;
  std::uint8_t transfer = 0;
  std::uint8_t flags = 0;
};
constexpr std::uint32_t srgb_transfer = 2;
constexpr std::uint8_t premultiplied_flag = 1;

/// All zeros if the descriptor is missing.
ColourDescription colour_description(const Ktx2Header& header, Bytes file) {
  constexpr std::size_t offset = 12;
  if (header.descriptor_bytes < offset + sizeof(ColourDescription) ||
      std::size_t{header.descriptor_offset} + header.descriptor_bytes > file.size())
    return {};
  Bytes bytes = file.subspan(header.descriptor_offset + offset);
  return take<ColourDescription>(bytes);
}

const GpuFormat& format_in(const Ktx2Header& header, const ColourDescription& colour) {
  if (header.format == 0) {
    fail(Fault::unsupported,
         "it holds Basis Universal data, or another format that Vulkan has no number for.\nTurn "
         "that into a plain format first, as `ktx transcode` does.");
  }
  const GpuFormat* format = find_gpu_format(TexelFormat::uastc_hdr, false, false);
  if (colour.model != khronos_uastc_hdr || header.format != format->vulkan)
    format = find_gpu_format(&GpuFormat::vulkan, header.format);
  if (format == nullptr) fail_unread_texels(&GpuFormat::vulkan, header.format);
  if (header.scheme != scheme_none && header.scheme != scheme_zstd &&
      header.scheme != scheme_zlib) {
    fail(Fault::unsupported,
         "its supercompression scheme, {}, is not zstd or zlib.\nExport it with one of those, or "
         "none.",
         header.scheme);
  }
  return *format;
}

/// The basic descriptor block of the Khronos Data Format Specification 1.3, with its size in front.
std::string descriptor_of(const GpuFormat& format) {
  constexpr std::uint32_t version = 2;
  constexpr std::uint32_t primaries_bt709 = 1;
  constexpr std::uint32_t is_linear = 0x10;
  const Codec& codec = *format.packing.codec;
  const auto texel_bytes = static_cast<std::uint32_t>(format.packing.bytes);
  std::string samples;
  for (auto [offset, bits, channel, lower, upper] : codec.samples) {
    if (bits == 0 || offset >= 8 * texel_bytes) break;
    if (format.srgb && channel == khronos_alpha) channel |= is_linear;
    samples += raw_bytes(std::array{offset | (bits - 1) << 16 | channel << 24, 0U, lower, upper});
  }
  const auto block_bytes = static_cast<std::uint32_t>(24 + samples.size());
  const std::uint32_t transfer = format.srgb ? srgb_transfer : 1;
  const std::uint32_t last_texel = (codec.block_width - 1) | (codec.block_height - 1) << 8;
  return raw_bytes(std::array{4 + block_bytes, 0U, version | block_bytes << 16,
                              codec.khronos_model | primaries_bt709 << 8 | transfer << 16,
                              last_texel, texel_bytes, 0U}) +
         samples;
}

}  // namespace

Decoded read_ktx2(const InputFile& file, const Context& context) {
  Bytes index = file.bytes();
  const auto header = take<Ktx2Header>(index);
  const Extent extent = checked_extent({header.width, std::max(header.height, 1U), header.faces,
                                        header.levels, header.layers, header.depth},
                                       context);
  const ColourDescription colour = colour_description(header, file.bytes());
  const GpuFormat& format = format_in(header, colour);

  Decoded result = start_decoding("ktx2", format.packing, extent);
  ColourSpace space = space_of_khronos(colour.primaries, colour.transfer);
  // The format has the last word, as it has for a GPU.
  if (format.srgb) space.curve = srgb_curve;
  if (!space.curve || result.tags.colour.curve ||
      (space.curve == srgb_curve && result.stored.integer_range == 0))
    space.curve = linear_curve;
  result.tags.colour = space;
  if ((colour.flags & premultiplied_flag) != 0) result.tags.alpha = Alpha::premultiplied;
  for (int level = 0; level < extent.levels; ++level) {
    const auto place = take<LevelPlace>(index);
    StoredLevel stored{.bytes = part_of(file.bytes(), place.offset, place.stored_bytes),
                       .face_stride = face_bytes(extent, format.packing, level),
                       .file = &file};
    const std::size_t size = stored.face_stride * extent.pictures(level);
    if ((header.scheme == scheme_none ? place.stored_bytes : place.plain_bytes) != size) {
      fail(Fault::damaged, "level {} does not have the {} bytes that its format and size give",
           level, size);
    }
    std::shared_ptr<std::uint8_t> plain;
    if (header.scheme != scheme_none) {
      if (size / (header.scheme == scheme_zstd ? max_zstd_ratio : max_deflate_ratio) >
          stored.bytes.size())
        fail_cut_off();
      plain = allocate_zeroed<std::uint8_t>(size);
      if (!unpack(header.scheme, stored.bytes, {plain.get(), size}))
        fail(Fault::damaged, "level {} is damaged", level);
      stored = {.bytes = {plain.get(), size}, .face_stride = stored.face_stride};
    }
    result.levels.push_back(unpack_level(format.packing, extent, level, stored, context));
  }
  apply_ktx_keys(part_of(file.bytes(), header.keys_offset, header.key_bytes), result, context);
  return result;
}

Encoded write_ktx2(const GpuTexture& texture, int zstd_level, const Context& context) {
  const Extent& extent = texture.extent;
  const Packing& packing = texture.format.packing;
  std::vector<Bytes> levels = texture.texels.levels;
  std::vector<std::shared_ptr<const void>> owners(levels.size(), texture.texels.memory);
  parallel_for(context, zstd_level == 0 ? 0 : extent.levels, [&](int level, int /*worker*/) {
    const Bytes plain = levels[level];
    const std::size_t room = ZSTD_compressBound(plain.size());
    const auto packed = allocate_zeroed<std::uint8_t>(room);
    const std::size_t size =
        ZSTD_compress(packed.get(), room, plain.data(), plain.size(), zstd_level);
    if (ZSTD_isError(size) != 0) fail(Fault::failed, "zstd failed: {}", ZSTD_getErrorName(size));
    levels[level] = {packed.get(), size};
    owners[level] = packed;
  });

  const std::string descriptor = descriptor_of(texture.format);
  const std::string keys = write_ktx_keys({}, texture.record);
  const std::size_t index_end = sizeof(Ktx2Header) + levels.size() * sizeof(LevelPlace);
  Ktx2Header header{.format = texture.format.vulkan,
                    .type_size = packing.codec->type_size,
                    .width = static_cast<std::uint32_t>(extent.width),
                    .height = static_cast<std::uint32_t>(extent.height),
                    .depth = static_cast<std::uint32_t>(extent.depth),
                    .layers = static_cast<std::uint32_t>(extent.layers),
                    .faces = static_cast<std::uint32_t>(extent.faces),
                    .levels = static_cast<std::uint32_t>(extent.levels),
                    .scheme = zstd_level == 0 ? scheme_none : scheme_zstd,
                    .descriptor_offset = static_cast<std::uint32_t>(index_end),
                    .descriptor_bytes = static_cast<std::uint32_t>(descriptor.size()),
                    .keys_offset = static_cast<std::uint32_t>(index_end + descriptor.size()),
                    .key_bytes = static_cast<std::uint32_t>(keys.size())};
  ktx2_signature.copy(header.signature.data(), header.signature.size());

  // Every plain level is a whole number of aligned units, so only the first needs padding.
  const std::size_t start = round_up_to(header.keys_offset + keys.size(),
                                        zstd_level == 0 ? std::lcm(packing.bytes, 4) : 1);
  std::string index;
  std::size_t offset = start;
  for (int level = extent.levels - 1; level >= 0; offset += levels[level--].size()) {
    index.insert(0, raw_bytes(LevelPlace{offset, levels[level].size(),
                                         texture.texels.levels[level].size()}));
  }
  std::string front = raw_bytes(header) + index + descriptor + keys;
  front.resize(start);
  Encoded content(std::move(front));
  for (int level = extent.levels - 1; level >= 0; --level)
    content.append(levels[level], owners[level]);
  return content;
}

}  // namespace pbrbake
