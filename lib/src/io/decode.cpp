#include "io/decode.h"

#include "core/parallel.h"
#include "core/report.h"
#include "core/text.h"
#include "core/wording.h"
#include "io/depth.h"
#include "io/face_names.h"
#include "io/formats/formats.h"
#include "io/formats/gain_map.h"
#include "io/formats/unread_formats.h"

namespace pbrbake {
namespace {

/// Cameras keep their raw data in a TIFF, beside a small preview.
bool is_tiff(const InputFile& file) {
  using namespace std::string_view_literals;
  constexpr std::array signatures = {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv};
  return std::ranges::count(signatures, as_text(file.bytes()).substr(0, 4)) > 0 &&
         !is_among(lower_case(file.path().extension().string()),
                   ".3fr .arw .cr2 .dcr .dng .erf .fff .iiq .k25 .kdc .mef .mos .nef .nrw .pef "
                   ".raw .rwl .sr2 .srf .srw");
}

/// Whether it is one of the usual kinds of BMP, which stb reads rightly: with a header of Windows,
/// and a palette or whole bytes of colour that follow at once.
bool is_plain_bmp(Bytes bytes) {
  if (!as_text(bytes).starts_with("BM") || bytes.size() < 58) return false;
  Bytes rest = bytes.subspan(10);
  const auto [offset, header, width, height, planes_and_bits, compression, size, across, down, used,
              important, red_mask] = take<std::array<std::uint32_t, 12>>(rest);
  const std::uint32_t bits = planes_and_bits >> 16;
  if (header != 40 && header != 108 && header != 124) return false;
  if (bits <= 8) return compression == 0;
  const bool plain_masks = compression == 3 && bits == 32 && red_mask == 0xFF0000;
  return bits >= 24 && offset == 14 + header && (compression == 0 || plain_masks);
}

std::shared_ptr<const GainMap> decode_gain_map(Bytes content, const Context& context) {
  std::optional<GainMap> map = find_gain_map(content, context);
  if (!map) return nullptr;
  try {
    map->codes = to_image(jpeg_raster(map->jpeg, context), false, context);
  } catch (const Error& error) {
    report_damage(context, "its gain map: {}", error);
    return nullptr;
  }
  return std::make_shared<GainMap>(std::move(*map));
}

/// As if it had been saved without loss, by pbrbake or, if it is `foreign`, by another program.
Decoded decode_memory(const Texture& texture, bool foreign, const Context& context) {
  check_stack(texture);
  const Image& base = texture.levels.front();
  check_dimensions(base.width(), base.height(), context);
  Decoded decoded{.stored = stored_in_memory(texture), .levels = texture.levels};
  if (foreign) {
    if (texture.bits < 32 && decoded.stored.integer_range == 0)
      fail(Fault::unsuitable_input, "its codes must be scaled to lie from 0 to 1");
    return decoded;
  }
  decoded.tags = {.cube = texture.shape == Shape::cube,
                  .panorama = texture.shape == Shape::panorama,
                  .layers = texture.layers,
                  .depth = texture.depth,
                  .record = record_of(TextureView(texture)),
                  .colour = {.curve = linear_curve}};
  return decoded;
}

}  // namespace

Input::Input(Texture texture, std::filesystem::path name)
    : name_(std::move(name)), texture_(std::make_shared<Texture>(std::move(texture))) {}

Input::Input(Image picture, int bits, std::filesystem::path name)
    : name_(std::move(name)), bits_(bits) {
  const auto texture = std::make_shared<Texture>();
  texture->levels.push_back(std::move(picture));
  texture->bits = bits;
  texture_ = texture;
}

Decoded decode_raster(const Raster& raster, const Record& record, const Context& context) {
  const bool deep = raster.depth == Raster::Depth::words;
  Decoded result{
      {raster.container, format_name(raster.channels, deep ? 16 : 8, false), deep ? 65535 : 255},
      {.record = record, .alpha = raster.alpha, .picture = raster.tags}};
  result.levels.push_back(to_image(raster, false, context));
  return result;
}

std::optional<Raster> plain_raster(const InputFile& file, const Context& context) {
  const Container* container = recognise_container(file.bytes());
  if (container == nullptr || container->read_raster == nullptr) return std::nullopt;
  const Context named = naming(file.path(), context);
  return reading_file(file.path(), [&]() -> std::optional<Raster> {
    const Context silent = heard_by({}, named);
    if (container->record_in(file.bytes(), silent) ||
        (container->is(".jpg") && find_gain_map(file.bytes(), silent)))
      return std::nullopt;
    Raster raster = container->read_raster(file.bytes(), named);
    file.release(file.bytes());
    return raster;
  });
}

Decoded decode_file(const InputFile& file, std::string_view layer, const Context& context) {
  const Container* container = recognise_container(file.bytes());
  if (container == nullptr) {
    check_known_unread(file.bytes());
    if (is_tiff(file)) return read_tiff(file.bytes(), context);
    if (is_plain_bmp(file.bytes()))
      return decode_raster(stb_raster(file.bytes(), "bmp", context), {}, context);
    return read_with_oiio(file, context);
  }
  if (container->is(".exr")) return read_exr_layer(file, layer, context);
  if (container->read != nullptr) return container->read(file, context);
  const Record record = container->record_in(file.bytes(), context);
  const Raster raster = container->read_raster(file.bytes(), context);
  file.release(file.bytes());
  return decode_raster(raster, record, context);
}

Decoded decode(const InputFile& file, const LoadOptions& options, const Context& context) {
  Context named = naming(file.path(), context);
  named.salvage = options.salvage;
  return reading_file(file.path(), [&] {
    Decoded decoded = decode_file(file, options.layer, named);
    decoded.name = file.path();
    // A gain map that will be left out may as well be damaged.
    named.salvage |= options.transfer || options.usage.value_or(Usage::colour) != Usage::colour;
    if (decoded.stored.container == "jpeg")
      decoded.tags.gain_map = decode_gain_map(file.bytes(), named);
    return decoded;
  });
}

Decoded decode(const Input& input, const LoadOptions& options, const Context& context) {
  static_cast<void>(worker_count(context));  // A bad count is no fault of the file.
  if (input.texture() == nullptr)
    return decode(reading_file(input, [&] { return InputFile(input, context); }), options, context);
  Decoded decoded = reading_file(
      input, [&] { return decode_memory(*input.texture(), input.bits().has_value(), context); });
  decoded.name = input.name();
  return decoded;
}

std::vector<Decoded> decode_all(const Inputs& inputs, const LoadOptions& options,
                                const Context& context) {
  const bool loose = options.layout ? *options.layout == Layout::faces : inputs.size() > 1;
  if (inputs.size() != (loose ? face_count : 1)) {
    fail(Fault::unsuitable_input, "expected {}, but got {}{}{}", loose ? "six faces" : "one input",
         counted(inputs.size(), "file"),
         inputs.empty() ? ""
                        : fmt::format(", starting with {}", inputs.front().name().generic_string()),
         loose ? missing_faces(inputs) : "");
  }
  std::vector<Decoded> all;
  for (const Input& input : inputs) all.push_back(decode(input, options, context));
  return all;
}

}  // namespace pbrbake
