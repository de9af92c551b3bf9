// Camera RAW and rare formats. This is a module apart from the others in its folder, because
// OpenImageIO loads hundreds of libraries, which takes several times as long as a whole bake.

#include <OpenImageIO/imageio.h>

#include "io/formats/module_interface.h"

namespace pbrbake {

PBRBAKE_ENTRY_POINT OiioRead pbrbake_oiio_read_3;

bool pbrbake_oiio_read_3(const std::string& path, int threads, const AllocateFloats& allocate,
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
  // OpenImageIO sorts colour and then alpha to the front. Whatever follows is left out.
  const int colours = spec.nchannels < 3 || spec.alpha_channel == 1 ? 1 : 3;
  const OIIO::TypeDesc type = spec.channelformat(0);
  ModuleImage image{.container = input->format_name(),
                    .width = spec.width,
                    .height = spec.height,
                    .channels = colours + (spec.alpha_channel == colours ? 1 : 0),
                    .bits = static_cast<int>(8 * type.size()),
                    .floating = type.is_floating_point()};
  // The readers of RAW and HEIF have converted their colours already.
  if (const OIIO::ParamValue* profile = spec.find_attribute("ICCProfile");
      profile != nullptr && (image.container == "psd" || image.container == "jpeg2000"))
    image.profile.assign(static_cast<const char*>(profile->data()), profile->datasize());
  const bool read = input->read_image(0, 0, 0, image.channels, OIIO::TypeFloat, allocate(image));
  error = input->geterror();
  if (!read && error.empty()) error = "its texels could not be read";
  return read;
}

}  // namespace pbrbake
