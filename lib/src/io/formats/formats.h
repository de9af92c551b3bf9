#pragma once

#include "io/container.h"
#include "io/formats/module_interface.h"
#include "io/raster.h"

/// One reader for each file format, and a writer for some. The EXR and PSD readers leave some
/// variants to the OpenImageIO module.
namespace pbrbake {

[[nodiscard]] Decoded read_hdr(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_pfm(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_dds(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_ktx(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_ktx2(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_env(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_psd(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_exr_layer(const InputFile& file, std::string_view layer,
                                     const Context& context);
inline Decoded read_exr(const InputFile& file, const Context& context) {
  return read_exr_layer(file, "", context);
}
[[nodiscard]] Decoded read_with_oiio(const InputFile& file, const Context& context);
[[nodiscard]] Decoded read_tiff(Bytes content, const Context& context);
struct ExrPart;
[[nodiscard]] std::vector<ExrPart> exr_parts_from_module(const InputFile& file);
struct ExrRequest;
/// What it returns fills an image with the request's rows, from one of them on.
[[nodiscard]] std::function<void(int first, Image& image)> open_exr_with_module(
    const InputFile& file, const ExrRequest& request, const Context& context);
/// Fills the bytes that `allocate` returns for a width, a height and a number of channels.
void read_webp_with_module(Bytes content,
                           const std::function<std::uint8_t*(int, int, int)>& allocate);

[[nodiscard]] std::optional<Bands> hdr_bands(const InputFile& file, std::string_view layer,
                                             const WantsBands& wanted, const Context& context);
[[nodiscard]] std::optional<Bands> exr_bands(const InputFile& file, std::string_view layer,
                                             const WantsBands& wanted, const Context& context);

[[nodiscard]] Raster png_raster(Bytes content, const Context& context);
[[nodiscard]] Record png_record(Bytes content, const Context& context);
/// JPEG and TGA hold the record in a comment.
[[nodiscard]] Record jpeg_record(Bytes content, const Context& context);
[[nodiscard]] Record tga_record(Bytes content, const Context& context);
[[nodiscard]] Raster jpeg_raster(Bytes content, const Context& context);
[[nodiscard]] Raster tga_raster(Bytes bytes, const Context& context);
[[nodiscard]] Raster webp_raster(Bytes content, const Context& context);
/// The width and the height in the header of a PNG, JPEG or TGA file. Unset if it is damaged.
[[nodiscard]] std::optional<std::array<int, 2>> stb_size(Bytes content);
/// Decodes a PNG, JPEG or TGA file with stb_image.
[[nodiscard]] Raster stb_raster(Bytes content, std::string container, const Context& context);

/// PNG's rows before compression: each a filter's number and then big-endian differences from what
/// that filter predicts.
[[nodiscard]] std::string filtered_rows(const Raster& raster);
/// Turns such rows, which fill the raster's memory and one byte more for each, into its texels.
/// False for an unknown filter.
[[nodiscard]] bool unfilter_rows(const Raster& raster);

inline constexpr std::string_view exr_signature = "\x76\x2F\x31\x01";
inline constexpr std::string_view png_signature = "\x89PNG";
inline constexpr std::string_view jpeg_signature = "\xFF\xD8";
inline constexpr std::string_view ktx_signature = "\xABKTX 11\xBB\r\n\x1A\n";
inline constexpr std::string_view ktx2_signature = "\xABKTX 20\xBB\r\n\x1A\n";
inline constexpr std::string_view env_signature = "\x86\x16\x87\x96\xF6\xD6\x96\x36";

/// TGA has no signature: this asks whether the header makes sense.
[[nodiscard]] bool looks_like_tga(Bytes bytes);
[[nodiscard]] bool looks_like_webp(Bytes bytes);
[[nodiscard]] bool looks_like_pfm(Bytes bytes);
/// These two throw Error with the cause alone.
[[nodiscard]] std::string read_meshopt_with_module(Bytes content, const MeshoptStream& stream);
[[nodiscard]] DracoMesh read_draco_with_module(Bytes content);
/// Whether the module for TIFF, WebP, OpenEXR and compressed meshes is there. The first call loads
/// it.
[[nodiscard]] bool has_formats_module();

[[nodiscard]] Encoded write_hdr(const PictureOutput& output);
[[nodiscard]] Encoded write_png(const PictureOutput& output);
[[nodiscard]] Encoded write_exr(const PictureOutput& output);
[[nodiscard]] Encoded write_jpeg(const PictureOutput& output);
[[nodiscard]] Encoded write_tga(const PictureOutput& output);
[[nodiscard]] std::string png_from_raster(const Raster& raster, const Record& record = {});
/// Without chroma subsampling, and without alpha.
[[nodiscard]] std::string jpeg_from_raster(const Raster& raster, int quality,
                                           const Record& record = {});
[[nodiscard]] std::string tga_from_raster(const Raster& raster, const Record& record = {});
/// Through OpenImageIO.
[[nodiscard]] std::string write_tiff(const Raster& raster);

struct GpuTexture;
[[nodiscard]] Encoded write_dds(const GpuTexture& texture, bool dx10);
/// With `output.for_filament`, it departs from the specification where Filament's loader insists.
[[nodiscard]] Encoded write_ktx(const TextureOutput& output);
[[nodiscard]] Encoded write_ktx2(const GpuTexture& texture, int zstd_level, const Context& context);

inline constexpr float max_rgbd = 255;
[[nodiscard]] Encoded write_env(const TextureOutput& output);

[[nodiscard]] Encoded write_harmonics(const Harmonics& harmonics,
                                      std::span<const DirectionalLight> lights);
/// One channel of nine harmonics, as Babylon.js has them: x, y, z, xx, yy, zz, yz, zx and xy.
[[nodiscard]] std::array<double, 9> babylon_polynomial(const std::array<double, 9>& c);
/// A glTF scene with nothing but these lights.
[[nodiscard]] Encoded write_lights_gltf(std::span<const DirectionalLight> lights,
                                        const Mat3& gltf_from_cube);

}  // namespace pbrbake
