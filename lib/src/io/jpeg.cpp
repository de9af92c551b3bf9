#include "io/formats.h"
#include "io/stb_reader.h"

namespace pbrbake {

Decoded read_jpeg(const InputFile& file, const Context& context) {
  return read_with_stb(file, file.bytes(), "jpeg", context);
}

}  // namespace pbrbake
