#include "io/formats.h"
#include "io/stb_reader.h"

namespace pbrbake {

Decoded read_jpeg(const InputFile& file, const Context& context) {
  return decoded_from(stb_raster(file.bytes(), "jpeg"), file, context);
}

}  // namespace pbrbake
