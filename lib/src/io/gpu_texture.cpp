#include "io/gpu_texture.h"

#include <algorithm>

#include "core/parallel.h"
#include "core/report.h"

namespace pbrbake {

GpuTexture gpu_texture(const TextureOutput& output) {
  const TextureView& texture = output.texture;
  const Codec& codec = output.storage.codec();
  // Few sizes are multiples of ASTC's blocks, and only WebGPU asks for that.
  if (!codec.is_astc() &&
      (texture.width() % codec.block_width != 0 || texture.height() % codec.block_height != 0)) {
    warn(output.context,
         "{}x{} is not a multiple of {}. OpenGL and Vulkan take such blocks, but Direct3D 11, "
         "WebGL and WebGPU do not.\n`compress --multiple-of 4` scales it to fit.",
         texture.width(), texture.height(), codec.block_width);
  }
  return {{texture.width(), texture.height(), texture.faces(), texture.count()},
          output.storage.gpu_format(),
          encode_levels(texture, output.storage, output.context),
          output.record};
}

Extent checked_extent(std::uint32_t width, std::uint32_t height, std::uint32_t faces,
                      std::uint32_t levels, const Context& context) {
  faces = std::max(faces, 1U);
  if (faces != 1 && (faces != face_count || width != height)) {
    fail("it is a cube that does not have six square faces");
  }
  check_dimensions(width, 1LL * height * faces, context);
  const int most = full_level_count(static_cast<int>(std::max(width, height)));
  if (std::cmp_greater(levels, most)) {
    warn(context, "its header claims {} levels, but {}x{} has only {}", levels, width, height,
         most);
    levels = most;
  }
  return {static_cast<int>(width), static_cast<int>(height), static_cast<int>(faces),
          std::max(1, static_cast<int>(levels))};
}

void keep_whole_levels(Extent& extent, int whole, const Record& record, const Context& context) {
  if (whole == 0 || (whole < extent.levels && record && record->bake)) fail_cut_off();
  if (whole < extent.levels) {
    warn(context,
         "the file is cut off: only {} of its {} levels are whole, and the rest are left out",
         whole, extent.levels);
  }
  extent.levels = whole;
}

void fail_volume_or_array() {
  fail(
      "it is a volume or an array of textures, where one picture or cube is expected.\nExport the "
      "layer that you need as a file of its own.");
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
          .largest = packing.codec->largest,
          .linear = packing.codec->usage != Usage::colour,
          .packing = packing};
}

Image unpack_level(const Packing& packing, const Extent& extent, int level,
                   const StoredLevel& stored, const Context& context) {
  const int height = level_size(extent.height, level);
  Image image(level_size(extent.width, level), height * extent.faces, packing.channels);
  const auto rows = static_cast<int>(packing.rows(height));
  const std::size_t row_bytes = packing.face_bytes(image.width(), 1);
  const std::size_t row_stride = std::max(row_bytes, stored.row_stride);
  parallel_rows(context, image.width(), rows * extent.faces, [&](int first, int end) {
    for (int row = first; row < end; ++row) {
      const int face = row / rows;
      const int y = row % rows * packing.codec->block_height;
      const Bytes bytes =
          stored.bytes.subspan(face * stored.face_stride + row % rows * row_stride, row_bytes);
      packing.codec->unpack(packing, bytes, image, face * height + y,
                            std::min(packing.codec->block_height, height - y));
      if (stored.file != nullptr) stored.file->release(bytes);
    }
  });
  return image;
}

}  // namespace pbrbake
