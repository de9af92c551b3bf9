#include "lint/footprint.h"

#include "core/text.h"
#include "io/decode.h"
#include "io/formats/formats.h"
#include "io/output_names.h"
#include "project/engines/imports.h"
#include "project/file_names.h"
#include "scene/gltf_file.h"
#include "scene/gltf_materials.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// RGBA in bytes or in halves, and BC7, BC6H or ASTC 4×4.
constexpr double plain_bytes = 4;
constexpr double half_bytes = 8;
constexpr double block_bytes = 1;

double texels_with_mips(Size size) {
  auto texels = static_cast<double>(size.texels());
  while (size.texels() > 1) {
    size = {std::max(size.width / 2, 1), std::max(size.height / 2, 1)};
    texels += static_cast<double>(size.texels());
  }
  return texels;
}

/// `read` decodes the picture, if its header is of another kind than stb knows.
template <typename Read>
GpuFootprint plain_footprint(Bytes content, bool is_tga,
                             const std::optional<ImportSettings>& settings, Read read) {
  const bool by_header = is_tga || as_text(content).starts_with(png_signature) ||
                         as_text(content).starts_with(jpeg_signature);
  GpuFootprint footprint;
  double texel_bytes = plain_bytes;
  if (const auto size = by_header ? stb_size(content) : std::nullopt) {
    footprint.size = {(*size)[0], (*size)[1]};
  } else {
    const Raster raster = read();
    footprint.size = {raster.width, raster.height};
    if (raster.depth == Raster::Depth::floats) texel_bytes = half_bytes;
  }
  Size held = footprint.size;
  const long long longer = std::max(held.width, held.height);
  if (settings && settings->max_size > 0 && longer > settings->max_size) {
    for (int* side : {&held.width, &held.height})
      *side = static_cast<int>(std::max(1LL * *side * settings->max_size / longer, 1LL));
  }
  footprint.bytes =
      texels_with_mips(held) * (settings && settings->in_blocks ? block_bytes : texel_bytes);
  return footprint;
}

GpuFootprint gpu_footprint(const Decoded& texture, const Packing& packing) {
  const int pictures =
      (texture.tags.cube ? 6 : 1) * std::max({texture.tags.layers, texture.tags.depth, 1});
  GpuFootprint footprint{"", {texture.levels[0].width(), texture.levels[0].height() / pictures}};
  for (const Image& level : texture.levels) {
    footprint.bytes += static_cast<double>(packing.face_bytes(
                           level.width(), std::max(level.height() / pictures, 1))) *
                       pictures;
  }
  return footprint;
}

std::vector<GpuFootprint> embedded_footprints(const fs::path& file, const Context& context) {
  GltfFile gltf(file, context);
  std::vector<GpuFootprint> all;
  const GltfJson& images = member_of(gltf.json(), "images");
  for (std::size_t i = 0; i < images.size(); ++i) {
    if (gltf.file_of(images.at(i))) continue;
    const std::string content = gltf.image(i);
    const auto read = [&] { return read_raster(as_bytes(content), Usage::data, context); };
    all.push_back(plain_footprint(as_bytes(content), false, std::nullopt, read));
    all.back().part = image_part(gltf, i);
  }
  return all;
}

}  // namespace

std::vector<GpuFootprint> footprints_of(const fs::path& file, const Context& context) {
  if (is_gltf_name(file)) return reading_gltf([&] { return embedded_footprints(file, context); });
  const InputFile input(file, context);
  if (is_among(extension_of(file), ".dds .ktx .ktx2")) {
    const Decoded texture = decode_file(input, "", context);
    if (texture.stored.packing) return {gpu_footprint(texture, *texture.stored.packing)};
  }
  return {plain_footprint(input.bytes(), extension_of(file) == ".tga",
                          import_settings(file, false, context),
                          [&] { return read_raster(file, Usage::data, context); })};
}

}  // namespace pbrbake
