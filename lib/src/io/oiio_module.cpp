// The only file that links OpenImageIO. It becomes a module of its own, because loading OpenImageIO
// takes several times as long as a whole bake.

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

#include <algorithm>
#include <vector>

#include "io/oiio_interface.h"

namespace pbrbake {
namespace {

/// OpenImageIO sorts colour and then alpha to the front. Whatever follows is left out.
int usable_channels(const OIIO::ImageSpec& spec) {
  const int colours = spec.nchannels >= 3 && spec.alpha_channel != 1 ? 3 : 1;
  return colours + (spec.alpha_channel == colours ? 1 : 0);
}

/// An EXR's picture is its display window, black where the data window does not reach.
bool read_windowed(OIIO::ImageInput& input, const OiioImage& image, float* values) {
  const OIIO::ImageSpec spec = input.spec();
  const std::size_t channels = image.channels;
  std::vector<float> data(spec.image_pixels() * channels);
  if (!input.read_image(0, 0, 0, image.channels, OIIO::TypeFloat, data.data())) return false;
  const OIIO::ROI both = OIIO::roi_intersection(spec.roi(), spec.roi_full());
  for (int y = both.ybegin; y < both.yend && both.xbegin < both.xend; ++y) {
    const std::size_t from = std::size_t{1} * (y - spec.y) * spec.width + (both.xbegin - spec.x);
    const std::size_t to =
        std::size_t{1} * (y - spec.full_y) * image.width + (both.xbegin - spec.full_x);
    std::copy_n(&data[from * channels], both.width() * channels, values + to * channels);
  }
  return true;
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

extern "C" __attribute__((visibility("default"))) OiioRead pbrbake_oiio_read_1;

bool pbrbake_oiio_read_1(const std::string& path, int level, int threads,
                         const std::function<float*(const OiioImage&)>& allocate,
                         std::string& error) {
  OIIO::ImageSpec hints;
  hints["oiio:UnassociatedAlpha"] = 1;
  OIIO::attribute("exr_threads", threads == 1 ? -1 : threads);
  const auto input = OIIO::ImageInput::open(path, &hints);
  if (!input) {
    error = OIIO::geterror();
    if (error.find("could not find a format reader") != std::string::npos) error.clear();
    return false;
  }
  // Its TIFF reader ignores errors in whole strips, so it is asked for one row at a time.
  const bool by_rows =
      std::string_view(input->format_name()) == "tiff" && input->spec().tile_width == 0;
  input->threads(threads);
  const OIIO::ImageSpec spec = input->spec(0, level);
  if (spec.depth > 1 || spec.deep || spec.nchannels < 1) {
    error = "it is a volume or a deep image";
    return false;
  }
  const bool exr = std::string_view(input->format_name()) == "openexr";
  const bool windowed = exr && spec.roi() != spec.roi_full();
  const OIIO::TypeDesc type = spec.channelformat(0);
  const OiioImage image{.container = exr ? "exr" : input->format_name(),
                        .width = windowed ? spec.full_width : spec.width,
                        .height = windowed ? spec.full_height : spec.height,
                        .channels = usable_channels(spec),
                        .bits = static_cast<int>(8 * type.size()),
                        .floating = type.is_floating_point()};
  float* values = allocate(image);
  const bool read = windowed ? read_windowed(*input, image, values)
                    : by_rows
                        ? read_rows(*input, image, values)
                        : input->read_image(0, level, 0, image.channels, OIIO::TypeFloat, values);
  error = input->geterror();
  if (!read && error.empty()) error = "its texels could not be read";
  return read;
}

}  // namespace pbrbake

extern "C" __attribute__((visibility("default"))) pbrbake::OiioWrite pbrbake_oiio_write_1;

void pbrbake_oiio_write_1(const pbrbake::OiioImage& image, const void* values, std::string& content,
                          std::string& error) {
  using OIIO::TypeDesc;
  const TypeDesc integer = image.bits == 8 ? TypeDesc::UINT8 : TypeDesc::UINT16;
  const TypeDesc given = image.floating ? TypeDesc(TypeDesc::FLOAT) : integer;
  OIIO::ImageSpec spec(image.width, image.height, image.channels,
                       image.floating && image.bits == 16 ? TypeDesc(TypeDesc::HALF) : given);
  spec.attribute("oiio:UnassociatedAlpha", 1);
  spec.attribute("tiff:half", 1);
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
