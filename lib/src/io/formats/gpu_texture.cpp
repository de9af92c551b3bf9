#include "io/formats/gpu_texture.h"

#include <algorithm>

#include "core/report.h"
#include "sphere/layer_lights.h"
#include "sphere/stack.h"

namespace pbrbake {
namespace {

constexpr int grading_side = 16;
constexpr int grading_slices = 64;

/// A volume without a record is taken to grade if it has the size.
void flatten_own_volume(Decoded& decoded) {
  const Image& base = decoded.levels.front();
  const bool grades = decoded.tags.depth == grading_slices && base.width() == grading_side &&
                      base.height() == grading_side * grading_slices;
  if (decoded.levels.size() == 1 &&
      (decoded.tags.record ? flattened_depth(*decoded.tags.record) == decoded.tags.depth : grades))
    decoded.tags.depth = 0;
  if (decoded.tags.record && decoded.tags.record->grid &&
      (decoded.tags.depth > 0 || decoded.tags.layers > 0))
    fail(Fault::damaged, "its size is not that of the grid in its record");
}

void keep_one_layer(Decoded& decoded, std::string_view number) {
  const int count = std::max({decoded.tags.layers, decoded.tags.depth, 1});
  if (number.empty() && count == 1) return;
  if (number.empty()) {
    fail(Fault::unsuitable_input,
         "it is a volume or an array of {} textures, where one picture or cube is "
         "expected.\n`pbrbake convert` takes the first with <layer=0>, and writes each to a file "
         "with <split>.",
         count);
  }
  const int index = parse_number<int>(number).value_or(-1);
  if (index < 0 || index >= count)
    fail(Fault::bad_option, "<layer> is '{}', but must be from 0 to {}", number, count - 1);
  if (decoded.tags.depth > 0) decoded.levels.resize(1);
  for (Image& level : decoded.levels) level = band_of(level, index, count);
  decoded.tags.layers = decoded.tags.depth = 0;
  if (!decoded.tags.record) return;
  decoded.tags.record->lights = lights_of_layer(decoded.tags.record->lights, index);
  decoded.tags.record->grading.reset();
  if (std::optional<VolumeGrid>& grid = decoded.tags.record->grid) {
    grid->origin[2] += index * grid->spacing;
    grid->slices = 1;
  }
}

}  // namespace

GpuTexture gpu_texture(const TextureOutput& output) {
  const auto* const* packed = std::get_if<const PackedLevels*>(&output.texture);
  const Extent extent = packed != nullptr ? (*packed)->extent : output.view().extent();
  const Codec& codec = output.storage.codec();
  // Few sizes are multiples of ASTC's blocks, and only WebGPU asks for that.
  if (!codec.is_astc() &&
      (extent.width % codec.block_width != 0 || extent.height % codec.block_height != 0)) {
    warn(output.context, "not-multiple-of-block",
         "{}x{} is not a multiple of {}. OpenGL and Vulkan take such blocks, but Direct3D 11, "
         "WebGL and WebGPU do not.\n`compress` with <multiple-of=4> scales it to fit.",
         extent.width, extent.height, codec.block_width);
  }
  return {stored_extent(extent, output.record), output.storage.gpu_format(),
          packed != nullptr ? (*packed)->texels
                            : encode_levels(output.view(), output.storage, output.context),
          output.record};
}

Extent stored_extent(Extent extent, const FileRecord& record) {
  if (flattened_depth(record) > 1) {
    extent.depth = flattened_depth(record);
    extent.height /= extent.depth;
  }
  return extent;
}

Extent checked_extent(const ClaimedExtent& claimed, const Context& context) {
  const auto [width, height, faces, levels, layers, depth] = claimed;
  if (faces > 1 && (faces != face_count || width != height))
    fail(Fault::damaged, "it is a cube that does not have six square faces");
  if (depth > 1 && (faces > 1 || layers > 1))
    fail(Fault::unsupported, "it is an array or a cube of volumes, which no GPU has");
  long long rows = height;
  for (const std::uint32_t count : {faces, layers, depth}) {
    rows *= std::max(count, 1U);
    check_dimensions(width, rows, context);
  }
  const auto beyond_one = [](std::uint32_t count) {
    return count > 1 ? static_cast<int>(count) : 0;
  };
  Extent extent{static_cast<int>(width), static_cast<int>(height), faces > 1 ? face_count : 1, 1,
                beyond_one(layers),      beyond_one(depth)};
  extent.levels = static_cast<int>(std::clamp<std::uint32_t>(levels, 1, extent.full_levels()));
  if (std::cmp_greater(levels, extent.levels)) {
    warn(context, "odd-header", "its header claims {} levels, but {}x{} has only {}", levels, width,
         height, extent.levels);
  }
  return extent;
}

void keep_whole_levels(Extent& extent, int whole, const Record& record, const Context& context) {
  if (whole == 0 || (whole < extent.levels && record && record->bake)) fail_cut_off();
  if (whole < extent.levels) {
    report_damage(context, "the file is cut off: only {} of its {} levels are whole", whole,
                  extent.levels);
  }
  extent.levels = whole;
}

int flattened_depth(const FileRecord& record) {
  return record.grading ? grading_slices : record.grid ? record.grid->slices : 0;
}

void choose_layer(Decoded& decoded, const LoadOptions& options) {
  const std::string& container = decoded.stored.container;
  if (container == "exr") return;  // It was decoded with its layer.
  if (!options.layer.empty() && !decoded.stored.packing && !container.starts_with("ktx") &&
      decoded.tags.layers + decoded.tags.depth == 0)
    fail(Fault::bad_option, "<layer> is for OpenEXR files, arrays and volumes, and this is none");
  if (options.layer.empty() && decoded.tags.layers + decoded.tags.depth > 0)
    flatten_own_volume(decoded);
  if (!options.layer.empty() || !options.whole_stack) keep_one_layer(decoded, options.layer);
}

Decoded start_decoding(std::string container, const Packing& packing, const Extent& extent) {
  Decoded decoded{{std::move(container), packing.name(), packing.integer_range(),
                   packing.codec->largest, packing},
                  {.cube = extent.faces > 1, .layers = extent.layers, .depth = extent.depth}};
  if (packing.codec->usage != Usage::colour) decoded.tags.colour.curve = linear_curve;
  return decoded;
}

void mark_own_words_linear(Decoded& decoded) {
  const std::optional<Packing>& packing = decoded.stored.packing;
  if (decoded.tags.record && packing &&
      (packing->codec == &word_codec || packing->codec == &red_word_codec))
    decoded.tags.colour.curve = linear_curve;
}

Image unpack_level(const Packing& packing, const Extent& extent, int level,
                   const StoredLevel& stored, const Context& context) {
  const int pictures = extent.pictures(level);
  Image image(level_size(extent.width, level), level_size(extent.height, level) * pictures,
              packing.channels);
  const std::size_t row_bytes = packing.face_bytes(image.width(), 1);
  const std::size_t row_stride = std::max(row_bytes, stored.row_stride);
  const auto row_at = [&](int face, int row) {
    return stored.bytes.subspan(face * stored.face_stride + row * row_stride, row_bytes);
  };
  packing.unpack_faces(image, pictures, context, row_at, [&](Bytes bytes) {
    if (stored.file != nullptr) stored.file->release(bytes);
  });
  return image;
}

}  // namespace pbrbake
