// This folder becomes a module of its own, because loading OpenImageIO takes several times as long
// as a whole bake.

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <tiffio.h>

#include <algorithm>
#include <array>
#include <vector>

#include "io/formats/oiio_interface.h"

namespace pbrbake {
namespace {

/// OpenImageIO sorts colour and then alpha to the front. Photoshop's alpha channels are of no
/// stated kind in TIFF, and the first counts too. Whatever follows is left out.
int usable_channels(const OIIO::ImageSpec& spec, bool tiff) {
  const bool grey = spec.nchannels < 3 || spec.alpha_channel == 1 ||
                    (tiff && spec.get_int_attribute("tiff:PhotometricInterpretation",
                                                    PHOTOMETRIC_RGB) <= PHOTOMETRIC_MINISBLACK);
  const int colours = grey ? 1 : 3;
  return colours + (spec.alpha_channel == colours || (tiff && spec.nchannels > colours) ? 1 : 0);
}

bool is_premultiplied(TIFF* tiff) {
  std::uint16_t count = 0;
  std::uint16_t* kinds = nullptr;
  return TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds) == 1 && count > 0 &&
         kinds[0] == EXTRASAMPLE_ASSOCALPHA;
}

bool is_whole(TIFF* tiff) {
  const std::uint64_t size = TIFFGetSizeProc(tiff)(TIFFClientdata(tiff));
  const std::uint32_t count =
      TIFFIsTiled(tiff) != 0 ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
  for (std::uint32_t i = 0; i < count; ++i) {
    if (TIFFGetStrileOffset(tiff, i) + TIFFGetStrileByteCount(tiff, i) > size) return false;
  }
  return true;
}

/// OpenImageIO would tone map these to bytes. They hold XYZ, with equal values for white.
bool read_log_luv(TIFF* tiff, const OiioImage& image, float* values) {
  const std::size_t row = std::size_t{1} * image.width * image.channels;
  TIFFSetField(tiff, TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
  if (TIFFScanlineSize64(tiff) != row * sizeof(float)) return false;
  for (int y = 0; y < image.height; ++y, values += row) {
    if (TIFFReadScanline(tiff, values, y, 0) < 0) return false;
    for (std::size_t at = 0; at < row && image.channels == 3; at += 3) {
      const std::array xyz = {values[at], values[at + 1], values[at + 2]};
      values[at] = 2.690F * xyz[0] - 1.276F * xyz[1] - 0.414F * xyz[2];
      values[at + 1] = -1.022F * xyz[0] + 1.978F * xyz[1] + 0.044F * xyz[2];
      values[at + 2] = 0.061F * xyz[0] - 0.224F * xyz[1] + 1.163F * xyz[2];
    }
  }
  return true;
}

/// For a TIFF whose 0 is white. OpenImageIO inverts only bytes, and with them their alpha.
void make_black_zero(const OiioImage& image, float* values) {
  const std::size_t count = std::size_t{1} * image.width * image.height * image.channels;
  for (std::size_t at = 0; at < count; ++at) {
    const bool alpha = at % image.channels == 1;
    if (alpha == (image.bits == 8)) values[at] = 1 - values[at];
  }
}

bool read_rows(OIIO::ImageInput& input, const OiioImage& image, float* values) {
  const int top = input.spec().y;
  for (int y = top; y < top + image.height; ++y) {
    if (!input.read_scanlines(0, 0, y, y + 1, 0, 0, image.channels, OIIO::TypeFloat, values))
      return false;
    values += std::size_t{1} * image.width * image.channels;
  }
  return true;
}

}  // namespace

extern "C" __attribute__((visibility("default"))) OiioRead pbrbake_oiio_read_2;

bool pbrbake_oiio_read_2(const std::string& path, int threads,
                         const std::function<float*(const OiioImage&)>& allocate,
                         std::string& error) {
  OIIO::ImageSpec hints;
  hints["oiio:UnassociatedAlpha"] = 1;
  const auto input = OIIO::ImageInput::open(path, &hints);
  if (!input) {
    error = OIIO::geterror();
    if (error.find("could not find a format reader") != std::string::npos) error.clear();
    return false;
  }
  input->threads(threads);
  const OIIO::ImageSpec spec = input->spec();
  if (spec.depth > 1 || spec.deep || spec.nchannels < 1) {
    error = "it is a volume or a deep image";
    return false;
  }
  const std::string format = input->format_name();
  const std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(
      format == "tiff" ? TIFFOpen(path.c_str(), "r") : nullptr, TIFFClose);
  std::uint16_t kind = 0;
  if (tiff) TIFFGetField(tiff.get(), TIFFTAG_PHOTOMETRIC, &kind);
  const bool log_luv = kind == PHOTOMETRIC_LOGLUV || kind == PHOTOMETRIC_LOGL;
  const OIIO::TypeDesc type = log_luv ? OIIO::TypeFloat : spec.channelformat(0);
  OiioImage image{.container = format,
                  .width = spec.width,
                  .height = spec.height,
                  .channels = usable_channels(spec, tiff != nullptr),
                  .bits = static_cast<int>(8 * type.size()),
                  .floating = type.is_floating_point()};
  image.premultiplied = tiff && image.channels % 2 == 0 && is_premultiplied(tiff.get());
  // The readers of RAW and HEIF have turned and converted their pictures already.
  const bool as_stored = (tiff && !log_luv) || format == "psd" || format == "jpeg2000";
  if (tiff) image.orientation = std::clamp(spec.get_int_attribute("Orientation", 1), 1, 8);
  if (const OIIO::ParamValue* profile = spec.find_attribute("ICCProfile");
      profile != nullptr && as_stored)
    image.profile.assign(static_cast<const char*>(profile->data()), profile->datasize());
  float* values = allocate(image);
  if (tiff && !is_whole(tiff.get())) return false;
  // Its TIFF reader ignores errors in whole strips, so it is asked for one row at a time. It cannot
  // do that for planes.
  const bool by_rows =
      tiff && spec.tile_width == 0 && spec.get_string_attribute("planarconfig") != "separate";
  const bool read = log_luv   ? read_log_luv(tiff.get(), image, values)
                    : by_rows ? read_rows(*input, image, values)
                              : input->read_image(0, 0, 0, image.channels, OIIO::TypeFloat, values);
  if (read && tiff && kind == PHOTOMETRIC_MINISWHITE) make_black_zero(image, values);
  error = input->geterror();
  if (!read && error.empty()) error = "its texels could not be read";
  return read;
}

}  // namespace pbrbake

extern "C" __attribute__((visibility("default"))) pbrbake::OiioWrite pbrbake_oiio_write_2;

void pbrbake_oiio_write_2(const pbrbake::OiioImage& image, const void* values, std::string& content,
                          std::string& error) {
  using OIIO::TypeDesc;
  const TypeDesc integer = image.bits == 8 ? TypeDesc::UINT8 : TypeDesc::UINT16;
  const TypeDesc given = image.floating ? TypeDesc(TypeDesc::FLOAT) : integer;
  OIIO::ImageSpec spec(image.width, image.height, image.channels,
                       image.floating && image.bits == 16 ? TypeDesc(TypeDesc::HALF) : given);
  spec.attribute("oiio:UnassociatedAlpha", 1);
  spec.attribute("tiff:half", 1);
  if (image.orientation != 1) spec.attribute("Orientation", image.orientation);
  if (!image.profile.empty()) {
    spec.attribute("ICCProfile", TypeDesc(TypeDesc::UINT8, static_cast<int>(image.profile.size())),
                   image.profile.data());
  }
  spec.attribute("DateTime", "1970:01:01 00:00:00");  // Or it would be now, and no two runs alike.
  std::vector<unsigned char> bytes;
  OIIO::Filesystem::IOVecOutput memory(bytes);
  const auto output = OIIO::ImageOutput::create(image.container, &memory);
  if (output && output->open("picture", spec) && output->write_image(given, values) &&
      output->close()) {
    content.assign(bytes.begin(), bytes.end());
  } else {
    error = output ? output->geterror() : OIIO::geterror();
  }
}
