#include "io/container.h"

#include <algorithm>

#include "codec/rgbe.h"
#include "core/option_ranges.h"
#include "core/report.h"
#include "core/wording.h"
#include "io/formats/formats.h"
#include "io/formats/gpu_texture.h"
#include "io/output_names.h"

namespace pbrbake {
namespace {

constexpr OptionRange zstd_levels = {0, 22};

const std::vector<Container>& containers() {
  static const std::vector<Container> all = {
      {.extensions = {".dds"},
       .signatures = {"DDS "},
       .read = read_dds,
       .write_texture =
           [](const TextureOutput& out) { return write_dds(gpu_texture(out), out.options.dx10); }},
      {.extensions = {".ktx"},
       .signatures = {ktx_signature},
       .read = read_ktx,
       .write_texture = write_ktx},
      {.extensions = {".ktx2"},
       .signatures = {ktx2_signature},
       .read = read_ktx2,
       .write_texture =
           [](const TextureOutput& out) {
             return write_ktx2(gpu_texture(out), zstd_level_of(out.options), out.context);
           }},
      {.extensions = {".env"},
       .signatures = {env_signature},
       .read = read_env,
       .write_texture = write_env,
       .own_format = {{"rgbd", max_rgbd}},
       .drops_alpha = true},
      {.extensions = {".exr"},
       .signatures = {exr_signature},
       .read = read_exr,
       .open_bands = exr_bands,
       .write_picture = write_exr,
       .formats = {TexelFormat::rgba16f, TexelFormat::rgba32f},
       .multiplies = true},
      // An editor may have put a byte-order mark before the text header.
      {.extensions = {".hdr"},
       .signatures = {"#?", "\xEF\xBB\xBF#?"},
       .read = read_hdr,
       .open_bands = hdr_bands,
       .write_picture = write_hdr,
       .own_format = {{"rgbe", max_rgbe}},
       .drops_alpha = true},
      {.extensions = {".png"},
       .signatures = {png_signature},
       .read_raster = png_raster,
       .read_record = png_record,
       .write_picture = write_png,
       .formats = {TexelFormat::rgba8, TexelFormat::rgba16, TexelFormat::r16, TexelFormat::rgbm,
                   TexelFormat::rgbp},
       .holds_profile = true},
      {.extensions = {".jpg", ".jpeg"},
       .signatures = {jpeg_signature},
       .read_raster = jpeg_raster,
       .read_record = jpeg_record,
       .write_picture = write_jpeg,
       .formats = {TexelFormat::rgba8},
       .drops_alpha = true,
       .holds_profile = true},
      {.extensions = {".tga"},
       .looks_like = looks_like_tga,
       .read_raster = tga_raster,
       .read_record = tga_record,
       .write_picture = write_tga,
       .formats = {TexelFormat::rgba8, TexelFormat::rgbm, TexelFormat::rgbp}},
      {.looks_like = looks_like_webp, .read_raster = webp_raster},
      {.looks_like = looks_like_pfm, .read = read_pfm},
      {.signatures = {"8BPS"}, .read = read_psd},
  };
  return all;
}

void check_options(const Container& container, const SaveOptions& options) {
  EncodeOptions encoding = options.encoding;
  if (encoding.format && !container.holds(*encoding.format)) {
    std::vector<std::string_view> holders = {".dds", ".ktx", ".ktx2"};
    std::erase_if(holders, [&](std::string_view extension) {
      return !container_of(fmt::format("name{}", extension)).holds(*encoding.format);
    });
    std::vector<std::string_view> held(container.formats.size());
    std::ranges::transform(container.formats, held.begin(), name_of<TexelFormat>);
    if (container.own_format) held = {container.own_format->name};
    fail(Fault::bad_option, "{} holds {}.\nFor <format={}>, write {}.",
         container.extensions.front(),
         !held.empty()        ? one_of(held)
         : holders.size() > 1 ? "no ASTC"
                              : "no UASTC",
         name_of(*encoding.format), one_of(holders));
  }
  encoding.format = encoding.format.value_or(container.usual_format());
  if (container.own_format && (encoding.range_scale || encoding.alpha_cutoff))
    fail(Fault::bad_option, "this container has no use for <range-scale> or <alpha-cutoff>");
  check_encoding(encoding);
  if (options.lights_file) require_extension(*options.lights_file, {".gltf"});
  if (options.layout && container.holds_cubes() &&
      (!is_recorded(*options.layout) || container.own_format)) {
    fail(Fault::bad_option, "the layout '{}' is for .exr, .hdr and .png, and other pictures",
         name_of(*options.layout));
  }
  if (options.dx10 && !container.is(".dds")) fail(Fault::bad_option, "<dx10> is for .dds");
  if (const std::optional<int> level = options.zstd_level) {
    if (!container.is(".ktx2")) fail(Fault::bad_option, "<zstd> is for .ktx2");
    check_range("<zstd>", *level, zstd_levels);
  }
}

}  // namespace

bool Container::holds(TexelFormat format) const {
  if (is(".ktx")) return find_gpu_format(format, false, false)->opengl != 0;
  if (is(".dds")) return find_gpu_format(format, false, false)->dxgi != 0;
  return !own_format && (formats.empty() || std::ranges::count(formats, format) > 0);
}

const Container* recognise_container(Bytes content) {
  for (const Container& container : containers()) {
    const auto starts = [&](std::string_view signature) {
      return as_text(content).starts_with(signature);
    };
    if (container.looks_like != nullptr ? container.looks_like(content)
                                        : std::ranges::any_of(container.signatures, starts))
      return &container;
  }
  return nullptr;
}

const Container* find_container(const std::filesystem::path& file) {
  const std::string extension = extension_of(file);
  for (const Container& container : containers()) {
    if (std::ranges::count(container.extensions, extension) > 0) return &container;
  }
  return nullptr;
}

const Container& container_of(const std::filesystem::path& file) {
  require_extension(file, texture_extensions());
  return *find_container(file);
}

std::vector<std::string_view> texture_extensions(std::string_view except) {
  std::vector<std::string_view> all;
  for (const Container& container : containers())
    std::ranges::remove_copy(container.extensions, std::back_inserter(all), except);
  return all;
}

void check_output(const std::filesystem::path& file, const SaveOptions& options) {
  if (file.empty()) {
    check_encoding(options.encoding);
    return;
  }
  const Container& container = container_of(file);
  writing_file(file, [&] { check_options(container, options); });
  check_replaceable(file, options.inputs);
}

}  // namespace pbrbake
