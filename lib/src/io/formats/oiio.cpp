#include <cstdlib>

#include "codec/half.h"
#include "core/alpha.h"
#include "core/parallel.h"
#include "core/report.h"
#include "core/text.h"
#include "io/formats/formats.h"
#include "io/formats/oiio_interface.h"
#include "pbrbake/program.h"
#include "platform/memory.h"
#include "platform/system.h"

namespace pbrbake {
namespace {

struct Module {
  OiioRead* read = nullptr;
  OiioWrite* write = nullptr;
  ExrOpen* open_exr = nullptr;
  WebpRead* read_webp = nullptr;
  std::string problem{};
};

Module load_module() {
  if (std::string_view(PBRBAKE_OIIO_MODULE_FROM_BIN).empty())
    return {.problem = "This pbrbake was built without OpenImageIO."};
  // Its libraries and their threads crash or hang if they run out of address space.
  if (!has_address_space(std::size_t{640} << 20))
    return {.problem = "Loading it would run out of memory: it takes 640 MiB of address space."};
  const char* chosen = std::getenv("PBRBAKE_OIIO_MODULE");
  const std::filesystem::path path =
      chosen != nullptr ? chosen : this_program().parent_path() / PBRBAKE_OIIO_MODULE_FROM_BIN;
  try {
    return {reinterpret_cast<OiioRead*>(library_function(path, oiio_entry_point)),
            reinterpret_cast<OiioWrite*>(library_function(path, oiio_write_entry_point)),
            reinterpret_cast<ExrOpen*>(library_function(path, exr_entry_point)),
            reinterpret_cast<WebpRead*>(library_function(path, webp_entry_point))};
  } catch (const Error& error) {
    return {.problem = fmt::format("It did not load, and PBRBAKE_OIIO_MODULE can name it: {}",
                                   error.what())};
  }
}

const Module& oiio_module() {
  static const Module loaded = load_module();
  return loaded;
}

void require_module() {
  if (oiio_available()) return;
  fail(Fault::missing_library,
       "pbrbake cannot read it by itself, so if it is sound it needs the OpenImageIO module.\n{}",
       oiio_module().problem);
}

std::string first_line(const std::string& error) {
  return printable(error.substr(0, error.find('\n')));
}

void check_exr(const std::string& error) {
  if (!error.empty())
    fail(Fault::damaged, "the file is cut off or damaged\nOpenEXR says: {}", first_line(error));
}

/// Some writers mark any alpha as premultiplied. Integer colour above its alpha gives them away.
bool stays_below_alpha(const Image& image) {
  constexpr float dithering = 0.03F;
  for (std::size_t at = 0; at < image.values().size(); at += image.channels()) {
    const Float4 texel = load_rgba(&image.values()[at], image.channels());
    if (max3(texel) > texel[3] + dithering) return false;
  }
  return true;
}

}  // namespace

bool oiio_available() {
  return oiio_module().read != nullptr;
}

std::string write_tiff(const Raster& raster) {
  if (oiio_module().write == nullptr) {
    fail(Fault::missing_library, "writing TIFF needs the OpenImageIO module.\n{}",
         oiio_module().problem);
  }
  const int bits = raster.halves ? 16 : 8 << static_cast<int>(raster.depth);
  std::string content;
  std::string error;
  oiio_module().write({"tiff", raster.width, raster.height, raster.channels, bits,
                       raster.depth == Raster::Depth::floats, false, raster.tags.orientation,
                       raster.tags.profile_for(raster.channels)},
                      raster.memory.get(), content, error);
  if (content.empty())
    fail(Fault::cannot_write, "OpenImageIO cannot write the picture as TIFF: {}", error);
  return content;
}

std::function<void(int, Image&)> open_exr_with_module(const InputFile& file,
                                                      const ExrRequest& request,
                                                      const Context& context) {
  require_module();
  std::string error;
  ExrRows rows;
  oiio_module().open_exr(file.path().generic_string(), request, worker_count(context), rows, error);
  check_exr(error);
  return [rows](int first, Image& image) {
    std::string problem;
    rows(first, first + image.height(), image.values().data(), problem);
    check_exr(problem);
  };
}

void read_webp_with_module(Bytes content, const AllocateBytes& allocate) {
  require_module();
  if (!oiio_module().read_webp(content, allocate))
    fail(Fault::damaged, "it is a damaged WebP file");
}

Decoded read_with_oiio(const InputFile& file, const Context& context) {
  require_module();
  bool premultiplied = false;
  Decoded result;
  const auto allocate = [&](const OiioImage& image) {
    check_dimensions(image.width, image.height, context);
    premultiplied = image.premultiplied;
    result.tags.picture = {.profile = image.profile, .orientation = image.orientation};
    result.stored.container = image.container;
    result.stored.format = format_name(image.channels, image.bits, image.floating);
    if (image.floating) {
      result.stored.largest = image.bits == 16 ? max_half : FLT_MAX;
    } else {
      result.stored.integer_range = image.bits <= 16 ? (1 << image.bits) - 1 : 1;
      result.stored.largest = 1;  // Signed integers can be negative.
    }
    return result.levels.emplace_back(image.width, image.height, image.channels).values().data();
  };
  std::string error;
  if (oiio_module().read(file.path().generic_string(), worker_count(context), allocate, error)) {
    result.tags.alpha_by_convention = result.stored.integer_range == 0;
    if (premultiplied &&
        (result.tags.alpha_by_convention || stays_below_alpha(result.levels.front())))
      result.tags.alpha = Alpha::premultiplied;
    // The fourth byte of a BMP is padding, unless its writer has put something there.
    if (result.stored.container == "bmp" && !alpha_use(result.levels.front(), context).visible)
      result.tags.alpha = Alpha::none;
    return result;
  }
  const std::string detail = error.empty() ? "" : "\nOpenImageIO says: " + first_line(error);
  if (!result.levels.empty()) fail(Fault::damaged, "the file is cut off or damaged{}", detail);
  fail(Fault::unsupported,
       "it is not an image in a supported format, or its header is cut off or damaged{}", detail);
}

}  // namespace pbrbake
