#include <dlfcn.h>

#include <cstdlib>

#include "codec/half.h"
#include "core/parallel.h"
#include "core/report.h"
#include "io/formats.h"
#include "io/oiio_interface.h"

namespace pbrbake {
namespace {

struct Module {
  OiioRead* read = nullptr;
  OiioWrite* write = nullptr;
  std::string problem;
};

Module load_module() {
  if (std::string_view(PBRBAKE_OIIO_MODULE_FROM_BIN).empty())
    return {nullptr, nullptr, "This pbrbake was built without OpenImageIO."};
  std::error_code ignored;
  const char* chosen = std::getenv("PBRBAKE_OIIO_MODULE");
  const std::filesystem::path path =
      chosen != nullptr ? std::filesystem::path(chosen)
                        : std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path() /
                              PBRBAKE_OIIO_MODULE_FROM_BIN;
  void* library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* entry = library == nullptr ? nullptr : dlsym(library, oiio_entry_point);
  if (entry == nullptr) {
    return {nullptr, nullptr,
            fmt::format("It did not load, and PBRBAKE_OIIO_MODULE can name it: {}", dlerror())};
  }
  return {reinterpret_cast<OiioRead*>(entry),
          reinterpret_cast<OiioWrite*>(dlsym(library, oiio_write_entry_point)),
          {}};
}

const Module& oiio_module() {
  static const Module loaded = load_module();
  return loaded;
}

}  // namespace

bool oiio_available() {
  return oiio_module().read != nullptr;
}

std::string write_tiff(const Raster& raster) {
  if (oiio_module().write == nullptr)
    fail("writing TIFF needs the OpenImageIO module.\n{}", oiio_module().problem);
  const int bits = raster.halves ? 16 : 8 << static_cast<int>(raster.depth);
  std::string content;
  std::string error;
  oiio_module().write({"tiff", raster.width, raster.height, raster.channels, bits,
                       raster.depth == Raster::Depth::floats},
                      raster.memory.get(), content, error);
  if (content.empty()) fail("OpenImageIO cannot write the picture as TIFF: {}", error);
  return content;
}

Decoded read_with_oiio(const InputFile& file, int levels, const Context& context) {
  if (!oiio_available()) {
    fail(
        "it is not a kind of file that pbrbake reads by itself, so it needs the OpenImageIO "
        "module.\n{}",
        oiio_module().problem);
  }
  Decoded result;
  const auto allocate = [&](const OiioImage& image) {
    check_dimensions(image.width, image.height);
    result.container = image.container;
    result.format = format_name(image.channels, image.bits, image.floating);
    if (image.floating) {
      result.largest = image.bits == 16 ? max_half : FLT_MAX;
    } else {
      result.integer_range = image.bits <= 16 ? (1 << image.bits) - 1 : 1;
      result.largest = 1;  // Signed integers can be negative.
    }
    return result.levels.emplace_back(image.width, image.height, image.channels).values().data();
  };
  std::string error;
  int level = 0;
  while (level < levels &&
         oiio_module().read(file.path().string(), level, worker_count(context), allocate, error))
    ++level;
  if (level == levels) return result;
  const std::string detail =
      error.empty() ? "" : "\nOpenImageIO says: " + error.substr(0, error.find('\n'));
  if (!result.levels.empty()) fail("the file is cut off or damaged{}", detail);
  fail("it is not an image in a supported format, or its header is cut off or damaged{}", detail);
}

}  // namespace pbrbake
