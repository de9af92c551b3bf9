#include "io/gpu_texture.h"

#include <algorithm>

#include "core/parallel.h"
#include "core/report.h"

namespace pbrbake {
namespace {

using enum Packing::Kind;

constexpr std::array<std::uint64_t, 4> rgba8 = {0xFF, 0xFF00, 0xFF0000, 0xFF000000};
constexpr std::array<std::uint64_t, 4> bgra8 = {0xFF0000, 0xFF00, 0xFF, 0xFF000000};
constexpr std::array<std::uint64_t, 4> rgba16 = {0xFFFF, 0xFFFFULL << 16, 0xFFFFULL << 32,
                                                 0xFFFFULL << 48};

// Where two rows match a file or a Storage, the first is taken.
constexpr auto formats = std::to_array<GpuFormat>({
    {{floats, 16, 4}, false, 109, 0x8814, 2, 116},
    {{floats, 12, 3}, false, 106, 0x8815, 6, 0},
    {{floats, 4, 1}, false, 100, 0x822E, 41, 114},
    {{halves, 8, 4}, false, 97, 0x881A, 10, 113},
    {{halves, 6, 3}, false, 90, 0x881B, 0, 0},
    {{halves, 2, 1}, false, 76, 0x822D, 54, 111},
    {{r11g11b10f, 4, 3}, false, 122, 0x8C3A, 26, 0},
    {{rgb9e5, 4, 3}, false, 123, 0x8C3D, 67, 0},
    {{integers, 8, 4, rgba16}, false, 91, 0x805B, 11, 36},
    {{integers, 4, 4, {0x3FF, 0xFFC00, 0x3FF00000, 0xC0000000}}, false, 64, 0x8059, 24, 0},
    {{integers, 4, 4, rgba8}, false, 37, 0x8058, 28, 0},
    {{integers, 4, 4, rgba8}, true, 43, 0x8C43, 29, 0},
    {{integers, 3, 3, rgba8}, false, 23, 0x8051, 0, 0},
    {{integers, 3, 3, rgba8}, true, 29, 0x8C41, 0, 0},
    {{integers, 4, 4, bgra8}, false, 44, 0, 87, 0},
    {{integers, 4, 4, bgra8}, true, 50, 0, 91, 0},
    {{integers, 4, 3, bgra8}, false, 0, 0, 88, 0},
    {{integers, 4, 3, bgra8}, true, 0, 0, 93, 0},
    {{integers, 2, 3, {0xF800, 0x7E0, 0x1F}}, false, 4, 0x8D62, 85, 0},
    {{integers, 2, 1, {0xFFFF}}, false, 70, 0x822A, 56, 0},
    {{integers, 1, 1, {0xFF}}, false, 9, 0x8229, 61, 0},
    {{integers, 1, 1, {0xFF}}, true, 15, 0x8FBD, 0, 0},
    {{bc1, 8, 4}, false, 133, 0x83F1, 71, four_cc_of("DXT1")},
    {{bc1, 8, 4}, true, 134, 0x8C4D, 72, four_cc_of("DXT1")},
    {{bc1, 8, 3}, false, 131, 0x83F0, 71, four_cc_of("DXT1")},
    {{bc1, 8, 3}, true, 132, 0x8C4C, 72, four_cc_of("DXT1")},
    {{bc2, 16, 4}, false, 135, 0x83F2, 74, four_cc_of("DXT3")},
    {{bc2, 16, 4}, true, 136, 0x8C4E, 75, 0},
    {{bc3, 16, 4}, false, 137, 0x83F3, 77, four_cc_of("DXT5")},
    {{bc3, 16, 4}, true, 138, 0x8C4F, 78, four_cc_of("DXT5")},
    {{bc4, 8, 1}, false, 139, 0x8DBB, 80, four_cc_of("ATI1")},
    {{bc5, 16, 3}, false, 141, 0x8DBD, 83, four_cc_of("ATI2")},
    {{bc6h, 16, 3}, false, 143, 0x8E8F, 95, 0},
    // These are only read.
    {{bc7, 16, 4}, false, 145, 0x8E8C, 98, 0},
    {{bc7, 16, 4}, true, 146, 0x8E8D, 99, 0},
    {{bc4, 8, 1, {}, true}, false, 140, 0x8DBC, 81, four_cc_of("BC4S")},
    {{bc5, 16, 3, {}, true}, false, 142, 0x8DBE, 84, four_cc_of("BC5S")},
    {{bc6h, 16, 3, {}, true}, false, 144, 0x8E8E, 96, 0},
    {{floats, 8, 3}, false, 103, 0x8230, 16, 115},
    {{halves, 4, 3}, false, 83, 0x822F, 34, 112},
    {{integers, 6, 3, rgba16}, false, 84, 0x8054, 0, 0},
    {{integers, 4, 3, {0xFFFF, 0xFFFF0000}}, false, 77, 0x822C, 35, 0},
    {{integers, 2, 3, {0xFF, 0xFF00}}, false, 16, 0x822B, 49, 0},
    {{integers, 3, 3, bgra8}, false, 30, 0, 0, 0},
    {{integers, 3, 3, bgra8}, true, 36, 0, 0, 0},
    {{integers, 2, 4, {0x7C00, 0x3E0, 0x1F, 0x8000}}, false, 8, 0, 86, 0},
    {{integers, 2, 4, {0xF00, 0xF0, 0xF, 0xF000}}, false, 0, 0, 115, 0},
    {{integers, 1, 1, {0xFF}}, false, 0, 0, 65, 0},
    // DDS's other names for the same blocks.
    {{bc1, 8, 4}, false, 0, 0, 70, 0},
    {{bc2, 16, 4}, false, 0, 0, 73, four_cc_of("DXT2")},
    {{bc3, 16, 4}, false, 0, 0, 76, four_cc_of("DXT4")},
    {{bc4, 8, 1}, false, 0, 0, 79, four_cc_of("BC4U")},
    {{bc5, 16, 3}, false, 0, 0, 82, four_cc_of("BC5U")},
    {{bc6h, 16, 3}, false, 0, 0, 94, 0},
    {{bc7, 16, 4}, false, 0, 0, 97, 0},
    {{bc3, 16, 4}, false, 0, 0, 0, four_cc_of("RXGB")},
    {{integers, 4, 4, rgba8}, false, 0, 0, 27, 0},
});

}  // namespace

std::span<const GpuFormat> gpu_formats() {
  return formats;
}

const GpuFormat& gpu_format_of(const Storage& storage) {
  Packing packing = packing_of(storage.format);
  if (packing.kind == bc1 && !storage.alpha_cutoff) packing.channels = 3;
  return *std::ranges::find_if(formats, [&](const GpuFormat& format) {
    return format.packing == packing && format.srgb == storage.srgb;
  });
}

const GpuFormat* find_gpu_format(std::uint32_t GpuFormat::* api, std::uint32_t number) {
  const auto* found = std::ranges::find(formats, number, api);
  return number == 0 || found == formats.end() ? nullptr : found;
}

Extent checked_extent(std::uint32_t width, std::uint32_t height, std::uint32_t faces,
                      std::uint32_t levels, const Context& context) {
  if (faces != 1 && (faces != face_count || width != height)) {
    fail("it is a cube that does not have six square faces");
  }
  check_dimensions(width, 1LL * height * faces, context);
  if (std::cmp_greater(levels, full_level_count(static_cast<int>(std::max(width, height))))) {
    fail("its header claims {} levels, too many for {}x{}", levels, width, height);
  }
  return {static_cast<int>(width), static_cast<int>(height), static_cast<int>(faces),
          std::max(1, static_cast<int>(levels))};
}

void fail_volume_or_array() {
  fail("it is a volume or an array of textures, where one picture or cube is expected");
}

std::uint32_t stacked_height(std::uint32_t width, std::uint32_t height, std::uint32_t depth,
                             std::uint32_t levels, const Record& record, const Context& context) {
  const bool grading = width == grading_side && height == grading_side && depth == grading_slices;
  if (levels > 1 || depth == 0 ||
      !(grading || (record && record->grid && slices_of(*record) == depth)))
    fail_volume_or_array();
  check_dimensions(width, height, context);
  check_dimensions(width, 1LL * height * depth, context);
  return height * depth;
}

Decoded start_decoding(std::string container, const Packing& packing, const Extent& extent) {
  return {.container = std::move(container),
          .format = packing.name(),
          .cube = extent.faces > 1,
          .integer_range = packing.integer_range(),
          .largest = packing.largest(),
          .linear = packing.kind == bc4 || packing.kind == bc5};
}

Image unpack_level(const Packing& packing, const Extent& extent, int level,
                   const StoredLevel& stored, const Context& context) {
  const int height = level_size(extent.height, level);
  Image image(level_size(extent.width, level), height * extent.faces, packing.channels);
  const auto rows = static_cast<int>(packing.across(height));
  const std::size_t row_bytes = packing.face_bytes(image.width(), 1);
  const std::size_t row_stride = std::max(row_bytes, stored.row_stride);
  parallel_rows(context, image.width(), rows * extent.faces, [&](int first, int end) {
    for (int row = first; row < end; ++row) {
      const int face = row / rows;
      const int y = row % rows * packing.side();
      const Bytes bytes =
          stored.bytes.subspan(face * stored.face_stride + row % rows * row_stride, row_bytes);
      unpack_row(packing, bytes, image, face * height + y, std::min(packing.side(), height - y));
      if (stored.file != nullptr) stored.file->release(bytes);
    }
  });
  return image;
}

}  // namespace pbrbake
